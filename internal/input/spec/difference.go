package spec

import "fmt"

// Difference returns the place where n first departs from other, as a path that
// begins with name, or "" if they say the same. Comments, layout and the order of
// keys do not count.
func (n *Node) Difference(other *Node, name string) string {
	switch {
	case n.IsEmpty() && other.IsEmpty() && (n == nil) == (other == nil):
		return ""
	case n.IsEmpty() || other.IsEmpty() || n.form != other.form || len(n.items) != len(other.items):
		return name
	case n.form == scalarForm && (n.text != other.text || n.numeric != other.numeric):
		return name
	}
	for i, item := range n.items {
		if place := item.Difference(other.items[i], fmt.Sprintf("%s[%d]", name, i)); place != "" {
			return place
		}
	}
	unmatched := map[string]*Node{}
	for _, e := range other.entries {
		unmatched[e.Name] = e.Value
	}
	for _, e := range n.entries {
		if place := e.Value.Difference(unmatched[e.Name], name+"."+e.Name); place != "" {
			return place
		}
		delete(unmatched, e.Name)
	}
	for _, e := range other.entries {
		if unmatched[e.Name] != nil {
			return name + "." + e.Name
		}
	}
	return ""
}

// Mentions reports whether match holds for the text of any scalar in n.
func (n *Node) Mentions(match func(text string) bool) bool {
	if n == nil {
		return false
	}
	found := n.form == scalarForm && match(n.text)
	for _, item := range n.items {
		found = found || item.Mentions(match)
	}
	for _, e := range n.entries {
		found = found || e.Value.Mentions(match)
	}
	return found
}
