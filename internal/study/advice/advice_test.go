package advice_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	_ "github.com/croupier-sim/croupier/engine/model"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	"github.com/croupier-sim/croupier/internal/study/advice"
)

// check plans a study that has beside it the files that the examples name.
func check(t *testing.T, text string) error {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{
		"study.yaml": text, "links.csv": "from,to,capacity\na,b,10\n", "model.py": "def simulate(): return 1\n", "data.csv": "1\n2\n3\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := study.Open(filepath.Join(dir, "study.yaml"), nil, limit.Default())
	if err == nil {
		_, err = s.Plan(t.Context())
	}
	return err
}

const (
	formula = "model: {kind: formula, inputs: {x: 1}, outputs: {y: x}}\nparams: {price: 25}\n"
	desk    = "model: {kind: queueing, horizon: 500, sources: [{to: desk, interarrival: 2}], stations: {desk: {service: 1}}}"
	tank    = "model: {kind: ode, horizon: 5, inputs: {x: 1}, stocks: {level: {initial: 1, rate: 0}}}"
)

// frames are studies for the examples to be put in. Each example must fit one of each of its kinds.
var frames = map[string][]string{
	"formula": {
		formula,
		formula + "precision: {relative: 1%}\nsweep: {price: {from: 20, to: 30, step: 5}}",
		formula + "sweep: {price: [20, 25]}",
		formula + "best: {maximize: y}\nsweep: {price: {from: 20, to: 30, count: 3}}",
		formula + "sweep: {price: [20, 25]}\nbest: {}",
		"model: {kind: formula, inputs: {x: {dist: normal, mean: 0, sd: 1}}, outputs: {y: x}}",
	},
	"queueing": {
		desk,
		"model: {kind: queueing, horizon: 500, sources: [{to: a, rate: 1}], stations: {a: {service: 0.1}, backend: {service: 0.1}}}",
		"model: {kind: queueing, customers: 500, kendall: M/M/1, arrival_rate: 1, service_rate: 2}",
		"model: {kind: queueing, horizon: 500, kendall: M/G/1, arrival_rate: 1, service: 0.1}",
		"model: {kind: queueing, horizon: 500, sources: [{to: desk, rate: 1}], stations: {desk: {service: 0.1, needs: {nurse: 1}}}}",
	},
	"network": {
		"model: {kind: network, hosts: [a, b], links: [{between: [a, b], capacity: 1}], messages: {size: 1}, rate: share}",
		"model: {kind: network, hosts: [a, b], topology: {file: links.csv}, messages: {size: 1}, rate: share}",
	},
	"states": {
		"model: {kind: states, start: up, horizon: 500, states: {a: {duration: 1, next: up}, up: {duration: 1, next: a}, down: {}}}",
		"model: {kind: states, start: a, horizon: 500, events: {fail: 1}, states: {a: {when: {fail: down}}, down: {}}}",
	},
	"events":  {"model: {kind: events, horizon: 500, inputs: {x: 1}, variables: {up: 1}, events: {fail: {rate: 1, set: {up: 0}}}}"},
	"ode":     {tank},
	"python":  {"model: {kind: python, function: 'model.py:simulate'}"},
	"command": {"model: {kind: command, run: [echo]}"},
}

// put adds the line to the map at path, taking the first of any names or items.
func put(t *testing.T, frame string, e advice.Sample) (text string, fits bool) {
	t.Helper()
	var root, line map[string]any
	for text, into := range map[string]any{frame: &root, e.Line: &line} {
		if err := yaml.Unmarshal([]byte(text), into); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
	m := root
	for _, step := range e.Path {
		if step == "*" {
			step = slices.Min(slices.Collect(maps.Keys(m)))
		}
		next := m[step]
		if list, ok := next.([]any); ok {
			next = list[0]
		}
		m, fits = next.(map[string]any)
		if !fits {
			return "", false
		}
	}
	maps.Copy(m, line)
	data, err := yaml.Marshal(root)
	return string(data), err == nil
}

func TestEveryExampleIsAccepted(t *testing.T) {
	for _, e := range advice.Samples() {
		if e.Line == "model: {kind: formula}" {
			continue // It is the start of a model, and the next error asks for the rest.
		}
		if len(e.Kinds) == 0 {
			e.Kinds = []string{"formula"}
		}
		for _, kind := range slices.DeleteFunc(e.Kinds, func(kind string) bool { return kind == "wasm" }) {
			var faults []error
			accepted := slices.ContainsFunc(frames[kind], func(frame string) bool {
				text, fits := put(t, frame, e)
				if fits {
					faults = append(faults, check(t, text))
				}
				return fits && faults[len(faults)-1] == nil
			})
			if !accepted {
				t.Errorf("%s: no study accepts %s: %v", kind, e.Line, faults)
			}
		}
	}
}

func TestAGuessIsAnsweredWithTheRightForm(t *testing.T) {
	data, err := os.ReadFile("testdata/guesses.yaml")
	if err != nil {
		t.Fatal(err)
	}
	var guesses [][2]string
	if err := yaml.Unmarshal(data, &guesses); err != nil || len(guesses) == 0 {
		t.Fatalf("there are %d guesses: %v", len(guesses), err)
	}
	for _, g := range guesses {
		if err := check(t, g[0]); err == nil || !strings.Contains(err.Error(), g[1]) {
			t.Errorf("%s\ngave %v\nwant %s", g[0], err, g[1])
		}
	}
}

func TestADistributionIsRewrittenAsOneThatIsAccepted(t *testing.T) {
	const normal = "{dist: normal, mean: 0, sd: 1}"
	for guess, want := range map[string]string{
		`"normal(0, 1)"`:                             normal,
		`"Normal(sigma=1, mu=0)"`:                    normal,
		`"np.random.normal(0, 1)"`:                   normal,
		"{mean: 0, std: 1}":                          normal,
		"{min: 1, likely: 2, max: 5}":                "{dist: triangular, min: 1, mode: 2, max: 5}",
		"{normal: [0, 1]}":                           normal,
		"{normal: {mean: 0, std: 1}}":                normal,
		"{type: normal, mean: 0, stddev: 1}":         normal,
		"{distribution: gaussian, params: [0, 1]}":   normal,
		"{dist: gaussian, mean: 0, sd: 1}":           normal,
		"{dist: normal, mu: 0, sigma: 1}":            normal,
		"{type: normal, mean: 0, sd: 1, low: 0}":     "{dist: normal, mean: 0, sd: 1, low: 0}",
		"{dist: uniform, low: 5, high: 9}":           "{dist: uniform, min: 5, max: 9}",
		`"triangular(10, 20, 40)"`:                   "{dist: triangular, min: 10, mode: 20, max: 40}",
		"{exponential: 0.05}":                        "{dist: exponential, rate: 0.05}, or as {dist: exponential, mean: 0.05}",
		"{type: exponential, mean: 6}":               "{dist: exponential, mean: 6}",
		"{lognormal: {mu: 1, sigma: 2}}":             "{dist: lognormal, mu: 1, sigma: 2}",
		"{dist: poisson, lambda: 3}":                 "{dist: poisson, mean: 3}",
		"{choice: [1, 2, 3]}":                        "{dist: discrete, values: [1, 2, 3]}",
		"{dist: pert, min: 1, likely: 3, max: 9}":    "{dist: pert, min: 1, mode: 3, max: 9}",
		"{dist: discrete, values: [1], probs: [1] }": "{dist: discrete, values: [1], weights: [1]}",
	} {
		with := func(x string) error { return check(t, "model: {kind: formula, outputs: {y: x}, inputs: {x: "+x+"}}") }
		if err := with(guess); err == nil || !strings.HasSuffix(err.Error(), "write it as "+want) {
			t.Errorf("%s gave %v, want %s", guess, err, want)
		}
		for written := range strings.SplitSeq(want, ", or as ") {
			if err := with(written); err != nil {
				t.Errorf("%s: %v", written, err)
			}
		}
	}
}
