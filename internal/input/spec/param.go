package spec

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

var (
	datePattern      = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d{4}-\d\d-\d\d$`) })
	referencePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$?\$\{([^}]*)\}`) })
)

// Argument returns a scalar that came from the command line, not from a file.
// Messages name origin as its place. Quotes round the text count as in YAML.
func Argument(origin, label, text string) *Node {
	n := &Node{source: &source{name: origin}, label: label, text: text, quoted: text == ""}
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		n.text, n.quoted = text[1:last], true
	} else {
		n.number, n.numeric = ParseNumber(text)
	}
	return n
}

// A Param is the definition of a parameter's value.
type Param struct {
	Node *Node
	// Uses lists the parameters that the value depends on.
	Uses   []string
	isText bool
}

// Param reads n as a parameter's value. It is an expression if it reads as one
// and every name in it is a parameter's. Anything else is text, and so are a
// date, and a lone number or name in quotes.
func (n *Node) Param(isParam func(name string) bool) (Param, error) {
	if !n.IsScalar() || n.text == "" && !n.quoted {
		return Param{}, n.mismatch("a number or text", "give one value; a list of values to try goes under sweep")
	}
	p := Param{Node: n}
	if n.numeric {
		return p, nil
	}
	a, names := n.parse(n.text), n.Names()
	_, decimal := ParseNumber(n.text)
	p.isText = a.expr == nil || a.unit != unit{} || decimal || datePattern().MatchString(n.text) ||
		n.quoted && slices.Contains(names, n.text) ||
		slices.ContainsFunc(names, func(name string) bool { return !isParam(name) && name != "pi" })
	if p.isText {
		names = n.References()
	}
	for _, name := range names {
		if isParam(name) {
			p.Uses = append(p.Uses, name)
		}
	}
	return p, nil
}

// Value evaluates the definition.
func (p Param) Value(s *Scope) (Value, error) {
	if p.isText {
		text, err := p.Node.Text(s)
		v := Value{Text: text, IsText: true}
		if p.Node.isTruth() {
			v.Notation = Truth
		}
		return v, err
	}
	if v, ok := s.Param(p.Node.text); ok && !p.Node.numeric {
		return v, nil
	}
	x, err := p.Node.Number(s)
	v := Written(x, p.Node.text)
	if p.Node.IsReal(s) {
		v.Notation = Real
	}
	return v, err
}

// References returns the name in each ${name} of a scalar.
func (n *Node) References() []string {
	var names []string
	for _, m := range referencePattern().FindAllStringSubmatch(n.Raw(), -1) {
		if !strings.HasPrefix(m[0], "$$") {
			names = append(names, strings.TrimSpace(m[1]))
		}
	}
	return names
}
