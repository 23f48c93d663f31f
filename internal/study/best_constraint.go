package study

import (
	"errors"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostConstraints bounds what each point of a plan carries.
const mostConstraints = 32

// A constraint is one item of subject_to. Either side may turn out to be the figure.
type constraint struct {
	left, right term
	atLeast     bool
}

func readConstraints(n *spec.Node, p *params) (constraints []constraint, err error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	if len(items) > mostConstraints {
		return nil, n.Errorf("there are %d constraints, and at most %d are allowed", len(items), mostConstraints).
			Hint("join some under derive, with min or max")
	}
	for _, item := range items {
		c, err := readConstraint(item, p)
		if err != nil {
			return nil, err
		}
		constraints = append(constraints, c)
	}
	return constraints, nil
}

func readConstraint(n *spec.Node, p *params) (constraint, error) {
	const form = "write M <= x or M >= x, as in subject_to: [answered >= 0.8]"
	if !n.IsScalar() {
		return constraint{}, n.Errorf("a constraint is one comparison, written as text").Hint(form)
	}
	if p.requireFixed(n, n.References(), "") != nil {
		return constraint{}, n.Errorf("the constraint's text changes with the sweep").Hint("write a parameter in the bound by its bare name, with no ${}")
	}
	text, err := n.Text(p.defaults)
	if err != nil {
		return constraint{}, err
	}
	sides, signs := splitComparison(strings.NewReplacer("≤", "<=", "≥", ">=").Replace(text))
	if len(signs) > 1 {
		return constraint{}, n.Errorf("%q makes more than one comparison", text).Hint("list each apart, as in subject_to: [wait >= 1, wait <= 2]")
	}
	if len(signs) == 0 || sides[0] == "" || sides[1] == "" {
		return constraint{}, n.Errorf("%q is not a comparison", text).Hint(form)
	}
	left, right := sides[0], sides[1]
	switch sign := signs[0]; sign {
	case "<=", ">=":
		side := func(text string) term { return term{n, spec.Argument("", "subject_to", text)} }
		return constraint{side(left), side(right), sign == ">="}, nil
	case "<", ">", "=<", "=>":
		return constraint{}, n.Errorf("a constraint compares with <= or >=, and not with %s", sign).Hint("write %s %s= %s", left, strings.Trim(sign, "="), right)
	default:
		return constraint{}, n.Errorf("a constraint compares with <= or >=, since no count of replications can show %s", text).
			Hint("write %[1]s <= %[2]s or %[1]s >= %[2]s, or give a range as two constraints", left, right)
	}
}

// splitComparison cuts text at each run of comparison signs outside brackets. There is one more side than signs.
func splitComparison(text string) (sides, signs []string) {
	const marks = "<>=!"
	depth, from := 0, 0
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '(':
			depth++
		case text[i] == ')':
			depth--
		case depth == 0 && strings.IndexByte(marks, text[i]) >= 0:
			end := len(text) - len(strings.TrimLeft(text[i:], marks))
			sides, signs = append(sides, strings.TrimSpace(text[from:i])), append(signs, text[i:end])
			from, i = end, end-1
		}
	}
	return append(sides, strings.TrimSpace(text[from:])), signs
}

// at returns the constraint with its figure first, and its bound at one point.
func (c constraint) at(l *layout, scope *spec.Scope) (*pb.Constraint, float64, error) {
	figure, bound, atLeast := c.left, c.right, c.atLeast
	if figure.known(l, scope) {
		if bound.known(l, scope) && !l.open {
			return nil, 0, figure.place.Errorf("the constraint names no metric or estimate").
				Hint("leave such points out of the sweep, or name the expression, as in estimates: {NAME: %q}", figure.text.Raw())
		}
		figure, bound, atLeast = bound, figure, !atLeast
	}
	name, err := figure.figure(l, scope)
	if err != nil {
		return nil, 0, err
	}
	limit, err := bound.value(scope)
	if err != nil {
		for _, used := range bound.text.Names() {
			if l.index(used) >= 0 || l.estimateIndex(used) >= 0 {
				return nil, 0, bound.place.Errorf("a bound may use only parameters, and %q is a result", used).
					Hint(`name the difference under derive or estimates, as in derive: {gap: "%s - (%s)"}, and compare gap with 0`, name, bound.text.Raw())
			}
		}
	}
	return &pb.Constraint{Metric: name, AtLeast: atLeast, Bound: bound.text.Raw()}, limit, err
}

// placed moves an error about the term's text to its place in the file.
func (t term) placed(err error) error {
	if e, ok := errors.AsType[*spec.Error](err); ok {
		return t.place.Errorf("%s", e.Cause).Hint("%s", e.Remedy)
	}
	return t.place.Wrap(err)
}
