package study

import (
	"math"
	"math/big"
	"strconv"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// readRange reads {from, to, step} or {from, to, count, log}.
func readRange(e spec.Entry, p *params) (series, error) {
	f, err := e.Value.Fields("from", "to", "step", "count", "log")
	if err != nil {
		return series{}, err
	}
	entries, _ := f.Entries()
	for _, field := range entries {
		if err := p.requireFixedNumber(field.Value, e.Name); err != nil {
			return series{}, err
		}
	}
	from, err := f.Need("from").Number(p.defaults)
	if err != nil {
		return series{}, err
	}
	to, err := f.Need("to").Number(p.defaults)
	if err != nil {
		return series{}, err
	}
	if err := requireCountable(f, p.defaults, from, to); err != nil {
		return series{}, err
	}
	log, err := f.Get("log").Bool(p.defaults)
	if err != nil {
		return series{}, err
	}
	switch by, err := f.OneOf("step", "count"); {
	case err != nil:
		return series{}, err
	case by == "count":
		return counted(f, p.defaults, from, to, log)
	case by == "":
		return series{}, f.Errorf(`the range of %q needs "step" or "count"`, e.Name).Hint("add one, as in {from: 1, to: 3, step: 1}")
	case log:
		return series{}, f.Key("log").Errorf(`"log" goes with "count", not with "step"`).Hint("write it as {from: 1, to: 1000, count: 4, log: true}")
	}
	return stepped(f, p.defaults, from, to)
}

// requireCountable refuses a range of long identifiers, whose last digits would be
// rounded away. Unlike a large quantity's, its ends agree in their leading digits.
func requireCountable(f spec.Fields, scope *spec.Scope, from, to float64) error {
	if math.Abs(from) < spec.MaxWhole && math.Abs(to) < spec.MaxWhole || math.Abs(to-from) > 1e-9*math.Abs(from) {
		return nil
	}
	for _, n := range []*spec.Node{f.Get("from"), f.Get("to")} {
		v, isParam := scope.Param(n.Raw())
		if x, ok := n.Literal(); ok && !isParam {
			v = spec.Written(x, n.Raw())
		}
		if v.Digits != "" || from != to {
			return n.Errorf("a range cannot count exactly beyond 2^53, so these values would lose their last digits").
				Hint("list them, as in [1234567890123456789, 1234567890123456790]")
		}
	}
	return nil
}

func stepped(f spec.Fields, scope *spec.Scope, from, to float64) (series, error) {
	wanted, ok := "above 0", func(x float64) bool { return x > 0 || x < 0 && from == to }
	if to < from {
		wanted, ok = "below 0 in a range that descends", func(x float64) bool { return x < 0 }
	}
	x, err := f.Get("step").Checked(scope, spec.Plain, wanted, ok)
	if err != nil {
		return series{}, err
	}
	first, step := decimal(from), decimal(x)
	span := new(big.Rat).Sub(decimal(to), first)
	steps := new(big.Rat).Quo(span, step)
	count := new(big.Int).Quo(steps.Num(), steps.Denom())
	// An expression such as 1/3 has been rounded, and must still reach the end.
	computed := f.Get("from").Exact() == nil || f.Get("to").Exact() == nil || f.Get("step").Exact() == nil
	if n, _ := steps.Float64(); computed && n > 0.5 && n < spec.MaxWhole && math.Abs(n-math.Round(n)) <= 1e-13*n {
		count.SetInt64(int64(math.Round(n)))
		step.Quo(span, new(big.Rat).SetInt(count))
	}
	return series{count: count.Add(count, big.NewInt(1)), at: linear(first, step)}, nil
}

func counted(f spec.Fields, scope *spec.Scope, from, to float64, log bool) (series, error) {
	count, err := f.Get("count").Whole(scope, 1)
	if err != nil {
		return series{}, err
	}
	steps := max(count-1, 1)
	if !log {
		step := new(big.Rat).Sub(decimal(to), decimal(from))
		return series{count: big.NewInt(count), at: linear(decimal(from), step.Quo(step, big.NewRat(steps, 1)))}, nil
	}
	if from <= 0 || to <= 0 {
		return series{}, f.Key("log").Errorf(`a "log" range needs "from" and "to" above 0`).Hint("start from a small positive number, or list the values")
	}
	return series{count: big.NewInt(count), at: geometric(from, to, steps)}, nil
}

// decimal returns the shortest decimal that reads as x: one tenth for 0.1.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// linear rounds each value once, from its exact place.
func linear(first, step *big.Rat) func(int) spec.Value {
	return func(i int) spec.Value {
		r := new(big.Rat).SetInt64(int64(i))
		x, _ := r.Add(r.Mul(r, step), first).Float64()
		return spec.Value{Number: x}
	}
}

// geometric keeps the ends exact, and gives a value that misses a short decimal
// only by rounding as that decimal: 100, not 100.00000000000004.
func geometric(from, to float64, steps int64) func(int) spec.Value {
	low, high := vec.Log(from), vec.Log(to)
	return func(i int) spec.Value {
		switch int64(i) {
		case 0:
			return spec.Value{Number: from}
		case steps:
			return spec.Value{Number: to}
		}
		x := vec.Exp(math.FMA(float64(i)/float64(steps), high-low, low))
		x = min(max(x, min(from, to)), max(from, to))
		short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
		if math.Abs(short-x) <= 5e-13*x {
			x = short
		}
		return spec.Value{Number: x}
	}
}
