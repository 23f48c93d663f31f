package ode

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

// A quantity is an initial value, or an event's time or gap. It is drawn from
// law, or if that is nil is in a column.
type quantity struct {
	law *distspec.Varying
	// columns hold the law's parameters, or else the one value.
	columns []int
	stream  []string
	// where is its place in the study.
	where string
}

// readQuantity reads a distribution or an expression. Either may use the inputs, and lets made of them.
func (r *reader) readQuantity(n *spec.Node, duration bool, stream ...string) (q quantity, err error) {
	q = quantity{stream: stream, where: n.Where()}
	declared := func(name string) bool { return name == timeName || slices.Contains(r.declared, name) }
	// In a distribution pi is always the constant, and a file may have a stock's name.
	isVariable := func(name string) bool { return declared(name) && name != "pi" && name != n.Get("file").Raw() }
	switch {
	case !n.IsMap() && (!duration || slices.ContainsFunc(n.NamesIn(r.scope), declared)):
		column, err := r.fix("", n)
		q.columns = []int{column}
		return q, err
	case duration:
		q.law, err = distspec.ParseVaryingDuration(n, r.scope, isVariable)
	default:
		q.law, err = distspec.ParseVarying(n, r.scope, spec.Plain, isVariable)
	}
	if err != nil {
		return q, err
	}
	for _, param := range q.law.Params {
		r.scope.Require(revision.Dependence)
		column, err := r.fix("", param)
		if err != nil {
			return q, err
		}
		q.columns = append(q.columns, column)
	}
	return q, nil
}

// fixed returns the distribution that all replications share, or nil.
func (q *quantity) fixed() random.Distribution {
	if q.law == nil {
		return nil
	}
	return q.law.Fixed
}

// repeats reports whether the value is known to be the same throughout a replication.
func (q *quantity) repeats() bool {
	return q.law == nil || q.law.Fixed != nil && random.IsConstant(q.law.Fixed)
}

// fill sets dst to a quantity's values in the rows from first on. It returns how
// many it set: all, or with an error those before the first with invalid parameters.
func (k *kernel) fill(dst []float64, q *quantity, first int, b random.Block) (int, error) {
	k.in = k.in[:0]
	for _, column := range q.columns {
		k.in = append(k.in, k.state[column][first:first+len(dst)])
	}
	if q.law == nil {
		return copy(dst, k.in[0]), nil
	}
	return q.law.Fill(dst, k.in, b)
}
