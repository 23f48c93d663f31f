// Package observe reads the key observe, for the kinds that have it: the times
// at which a model's variables are recorded, as metrics such as x.at10.
package observe

import (
	"math"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

const (
	// MaxMetrics bounds the times, multiplied by the variables.
	MaxMetrics = 20_000
	// digits is how many significant digits a time has in a name.
	digits = 13
	// roundoff is the relative error that arithmetic on a time may leave.
	roundoff = 2e-15
)

// A Run is what there is to observe.
type Run struct {
	Variables []string
	// End is the last time that can be observed, or +Inf when that is not known.
	End float64
	// Steps is set when time is counted in whole steps.
	Steps bool
}

// A Plan says what is observed and when. Its zero value observes nothing.
type Plan struct {
	Run
	// Times ascend without repeats, from 0 at least to End at most.
	Times []float64
}

// Schema describes the key.
func Schema() shape.Field {
	number := shape.Ref("number")
	return shape.Key("observe", shape.MapOr(shape.Object("",
		shape.Key("from", number, "The first. The default is 0."),
		shape.Key("to", number, "The last. The default is the end of the run."),
		shape.Key("step", number, "The gap between two."),
	), shape.OneOrMore(number)), "When to record values, as metrics such as x.at10: a list, or {from, to, step}.")
}

// Read reads the value of observe, which may be absent.
func Read(f spec.Fields, scope *spec.Scope, run Run) (Plan, error) {
	if !f.Has("observe") {
		return Plan{}, nil
	}
	scope.Require(revision.Observe)
	read := run.list
	if f.Get("observe").IsMap() {
		read = run.interval
	}
	times, err := read(f.Get("observe"), scope)
	if err != nil {
		return Plan{}, err
	}
	slices.Sort(times)
	return Plan{run, slices.CompactFunc(times, func(a, b float64) bool { return round(a) == round(b) })}, nil
}

// Len is the number of metrics.
func (p Plan) Len() int { return len(p.Variables) * len(p.Times) }

// Index is the place among Metrics of a variable at one of Times.
func (p Plan) Index(variable, time int) int { return variable*len(p.Times) + time }

// Metrics lists each variable at each time.
func (p Plan) Metrics() []engine.Metric {
	labels := make([]string, len(p.Times))
	for i, t := range p.Times {
		labels[i] = ".at" + strconv.FormatFloat(round(t), 'f', -1, 64)
	}
	metrics := make([]engine.Metric, 0, p.Len())
	for _, name := range p.Variables {
		for i, t := range p.Times {
			metrics = append(metrics, engine.Metric{Name: name + labels[i], Observed: engine.Observation{Variable: name, At: t, Steps: p.Steps}})
		}
	}
	return metrics
}

func (r Run) list(n *spec.Node, scope *spec.Scope) ([]float64, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	if err := r.admit(n, float64(len(items))); err != nil {
		return nil, err
	}
	times := make([]float64, len(items))
	for i, item := range items {
		if times[i], err = r.time(item, scope); err != nil {
			return nil, err
		}
	}
	return times, nil
}

func (r Run) interval(n *spec.Node, scope *spec.Scope) ([]float64, error) {
	f, err := n.Fields("from", "to", "step")
	if err != nil {
		return nil, err
	}
	from, err := r.time(f.Get("from").Or(0), scope)
	if err != nil {
		return nil, err
	}
	to := r.End
	if f.Has("to") || math.IsInf(to, 1) {
		if to, err = r.time(f.Need("to"), scope); err != nil {
			return nil, err
		}
	}
	if to < from {
		return nil, f.Get("to").Errorf("observe ends at %s, before it begins at %s", spec.FormatNumber(to), spec.FormatNumber(from)).
			Hint(`exchange "from" and "to"`)
	}
	step, err := r.step(f, scope)
	if err != nil {
		return nil, err
	}
	// A step such as 0.1 has been rounded, and must still reach the end.
	count := math.Floor((to-from+float64(roundoff*to))/step) + 1
	if err := r.admit(n, count); err != nil {
		return nil, err
	}
	times := make([]float64, int(count))
	for i := range times {
		times[i] = min(clean(math.FMA(float64(i), step, from)), to)
	}
	return times, nil
}

func (r Run) step(f spec.Fields, scope *spec.Scope) (float64, error) {
	if !r.Steps {
		return f.Need("step").Positive(scope)
	}
	step, err := f.Get("step").Or(1).Whole(scope, 1)
	return float64(step), err
}

func (r Run) time(n *spec.Node, scope *spec.Scope) (float64, error) {
	t, err := n.NonNegative(scope)
	if err != nil {
		return 0, err
	}
	t = clean(math.Abs(t)) // without the sign of -0
	switch {
	case r.Steps && t != math.Floor(t):
		return 0, n.Errorf("observe counts in steps, and %s is not a whole number", spec.FormatNumber(t)).Hint("round it, as in floor(n/2)")
	case t-r.End > roundoff*t:
		return 0, n.Errorf("cannot observe at %s, since the run ends at %s", spec.FormatNumber(t), spec.FormatNumber(r.End)).
			Hint("observe no later than that, or lengthen the run")
	}
	return min(t, r.End), nil
}

// admit refuses a count of times that makes too many metrics.
func (r Run) admit(n *spec.Node, times float64) error {
	variables := max(len(r.Variables), 1)
	if times*float64(variables) <= MaxMetrics {
		return nil
	}
	return n.Errorf("observe would make %s metrics, and the limit is %d", spec.FormatNumber(times*float64(variables)), MaxMetrics).
		Hint("observe less often; this model has room for %d times", MaxMetrics/variables)
}

func round(t float64) float64 {
	if t == math.Floor(t) {
		return t
	}
	var text [32]byte
	short, _ := strconv.ParseFloat(string(strconv.AppendFloat(text[:0], t, 'e', digits-1, 64)), 64)
	return short
}

// clean gives a time that misses a short decimal only by rounding as that decimal.
func clean(t float64) float64 {
	if short := round(t); math.Abs(short-t) <= roundoff*t {
		return short
	}
	return t
}
