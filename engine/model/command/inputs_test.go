package command

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

// echoes are programs that give back the input a as the metric x, and the input n as pid.
var echoes = map[string]string{
	"once":  `run: [echo, '{"x": {a}, "pid": ${n}}'], `,
	"lines": `protocol: lines, run: [sh, -c, 'while read r; do r=$${r##*\"a\":}; echo "{\"x\":$${r%%,*},\"pid\":$${r##*:}" | sed s/}}/}/; done'], `,
}

// drawn returns one replication's inputs, with no program involved.
func drawn(t *testing.T, keys string, replication uint64) []float64 {
	t.Helper()
	node, scope := parse(t, keys, "")
	set, err := variates.Read(variates.Inputs(spec.Fields{Node: node}), scope)
	if err != nil {
		t.Fatal(err)
	}
	_, values := set.Values(streams, replication)
	return values
}

func TestAProgramGetsEveryDigitOfItsInputs(t *testing.T) {
	const inputs = `inputs: {a: {dist: lognormal, mean: 1e-6, sd: 1e-5}, n: {dist: poisson, mean: 1e7}}, correlation: [{between: [a, n], rank: 0.5}]`
	for protocol, keys := range echoes {
		out := mustRun(t, load(t, keys+inputs, "").NewKernel(streams), 3, 6)
		for row := range 6 {
			got := []float64{out[0][row], out[2][row]}
			if want := drawn(t, inputs, uint64(3+row)); !slices.Equal(got, want) {
				t.Errorf("%s, replication %d: got %v, want %v", protocol, 3+row, got, want)
			}
		}
	}
}

func TestAWholeInputIsWrittenWhole(t *testing.T) {
	// The shell's arithmetic refuses a point or an exponent.
	m := load(t, `run: [sh, -c, 'echo "{\"x\": $(({n} + 1))}"'], inputs: {n: 3e9}`, "")
	if got := mustRun(t, m.NewKernel(streams), 0, 1)[0][0]; got != 3e9+1 {
		t.Errorf("got %v", got)
	}
}

func TestABadDrawFailsItsOwnReplication(t *testing.T) {
	for inputs, cause := range map[string]string{
		`inputs: {a: {dist: uniform, min: -1, max: 4}, n: {dist: normal, mean: 0, sd: a}}`: "sd cannot be",
		`inputs: {a: 1, n: {dist: pareto, shape: 0.002, scale: 1}}`:                        `the input "n" was drawn as +Inf`,
	} {
		var bad uint64
		for isFinite(drawn(t, inputs, bad)[1]) {
			bad++
		}
		for protocol, keys := range echoes {
			out, err := run(t.Context(), load(t, keys+inputs, "").NewKernel(streams), 0, int(bad)+3)
			wantError(t, err, cause)
			if e, ok := errors.AsType[*engine.ReplicationError](err); !ok || e.Replication != bad {
				t.Errorf("%s: got %v, want replication %d to fail", protocol, err, bad)
			}
			if slices.Contains(out[0][:bad], 0) {
				t.Errorf("%s: the rows before the failure are %v", protocol, out[0][:bad])
			}
		}
	}
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func TestInputsThatAreRefused(t *testing.T) {
	for keys, cause := range map[string]string{
		`run: [p], inputs: {seed: 1}`:                          `cannot be named "seed"`,
		`run: [p], inputs: {replication: 1}`:                   `cannot be named "replication"`,
		`run: [p], inputs: {rng: 1}`:                           `cannot be named "rng"`,
		`run: [p], inputs: {size: 1}`:                          "already a parameter's",
		`run: [p, "{a}"], protocol: lines, inputs: {a: 1}`:     `"params" of each request`,
		`run: [p], correlation: [{between: [a, b], rank: .5}]`: `unknown input "a"`,
	} {
		_, err := build(parse(t, keys, ""))
		wantError(t, err, cause)
	}
}

func TestAnInputThatReachesNoArgumentIsNoted(t *testing.T) {
	node, scope := parse(t, `run: [p, "{b}"], inputs: {a: {dist: uniform, min: 0, max: 1}, b: 2 * a, c: 1}`, "")
	if _, err := build(node, scope); err != nil {
		t.Fatal(err)
	}
	notes := scope.Notes()
	if len(notes) != 1 {
		t.Fatalf("got the notes %v, want one", notes)
	}
	wantError(t, errors.New(notes[0].Message), `"c"`)
}

func TestOnlyAProgramWithInputsNeedsALaterWorker(t *testing.T) {
	for keys, want := range map[string]bool{`run: [p]`: false, `run: [p, "{a}"], inputs: {a: 1}`: true} {
		node, scope := parse(t, keys, "")
		if _, err := build(node, scope); err != nil || slices.Contains(scope.Required(), revision.Dependence) != want {
			t.Errorf("%s requires %v, with the error %v", keys, scope.Required(), err)
		}
	}
}
