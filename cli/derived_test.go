package cli

import (
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

const upAndDown = `
params: {price: 10}
model:
  kind: states
  start: up
  horizon: 2000
  states:
    up: {duration: {dist: exponential, mean: 9}, next: down}
    down: {duration: {dist: exponential, mean: 1}, next: up}
`

func onlyPoint(t *testing.T, study string, flags ...string) result.Point {
	t.Helper()
	args := append([]string{"run", writeStudy(t, study), "--format", "json"}, flags...)
	return decode[result.Result](t, start(t, args...).exits(exitDone).stdout.String()).Points[0]
}

func TestWeightedSumsHaveExactValues(t *testing.T) {
	p := onlyPoint(t, upAndDown+`
derive:
  available: 1 - down.share
  profit: price * available - (down.share + 1) / 2 + -up.cycle
  nothing: up.share + down.share - 1
  square: up.share * up.share
  inverse: 1 / up.cycle
  capped: min(available, 0.9)
  unknown: up.share + up.visits
precision: {metrics: [available, nothing], absolute: 0.01}`)
	none := math.NaN()
	for name, want := range map[string]float64{
		"available": 0.9, "profit": -1.55, "nothing": 0, "square": none, "inverse": none, "capped": none, "unknown": none,
	} {
		m, _ := p.Metrics.Get(name)
		if m.Exact.Valid() == math.IsNaN(want) || math.Abs(float64(m.Exact)-want) > 1e-12 {
			t.Errorf("%s has the exact value %v, want %v", name, m.Exact, want)
		}
		if p.Warns("not_steady", name) {
			t.Errorf("%s is steady, but got %v", name, p.Warnings)
		}
	}
}

func TestAShortRunMissesItsExactSums(t *testing.T) {
	p := onlyPoint(t, strings.Replace(upAndDown, "2000", "3", 1)+
		"derive: {available: 1 - down.share, mixed: up.share + down.cycle}\nestimates: {e: mean(mixed)}\nprecision: {metrics: [available], relative: 2%}")
	if mixed, _ := p.Metrics.Get("mixed"); mixed.Missing == 0 || mixed.Exact.Valid() {
		t.Errorf("a sum with %d missing has the exact value %v", mixed.Missing, mixed.Exact)
	}
	if e, _ := p.Estimates.Get("e"); e.Exact != nil {
		t.Errorf("its mean has the exact value %v", *e.Exact)
	}
	if !p.Warns("not_steady", "available") {
		t.Errorf("got %v", p.Warnings)
	}
}

func TestTheTableLeadsWithWhatWasAsked(t *testing.T) {
	table := start(t, "run", writeStudy(t, upAndDown+"derive: {available: 1 - down.share}\nreplications: 9")).exits(exitDone).stdout.String()
	if at := strings.Index(table, "\navailable"); at < 0 || at > strings.Index(table, "\nstate ") || strings.Contains(table, "up.visits") {
		t.Errorf("got\n%s", table)
	}
	table = start(t, "run", writeStudy(t, uniform+"derive: {twice: 2 * x}\nprecision: {metrics: [twice], relative: 50%}")).exits(exitDone).stdout.String()
	if at := strings.Index(table, "\ntwice"); at < 0 || at > strings.Index(table, "\nx ") {
		t.Errorf("got\n%s", table)
	}
	wantWords(t, start(t, "run", writeStudy(t, upAndDown+"sweep: {price: [1, 2]}\nreplications: 9")).exits(exitDone).stdout.String(), "up.share")
}

func TestCheckSaysOnceHowPointsStop(t *testing.T) {
	study := writeStudy(t, uniform+"sweep: {a: [1, 2, 3]}\ncompare: {baseline: {a: 1}}\nprecision: {metrics: [x, x.delta], absolute: 0.1}")
	if text := start(t, "check", study, "--replications", "50").exits(exitDone).stdout.String(); strings.Count(text, "50 replications") != 1 {
		t.Errorf("got\n%s", text)
	}
	text := start(t, "check", study).exits(exitDone).stdout.String()
	if strings.Count(text, "until with") != 1 || !strings.Contains(text, "x is within ±0.1\n") || !strings.Contains(text, "x.delta is within ±0.1, at 2 points") {
		t.Errorf("got\n%s", text)
	}
}

func TestAReplacedClassIsNotMissed(t *testing.T) {
	p := onlyPoint(t, `
params: {k: 0.5}
replications: 3
model:
  kind: queueing
  horizon: 50
  sources:
    - {to: desk, class: raw, interarrival: 2, attributes: {size: 2}}
    - {to: side, class: late, interarrival: 99}
  stations:
    desk: {service: {dist: uniform, min: "${k} * size", max: "${k} * size + 1e-6"}, set: {class: done}}
    side: {service: 1}`)
	if p.Warns("missing", "raw.response") || p.Warns("missing", "raw.wait") || !p.Warns("missing", "late.response") {
		t.Errorf("got %v", p.Warnings)
	}
	if done, _ := p.Metrics.Get("done.response"); !(math.Abs(float64(done.Mean)-1) < 1e-5) {
		t.Errorf("a service of 0.5 times a size of 2 took %v", done.Mean)
	}
}

func TestSlowARunThatLosesEveryoneFails(t *testing.T) {
	study := writeStudy(t, "replications: 1\nmodel: {kind: queueing, customers: 5, sources: [{to: desk, interarrival: 1}], stations: {desk: {service: 1, balk: t > 2}}}")
	run := start(t, "run", study, "--max-events", "1e7").exits(exitFailed)
	wantWords(t, run.stdout.String()+run.stderr.String(), "all lost")
}

func TestIfPointsToWhere(t *testing.T) {
	for _, text := range []string{"if(x > 1, 2, 3)", "2 if x > 1 else 3", "if x > 1 then 2 else 3"} {
		for _, key := range []string{"derive", "estimates"} {
			wantWords(t, start(t, "check", writeStudy(t, uniform+key+": {y: '"+text+"'}")).exits(exitRefused).stderr.String(), "where(condition, a, b)")
		}
	}
}
