package spec

import (
	"fmt"
	"slices"
	"strings"
)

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

// Without returns a map less some keywords, in any letter case.
func (n *Node) Without(keywords ...string) *Node {
	if !n.IsMap() {
		return n
	}
	entries := slices.DeleteFunc(slices.Clone(n.entries), func(e Entry) bool {
		return slices.ContainsFunc(keywords, func(keyword string) bool { return strings.EqualFold(keyword, e.Name) })
	})
	return &Node{source: n.source, line: n.line, column: n.column, form: mapForm, label: n.label, entries: entries}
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
