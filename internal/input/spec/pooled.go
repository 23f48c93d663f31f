package spec

import "github.com/croupier-sim/croupier/internal/numeric/expr"

// Pooled reads n as an expression that may call statistics, and returns its text
// with each part replaced. An error from replace gains n's place. The names in
// others are known there besides the scope's.
func (n *Node) Pooled(s *Scope, others func() []string, replace func(expr.Part) (string, error)) (string, error) {
	if !n.IsScalar() || n.text == "" {
		return "", n.mismatch("an expression", "write one such as quantile(loss, 0.99) or mean(cost) / mean(units)")
	}
	text, err := n.Text(s)
	if err != nil {
		return "", err
	}
	parsed, err := expr.ParsePooled(text)
	if err != nil {
		return "", n.exprError(err, text, s, nil)
	}
	filled, err := parsed.Fill(replace)
	if err != nil {
		return "", n.exprError(err, text, s, others())
	}
	return filled, nil
}
