// Package expr parses the arithmetic in a study and evaluates it, one value at
// a time (Expr.Eval) or by columns (Builder, Program, Evaluator).
//
// Every value is a float64, and NaN stands for a missing one. Both ways of
// evaluating give the same bits on every CPU, the payload of a NaN aside:
// operations are never reordered or fused. An expression holds at most 1 MiB
// of text and nests at most 1,000 levels deep.
package expr

import (
	"fmt"
	"math"
	"strings"
)

// Error is a fault in the text of an expression.
type Error struct {
	Offset        int // in bytes, from the start of the text
	Cause, Remedy string
}

func (e *Error) Error() string { return e.Cause + "; " + e.Remedy }

// UnknownNameError reports a name that has no value.
type UnknownNameError struct {
	Name   string
	Offset int // in bytes, from the start of the text
}

func (e *UnknownNameError) Error() string { return fmt.Sprintf("unknown name %q", e.Name) }

// Expr is a parsed expression. It is immutable.
type Expr struct {
	// terms are in postfix order, so that nothing after the parser recurses.
	terms []term
}

// A term is a number, a name, or an operation on the terms before it.
type term struct {
	op     op
	quoted bool // the name was in backticks, so it is never the built-in pi
	offset int
	number float64
	name   string
}

// Names lists the names in e, each once, in order of appearance. It includes
// pi, which needs no value but may be given one.
func (e *Expr) Names() []string {
	var names []string
	seen := map[string]bool{}
	for _, t := range e.terms {
		if t.op == opName && !seen[t.name] {
			seen[t.name] = true
			names = append(names, t.name)
		}
	}
	return names
}

// Eval computes e, taking the values of names from lookup, which may be nil.
// The only error is an *UnknownNameError.
func (e *Expr) Eval(lookup func(name string) (float64, bool)) (float64, error) {
	stack := make([]float64, 0, 16)
	for _, t := range e.terms {
		result := t.number
		switch t.op {
		case opNumber:
		case opName:
			var err error
			if result, err = t.resolve(lookup); err != nil {
				return 0, err
			}
		default:
			var args [3]float64
			rest := len(stack) - t.op.arity()
			copy(args[:], stack[rest:])
			stack = stack[:rest]
			result = t.op.apply(args[0], args[1], args[2])
		}
		stack = append(stack, result)
	}
	return stack[0], nil
}

// resolve finds the constant that a name stands for. Users' names shadow pi.
func (t term) resolve(lookup func(name string) (float64, bool)) (float64, error) {
	if lookup != nil {
		if x, ok := lookup(t.name); ok {
			return x, nil
		}
	}
	if !t.quoted && strings.EqualFold(t.name, "pi") {
		return math.Pi, nil
	}
	return 0, &UnknownNameError{Name: t.name, Offset: t.offset}
}
