package spec

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A Notation is how a value was written. It matters only to a simulator whose
// language has types.
type Notation uint8

const (
	// Ordinary is text, or a number that is an integer if it is whole.
	Ordinary Notation = iota
	// Real is a number that was written with a point or an exponent, or computed from one.
	Real
	// Truth is the text true or false, with no quotes.
	Truth
)

// realPattern finds a number with a point or an exponent, and not the like in a name.
var realPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|[^\pL\d_.])(\.\d|\d[\d_]*[.eE])`) })

// IsReal reports whether a number, or any part of an expression, was written with
// a point or an exponent, or is a parameter that was.
func (n *Node) IsReal(s *Scope) bool {
	if _, literal := n.Literal(); literal {
		return strings.ContainsAny(n.text, ".eE")
	}
	return n.IsScalar() && (realPattern().MatchString(n.text) || slices.ContainsFunc(n.Names(), func(name string) bool {
		v, _ := s.Param(name)
		return v.IsReal()
	}))
}

// IsReal reports whether v is a number, and no integer.
func (v Value) IsReal() bool { return v.Notation == Real || v.Number != math.Trunc(v.Number) }

// Same reports whether two values are equal, however they were written.
func (v Value) Same(other Value) bool {
	other.Notation = v.Notation
	return v == other
}

func (n *Node) isTruth() bool {
	return !n.quoted && (strings.EqualFold(n.text, "true") || strings.EqualFold(n.text, "false"))
}
