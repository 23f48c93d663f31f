package spec

import "slices"

// Replacing returns a copy of n in which each of the scalars has the number at
// the same index for its value. They keep their places and text, for errors.
func (n *Node) Replacing(scalars []*Node, numbers []float64) *Node {
	if n == nil {
		return nil
	}
	i := slices.Index(scalars, n)
	if i < 0 && n.IsScalar() {
		return n
	}
	c := &Node{source: n.source, line: n.line, column: n.column, form: n.form, label: n.label, text: n.text}
	if i >= 0 {
		c.numeric, c.number = true, numbers[i]
	}
	for _, item := range n.items {
		c.items = append(c.items, item.Replacing(scalars, numbers))
	}
	for _, e := range n.entries {
		c.entries = append(c.entries, Entry{e.Name, e.Key, e.Value.Replacing(scalars, numbers)})
	}
	return c
}
