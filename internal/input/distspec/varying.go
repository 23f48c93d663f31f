package distspec

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Varying is a distribution whose parameters may differ from lane to lane. A
// lane's value never depends on its neighbours. Goroutines may share it.
type Varying struct {
	// Params are the expressions that mention a variable. The caller works each
	// out as a column, and passes the columns in this order.
	Params []*spec.Node
	// Fixed is what Parse gives when there are no Params, and is otherwise nil.
	Fixed random.Distribution

	inverse  *random.Inverse // of Fixed
	node     *spec.Node
	scope    *spec.Scope
	quantity spec.Quantity
	duration bool
}

// ParseVarying is Parse for a distribution whose parameters may use variables.
func ParseVarying(n *spec.Node, s *spec.Scope, q spec.Quantity, isVariable func(name string) bool) (*Varying, error) {
	return parseVarying(n, s, q, isVariable, false)
}

// ParseVaryingDuration is ParseDuration for a distribution whose parameters may
// use variables. When they do, a negative value is for the model to catch.
func ParseVaryingDuration(n *spec.Node, s *spec.Scope, isVariable func(name string) bool) (*Varying, error) {
	return parseVarying(n, s, spec.Plain, isVariable, true)
}

func parseVarying(n *spec.Node, s *spec.Scope, q spec.Quantity, isVariable func(string) bool, duration bool) (v *Varying, err error) {
	v = &Varying{Params: variables(n, isVariable), node: n, scope: s.Listening(func(any) {}), quantity: q, duration: duration}
	switch {
	case len(v.Params) > 0:
		return v, nil
	case duration:
		v.Fixed, err = ParseDuration(n, s)
	default:
		v.Fixed, err = Parse(n, s, q)
	}
	v.inverse = random.NewInverse(v.Fixed)
	return v, err
}

// variables returns the parameters in n that mention a variable.
func variables(n *spec.Node, isVariable func(string) bool) (found []*spec.Node) {
	if slices.ContainsFunc(n.Names(), isVariable) {
		return []*spec.Node{n}
	}
	var inner []*spec.Node
	if n.IsList() {
		inner, _ = n.List()
	} else if n.IsMap() {
		entries, _ := n.Entries()
		for _, e := range entries {
			if !slices.Contains([]string{"dist", "file", "column", "unit"}, strings.ToLower(e.Name)) {
				inner = append(inner, e.Value)
			}
		}
	}
	for _, item := range inner {
		found = append(found, variables(item, isVariable)...)
	}
	return found
}

// Fill sets dst to the first len(dst) variates of b, where params[j][i] is the
// value of Params[j] in lane i. dst must not be one of the columns. It returns how
// many lanes it filled: all of them, or with an error those before the lowest
// whose parameters are invalid.
func (v *Varying) Fill(dst []float64, params [][]float64, b random.Block) (int, error) {
	if v.Fixed != nil {
		v.Fixed.Fill(dst, b)
		return len(dst), nil
	}
	b.Uniforms(dst)
	return v.Invert(dst, params, dst)
}

// Invert is Fill with the quantiles of u for variates. dst may be u.
func (v *Varying) Invert(dst []float64, params [][]float64, u []float64) (int, error) {
	if v.Fixed != nil {
		v.inverse.Invert(dst, u)
		return len(dst), nil
	}
	values := make([]float64, len(params))
	for i := range dst {
		for j, column := range params {
			values[j] = column[i]
		}
		d, err := parse(v.node.Replacing(v.Params, values), v.scope, v.quantity, v.duration)
		if err != nil {
			return i, err
		}
		random.NewInverse(d).Invert(dst[i:i+1], u[i:i+1])
	}
	return len(dst), nil
}
