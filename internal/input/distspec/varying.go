package distspec

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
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

	inverse *random.Inverse // of Fixed
	lanes   random.Lanes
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
	if err := checkFiles(n, s, isVariable); err != nil {
		return nil, err
	}
	v = &Varying{Params: variables(n, s, isVariable)}
	switch {
	case len(v.Params) > 0:
		return v, v.read(n, s, q, isVariable, duration)
	case duration:
		v.Fixed, err = ParseDuration(n, s)
	default:
		v.Fixed, err = Parse(n, s, q)
	}
	v.inverse = random.NewInverse(v.Fixed)
	return v, err
}

// read prepares to draw. A lane that is not ordinary is parsed with its numbers
// written in, so it is valid exactly when a fixed distribution would be.
func (v *Varying) read(n *spec.Node, s *spec.Scope, q spec.Quantity, isVariable func(string) bool, duration bool) error {
	quiet := s.Listening(func(any) {})
	with := func(values []float64) (random.Distribution, error) {
		return parse(n.Replacing(v.Params, values), quiet, q, duration)
	}
	// A fault that is the same whatever the variables are need not wait for a draw.
	if _, first := with(slices.Repeat([]float64{1}, len(v.Params))); first != nil {
		if _, second := with(slices.Repeat([]float64{2}, len(v.Params))); second != nil && first.Error() == second.Error() {
			return first
		}
	}
	r := laneReader{params: v.Params, isVariable: isVariable, scope: s, quantity: q}
	v.lanes.Varying = r.read(n)
	v.lanes.Lane = func(params [][]float64, lane int) (random.Distribution, error) {
		values := make([]float64, len(v.Params))
		for j := range values {
			values[j] = params[j][lane]
		}
		for _, j := range r.counts {
			// As in a fixed expression, a count may miss a whole number by rounding.
			if whole := math.Round(values[j]); math.Abs(values[j]-whole) <= min(1e-15*whole, 1e-3) {
				values[j] = whole
			}
		}
		return with(values)
	}
	return r.err
}

// textKeys are those whose values are not expressions.
var textKeys = append([]string{"dist", "column", "unit"}, dataspec.Keys...)

// children returns a list's items, or a map's values other than text.
func children(n *spec.Node) (nodes []*spec.Node) {
	if n.IsList() {
		nodes, _ = n.List()
	} else if n.IsMap() {
		entries, _ := n.Without(textKeys...).Entries()
		for _, e := range entries {
			nodes = append(nodes, e.Value)
		}
	}
	return nodes
}

// variables returns the parameters in n that mention a variable.
func variables(n *spec.Node, s *spec.Scope, isVariable func(string) bool) (found []*spec.Node) {
	if slices.ContainsFunc(n.NamesIn(s), isVariable) {
		return []*spec.Node{n}
	}
	for _, child := range children(n) {
		for _, param := range variables(child, s, isVariable) {
			if !slices.Contains(found, param) {
				found = append(found, param)
			}
		}
	}
	return found
}

func isFitted(n *spec.Node) bool { return n.Get("file") != nil && !n.Get("dist").Is("empirical") }

// checkFiles refuses a variable in what settles a sample or its fit.
func checkFiles(n *spec.Node, s *spec.Scope, isVariable func(string) bool) error {
	for _, key := range [...]string{"file", "column"} {
		text := n.Get(key)
		if text.IsScalar() && (slices.ContainsFunc(text.References(), isVariable) || key == "file" && isVariable(text.Raw())) {
			return text.Errorf("%q cannot vary from draw to draw, because the file is read and fitted before the run", key).
				Hint("name one %s, or choose among several with a mixture whose weights vary", key)
		}
	}
	if shift := n.Get("shift"); isFitted(n) && slices.ContainsFunc(shift.NamesIn(s), isVariable) {
		return shift.Errorf("the shift of a family that is fitted to a file cannot vary, because the fit depends on it").
			Hint("add the amount to the value where it is used")
	}
	for _, child := range children(n) {
		if err := checkFiles(child, s, isVariable); err != nil {
			return err
		}
	}
	return nil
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
	return v.lanes.Fill(dst, params, b)
}

// Invert is Fill with the quantiles of u for variates. dst may be u.
func (v *Varying) Invert(dst []float64, params [][]float64, u []float64) (int, error) {
	if v.Fixed != nil {
		v.inverse.Invert(dst, u)
		return len(dst), nil
	}
	return v.lanes.Invert(dst, params, u)
}
