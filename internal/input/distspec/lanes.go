package distspec

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// kernels lists the forms that are drawn a column at a time when they vary, with
// their parameters in the kernel's order.
var kernels = []struct {
	family string
	params []string
	kernel *random.Kernel
}{
	{"uniform", []string{"min", "max"}, random.UniformKernel},
	{"exponential", []string{"rate"}, random.ExponentialRateKernel},
	{"exponential", []string{"mean"}, random.ExponentialKernel},
	{"normal", []string{"mean", "sd"}, random.NormalKernel},
	{"lognormal", []string{"mean", "sd"}, random.LognormalMomentsKernel},
	{"lognormal", []string{"mu", "sigma"}, random.LognormalKernel},
	{"weibull", []string{"shape", "scale"}, random.WeibullKernel},
	{"frechet", []string{"shape", "scale"}, random.FrechetKernel},
	{"gamma", []string{"shape", "scale"}, random.GammaKernel},
	{"pareto", []string{"shape", "scale"}, random.ParetoKernel},
	{"erlang", []string{"k", "mean"}, random.ErlangKernel},
	{"hyperexponential", []string{"scv", "mean"}, random.HyperexponentialMomentsKernel},
	{"triangular", []string{"min", "mode", "max"}, random.TriangularKernel},
	{"pert", []string{"min", "mode", "max"}, random.PERTKernel},
	{"beta", []string{"alpha", "beta"}, random.BetaKernel},
	{"gumbel", []string{"location", "scale"}, random.GumbelKernel},
	{"loglogistic", []string{"shape", "scale"}, random.LoglogisticKernel},
	{"negative_binomial", []string{"mean", "sd"}, random.NegativeBinomialKernel},
	{"bernoulli", []string{"p"}, random.BernoulliKernel},
	{"geometric", []string{"p"}, random.GeometricKernel},
	{"binomial", []string{"n", "p"}, random.BinomialKernel},
	{"poisson", []string{"mean"}, random.PoissonKernel},
}

// A laneReader reads a distribution into what draws its ordinary lanes. It keeps
// the first error, and what it returns after one is of no use.
type laneReader struct {
	params     []*spec.Node
	isVariable func(string) bool
	scope      *spec.Scope
	quantity   spec.Quantity
	counts     []int // the columns that must be whole numbers
	err        error
}

func (r *laneReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// read takes off a shift, and then bounds, until what is left is fixed or one family.
func (r *laneReader) read(n *spec.Node) random.Varying {
	switch {
	case len(variables(n, r.scope, r.isVariable)) == 0:
		d, err := Parse(n, r.scope, r.quantity)
		r.fail(err)
		return random.Unvarying(d)
	case !n.IsMap():
		return random.VaryShift(random.Unvarying(random.Constant(0)), r.operand("shift", n))
	case n.Get("shift") != nil && isFitted(n):
		r.read(n.Without("low", "high")) // The scope must hear of the fit, which holds the shift.
		return nil
	case n.Get("shift") != nil:
		return random.VaryShift(r.read(n.Without("shift")), r.operand("shift", n.Get("shift")))
	case n.Get("low") != nil || n.Get("high") != nil:
		low, high := n.Get("low"), n.Get("high")
		return random.VaryBounds(r.read(n.Without("low", "high")), r.operandOr("low", low, math.Inf(-1)), r.operandOr("high", high, math.Inf(1)))
	}
	name, err := n.Need("dist").Keyword(r.scope, familyNames...)
	r.fail(err)
	if name == "student" {
		return random.StudentKernel.With(r.operand("df", n.Need("df")), r.operandOr("location", n.Get("location"), 0), r.operandOr("scale", n.Get("scale"), 1))
	}
	for _, k := range kernels {
		if k.family == name && n.Get(k.params[0]) != nil {
			operands := make([]random.Operand, len(k.params))
			for i, param := range k.params {
				operands[i] = r.operand(param, n.Need(param))
			}
			return k.kernel.With(operands...)
		}
	}
	return r.readLists(n, name)
}

// readLists reads the families whose parameters are lists.
func (r *laneReader) readLists(n *spec.Node, family string) random.Varying {
	var values []random.Operand
	var parts []random.Varying
	switch family {
	case "discrete":
		values = r.operands(n, "values")
	case "hyperexponential":
		for _, mean := range r.operands(n, "means") {
			parts = append(parts, random.ExponentialKernel.With(mean))
		}
	case "mixture":
		items, err := n.Need("of").Items()
		r.fail(err)
		for _, item := range items {
			parts = append(parts, r.read(item))
		}
	}
	weights := slices.Repeat([]random.Operand{{Column: -1, Value: 1}}, len(values)+len(parts))
	if n.Get("weights") != nil {
		weights = r.operands(n, "weights")
	}
	switch {
	case len(weights) == 0 || len(weights) != len(values)+len(parts):
		return nil
	case values != nil:
		return random.VaryValues(values, weights)
	}
	return random.VaryMixture(parts, weights)
}

func (r *laneReader) operands(n *spec.Node, name string) []random.Operand {
	items, err := n.Need(name).Items()
	r.fail(err)
	operands := make([]random.Operand, len(items))
	for i, item := range items {
		operands[i] = r.operand(name, item)
	}
	return operands
}

func (r *laneReader) operandOr(name string, n *spec.Node, absent float64) random.Operand {
	if n == nil {
		return random.Operand{Column: -1, Value: absent}
	}
	return r.operand(name, n)
}

func (r *laneReader) operand(name string, n *spec.Node) random.Operand {
	least, isCount := leastCount[name]
	if i := slices.Index(r.params, n); i >= 0 {
		if isCount {
			r.counts = append(r.counts, i)
		}
		return random.Operand{Column: i}
	}
	if isCount {
		count, err := n.Whole(r.scope, least)
		r.fail(err)
		return random.Operand{Column: -1, Value: float64(count)}
	}
	x, err := n.Quantity(r.scope, arguments{quantity: r.quantity}.quantityOf(name))
	r.fail(err)
	return random.Operand{Column: -1, Value: x}
}
