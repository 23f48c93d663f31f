// Package spec reads a study's YAML or JSON as nodes that know their place, so
// that every error names a file, line, column, cause and remedy.
//
// It knows no key of any study. A model kind reads its own:
//
//	f, err := model.Fields("kind", "horizon", "warmup")
//	horizon, err := f.Need("horizon").Positive(scope)
//	warmup, err := f.Get("warmup").Or(0).NonNegative(scope)
//
// Nodes and scopes are immutable, and threads may share them. A nil *Node is an
// absent key: every method accepts one.
package spec

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

type form uint8

const (
	scalarForm form = iota
	listForm
	mapForm
	missingForm // made by Need for a key that is not there
)

// A Node is a scalar, list or map at a place in a study.
type Node struct {
	source       *source
	line, column int
	form         form
	// label is the key that the node, or the list that holds it, stands under.
	label string
	// absentFrom is the map that lacks a node of missingForm.
	absentFrom *Node

	text    string
	quoted  bool
	numeric bool // the text is an unquoted decimal, whose value is number
	number  float64
	items   []*Node
	entries []Entry

	once   sync.Once
	amount amount
}

// An Entry is one key of a map, with its value.
type Entry struct {
	Name       string
	Key, Value *Node
}

// IsMap reports whether n is a map.
func (n *Node) IsMap() bool { return n != nil && n.form == mapForm }

// IsList reports whether n is a list.
func (n *Node) IsList() bool { return n != nil && n.form == listForm }

// IsScalar reports whether n is a single value, even an empty one.
func (n *Node) IsScalar() bool { return n != nil && n.form == scalarForm }

// IsEmpty reports whether n is absent, left blank, or written ~ or null.
func (n *Node) IsEmpty() bool {
	return n == nil || n.form == scalarForm && !n.quoted && (n.text == "" || n.text == "~" || n.text == "null")
}

// Is reports whether n is the given keyword, in any letter case.
func (n *Node) Is(keyword string) bool { return n.IsScalar() && strings.EqualFold(n.text, keyword) }

// Raw returns a scalar's text as written, and "" for any other node.
func (n *Node) Raw() string {
	if n == nil {
		return ""
	}
	return n.text
}

// Or returns n, or a node holding the given number when n is absent.
func (n *Node) Or(number float64) *Node {
	if n != nil {
		return n
	}
	return &Node{text: FormatNumber(number), numeric: true, number: number}
}

// List returns the items of a list. An empty node has none.
func (n *Node) List() ([]*Node, error) {
	switch {
	case n.IsEmpty():
		return nil, nil
	case n.form != listForm:
		return nil, n.mismatch("a list", "write it as [a, b], or as lines that start with a dash").as(WrongShape)
	}
	return n.items, nil
}

// Items is List, except that a lone scalar or map counts as a list of one.
func (n *Node) Items() ([]*Node, error) {
	if n.IsMap() || n.IsScalar() && !n.IsEmpty() {
		return []*Node{n}, nil
	}
	return n.List()
}

// Entries returns, in order, a map whose keys are the user's own names. They
// are distinct and not empty. An empty node has none.
func (n *Node) Entries() ([]Entry, error) {
	switch {
	case n.IsEmpty():
		return nil, nil
	case n.form != mapForm:
		return nil, n.mismatch("a map", "write it as {key: value}, with a space after each colon").as(WrongShape)
	}
	return n.entries, nil
}

// Get returns the value under a keyword in any letter case, or nil when n is
// not a map or lacks it. Unlike Fields, it does not check the other keys.
func (n *Node) Get(keyword string) *Node {
	if n == nil {
		return nil
	}
	for i := range n.entries {
		if strings.EqualFold(n.entries[i].Name, keyword) {
			return n.entries[i].Value
		}
	}
	return nil
}

// Need is Get for a key that is required. It never returns nil: when the key is
// absent, every way of reading the node gives an error that says so.
func (n *Node) Need(keyword string) *Node {
	if value := n.Get(keyword); value != nil {
		return value
	}
	missing := &Node{form: missingForm, label: keyword, absentFrom: n}
	if n != nil {
		missing.source, missing.line, missing.column = n.source, n.line, n.column
	}
	return missing
}

// Fields is a map whose keys are all known keywords.
type Fields struct{ *Node }

// Fields checks that n is a map, or empty, and that each key is one of the
// known keywords, in any letter case, and is there only once.
func (n *Node) Fields(known ...string) (Fields, error) {
	entries, err := n.Entries()
	if err != nil {
		return Fields{}, err
	}
	for i, e := range entries {
		same := func(word string) bool { return strings.EqualFold(word, e.Name) }
		if !slices.ContainsFunc(known, same) {
			return Fields{}, e.Key.Unknown("key", e.Name, known).as(StrayKey)
		}
		for _, earlier := range entries[:i] {
			if same(earlier.Name) {
				return Fields{}, repeated(e.Key, earlier.Key)
			}
		}
	}
	return Fields{n}, nil
}

// Has reports whether the key is there.
func (f Fields) Has(keyword string) bool { return f.Get(keyword) != nil }

// Require gives an error for the first of the keys that is absent.
func (f Fields) Require(keywords ...string) error {
	for _, keyword := range keywords {
		if !f.Has(keyword) {
			return f.Need(keyword).mismatch("", "")
		}
	}
	return nil
}

// OneOf returns which of the keys is there, or "" when none is. Two are an error.
func (f Fields) OneOf(keywords ...string) (string, error) {
	found := ""
	for _, keyword := range keywords {
		if !f.Has(keyword) {
			continue
		}
		if found != "" {
			return "", f.Key(keyword).Errorf("%q and %q cannot be used together", found, keyword).Hint("keep one of them")
		}
		found = keyword
	}
	return found, nil
}

// Key returns the key itself, as the place for an error about all that stands
// under it. For an absent key it returns the map.
func (f Fields) Key(keyword string) *Node {
	entries, _ := f.Entries()
	for _, e := range entries {
		if strings.EqualFold(e.Name, keyword) {
			return e.Key
		}
	}
	return f.Node
}

func repeated(key, first *Node) *Error {
	return key.Errorf("the key %q is repeated; it is first on line %d", key.text, first.line).Hint("keep one of them")
}

// subject is how a message refers to the node.
func (n *Node) subject() string {
	if n == nil || n.label == "" {
		return "the value"
	}
	return fmt.Sprintf("%q", n.label)
}

// mismatch is the error for a node that is not of the form wanted.
func (n *Node) mismatch(want, remedy string) *Error {
	var got string
	switch {
	case n != nil && n.form == missingForm:
		return n.Errorf("the key %q is missing", n.label).Hint("add it to this map").as(WrongShape)
	case n.IsEmpty():
		got = "empty"
	case n.form == listForm:
		got = "a list"
	case n.form == mapForm:
		got = "a map"
	default:
		got = quote(n.text)
	}
	return n.Errorf("%s must be %s, but is %s", n.subject(), want, got).Hint("%s", remedy).as(WrongValue)
}
