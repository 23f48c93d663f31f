package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const uncertain = "data_uncertainty: true\non_reject: warn\n"

type dataFigure struct {
	Low      float64 `json:"ci_low"`
	High     float64 `json:"ci_high"`
	DataLow  float64 `json:"data_ci_low"`
	DataHigh float64 `json:"data_ci_high"`
}

func (f dataFigure) half() float64 { return (f.DataHigh - f.DataLow) / 2 }

type dataAnswer struct {
	Digest string
	Points []struct {
		Metrics, Estimates map[string]dataFigure
		Warnings           []struct{ Code, Message string }
	}
}

// measuredStudy writes a study beside m.txt, which has n exponential values whose mean
// is 1. It returns their standard error too.
func measuredStudy(t *testing.T, n int, text string) (path string, standardError float64) {
	t.Helper()
	source, values, sum := rand.New(rand.NewPCG(1, 2)), make([]float64, n), 0.0
	for i := range values {
		values[i] = source.ExpFloat64()
		sum += values[i]
	}
	var lines strings.Builder
	for _, x := range values {
		x *= float64(n) / sum
		standardError += (x - 1) * (x - 1) / float64(n*(n-1))
		fmt.Fprintln(&lines, x)
	}
	path = writeStudy(t, text)
	writeFile(t, filepath.Join(filepath.Dir(path), "m.txt"), lines.String())
	return path, math.Sqrt(standardError)
}

func runData(t *testing.T, args ...string) dataAnswer {
	t.Helper()
	return decode[dataAnswer](t, start(t, append([]string{"run", "--format", "json"}, args...)...).exits(exitDone).stdout.String())
}

func measuredFormula(dist, rest string) string {
	return fmt.Sprintf("params: {a: 1}\nmodel: {kind: formula, inputs: {x: {dist: %s, file: m.txt}}, outputs: {y: a * x}}\n%s", dist, rest)
}

// Each figure is a known multiple of the sample's mean, or nearly, so its data interval is that of the mean.
func TestDataIntervalsFollowTheSamplesStandardError(t *testing.T) {
	const fitted = "{dist: exponential, file: m.txt}"
	queue := "model:\n  kind: queueing\n  horizon: 200\n  sources: [{interarrival: 1, to: s}]\n  stations: {s: {servers: 50, service: " + fitted + "}}\nreplications: 400\n"
	for name, c := range map[string]struct {
		study, figure string
		multiple      float64
	}{
		"fitted":    {measuredFormula("exponential", "replications: 50000\n"), "y", 1},
		"auto":      {measuredFormula("auto", "replications: 50000\n"), "y", 1},
		"empirical": {measuredFormula("empirical", "replications: 50000\n"), "y", 1},
		"delta":     {measuredFormula("exponential", "replications: 50000\ncompare: {baseline: {a: 1.01}}\n"), "y.delta", 0.01},
		"quantile":  {measuredFormula("exponential", "replications: 50000\nestimates: {q: 'quantile(y, 0.9)'}\n"), "q", math.Ln10},
		"its delta": {measuredFormula("exponential", "replications: 50000\nestimates: {q: 'quantile(y, 0.9)'}\ncompare: {baseline: {a: 3}}\n"), "q.delta", 2 * math.Ln10},
		"queueing":  {queue, "response", 1},
		"customers": {queue + "estimates: {q: 'quantile(response.each, 0.9)'}\n", "q", math.Ln10},
		"states":    {"model: {kind: states, start: a, states: {a: {duration: " + fitted + ", next: b}, b: {}}}\nreplications: 20000\n", "time", 1},
		"ode":       {"model: {kind: ode, horizon: 2, inputs: {k: " + fitted + "}, stocks: {s: {initial: 0, rate: k}}}\nreplications: 10000\n", "s.final", 2},
	} {
		t.Run(name, func(t *testing.T) {
			path, standardError := measuredStudy(t, 100, c.study+uncertain)
			p := runData(t, path).Points[0]
			f, found := p.Metrics[c.figure]
			if !found {
				f = p.Estimates[c.figure]
			}
			// A deviation from 32 resamples is within 35% of the truth 99 times in 100.
			if want := 2.15 * standardError * c.multiple; math.Abs(f.half()/want-1) > 0.35 {
				t.Errorf("%s has %+v, want a half-width near %v", c.figure, f, want)
			}
			for _, w := range p.Warnings {
				if w.Code == "fitted_inputs" || w.Code == "data_interval" {
					t.Errorf("it warns %v", w)
				}
			}
		})
	}
}

func TestPlentifulDataLeaveTheIntervalNearlyAsItIs(t *testing.T) {
	for _, dist := range []string{"exponential", "weibull", "empirical"} {
		path, _ := measuredStudy(t, 5000, measuredFormula(dist, "replications: 40\n"+uncertain))
		f := runData(t, path).Points[0].Metrics["y"]
		if f.DataLow > f.Low || f.DataHigh < f.High || f.half() > 1.15*(f.High-f.Low)/2 {
			t.Errorf("%s: %+v", dist, f)
		}
	}
}

func TestDataUncertaintyHasOneAnswerAndKeepsTheDigest(t *testing.T) {
	study := measuredFormula("weibull", "sweep: {a: [1, 2]}\nestimates: {q: 'quantile(y, 0.5)'}\nreplications: 5003\n")
	plain, _ := measuredStudy(t, 60, study+"on_reject: warn\n")
	path, _ := measuredStudy(t, 60, study+uncertain)
	earlier := filepath.Join(t.TempDir(), "earlier.json")
	start(t, "run", path, "--replications", "777", "-o", earlier).exits(exitDone)
	want := runData(t, path, "--threads", "1")
	if got := runData(t, plain).Digest; got != want.Digest {
		t.Errorf("the digest is %s, and without the key %s", want.Digest, got)
	}
	merge := start(t, append([]string{"merge", "--format", "json"}, runShards(t, 3, path)...)...).exits(exitDone)
	for name, got := range map[string]dataAnswer{
		"threads": runData(t, path, "--threads", "4"),
		"from":    runData(t, path, "--from", earlier),
		"shards":  decode[dataAnswer](t, merge.stdout.String()),
	} {
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v, want %+v", name, got, want)
		}
	}
	if got := runData(t, plain, "--from", earlier).Digest; got != want.Digest {
		t.Errorf("dropping the key gave the digest %s, want %s", got, want.Digest)
	}
}

func TestADataIntervalThatCannotBeTrustedWarns(t *testing.T) {
	const busy = "model:\n  kind: queueing\n  horizon: 50\n  sources: [{interarrival: 1.03, to: s}]\n" +
		"  stations: {s: {service: {dist: exponential, file: m.txt}}}\nreplications: 64\n"
	for want, c := range map[string]struct {
		study  string
		values int
	}{
		"no sample to resample": {uniform + "replications: 100\n", 5},
		"only 8 values":         {measuredFormula("exponential", "replications: 100\n"), 8},
		"is unstable on":        {busy, 50},
		// The output is as good as random at the least change in x.
		"noise of too few": {"model: {kind: formula, inputs: {x: {dist: exponential, file: m.txt}}, outputs: {y: sin(1e9 * x)}}\nreplications: 500\n", 50},
		// A uniform fit ends at the greatest value, which some resamples lack.
		"could not be built": {"model: {kind: formula, inputs: {x: {dist: uniform, file: m.txt, low: LOW}}, outputs: {y: x}}\nreplications: 100\n", 50},
	} {
		path, _ := measuredStudy(t, c.values, strings.Replace(c.study, "LOW", "50", 1)+uncertain)
		if strings.Contains(c.study, "LOW") {
			data := filepath.Join(filepath.Dir(path), "m.txt")
			writeFile(t, data, readFile(t, data)+"60\n")
		}
		var messages []string
		for _, w := range runData(t, path).Points[0].Warnings {
			if w.Code == "data_interval" {
				messages = append(messages, w.Message)
			}
		}
		wantWords(t, strings.Join(messages, "\n"), want)
	}
}

func TestTooManyDataIntervalsAreRefused(t *testing.T) {
	path, _ := measuredStudy(t, 30, measuredFormula("empirical", "sweep: {a: {from: 1, to: 10001, step: 1}}\n"+uncertain))
	start(t, "check", path).exits(exitRefused, "over 10000 metrics in all", "sweep without data_uncertainty")
}
