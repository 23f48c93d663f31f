package spec

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

// Files gives the content of the files that a study names.
type Files interface {
	// Read takes the path as the study gives it. Callers do not change the bytes.
	Read(path string) ([]byte, error)
}

// A Value is a parameter's value: a number, or else text.
type Value struct {
	Number float64
	Text   string
	IsText bool
	// Digits spells a whole number that Number would print with other digits, such
	// as a long identifier. Arithmetic uses Number, and all else Digits.
	Digits string
	// Notation takes no part in String, or in arithmetic.
	Notation Notation
}

// String gives the value as ${name} puts it into text.
func (v Value) String() string {
	if v.IsText {
		return v.Text
	}
	if v.Digits != "" {
		return v.Digits
	}
	return FormatNumber(v.Number)
}

// Written returns the value x, which was read from text. It keeps the digits of
// a whole number that the shortest decimal for x would change.
func Written(x float64, text string) Value {
	v := Value{Number: x}
	if math.Abs(x) < MaxWhole || math.IsInf(x, 0) {
		return v
	}
	whole, ok := new(big.Int).SetString(strings.ReplaceAll(text, "_", ""), 10)
	if shortest, _ := new(big.Rat).SetString(FormatNumber(x)); ok && shortest.Num().Cmp(whole) != 0 {
		v.Digits = whole.String()
	}
	return v
}

// FormatNumber writes the shortest decimal that reads back as x, with an
// exponent only when x is very large or very small.
func FormatNumber(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// A Scope is what a node is read against: one point's parameters, and the
// study's files, limits and cache.
type Scope struct {
	Files  Files
	Limits limit.Limits

	memo, notes, parts *sync.Map
	carried            any
	listener           func(any)
	learnt             []string
	bound              bool
	// names hide those of outer. index maps them to values when they are many.
	names  []string
	values []Value
	index  map[string]int
	outer  *Scope
}

// NewScope returns a scope with no parameters and an empty cache. With nil
// files, no file can be read.
func NewScope(files Files, limits limit.Limits) *Scope {
	return &Scope{Files: files, Limits: limits, memo: new(sync.Map), notes: new(sync.Map), parts: new(sync.Map)}
}

// With returns s with one more number, which hides a parameter of that name.
func (s *Scope) With(name string, value float64) *Scope {
	return s.bind([]string{name}, []Value{{Number: value}}, nil)
}

// Binder returns a function that adds the named parameters to s, given their
// values in the same order. The scopes keep the slices, and share one index.
func (s *Scope) Binder(names []string) func(values []Value) *Scope {
	index := make(map[string]int, len(names))
	for i, name := range names {
		index[name] = i
	}
	return func(values []Value) *Scope { return s.bind(names, values, index) }
}

func (s *Scope) bind(names []string, values []Value, index map[string]int) *Scope {
	inner := *s
	inner.names, inner.values, inner.index, inner.outer = names, values, index, s
	return &inner
}

// Carrying returns s with a value that every scope made from it carries too.
// It lets whoever builds a point hear from the readers that its model calls.
func (s *Scope) Carrying(value any) *Scope {
	c := *s
	c.carried = value
	return &c
}

// Carried returns the value given to Carrying, or nil.
func (s *Scope) Carried() any { return s.carried }

// Listening returns s with a function that hears what is told to it, or to any
// scope made from it.
func (s *Scope) Listening(hear func(fact any)) *Scope {
	c := *s
	c.listener = hear
	return &c
}

// Tell passes a fact to the function given to Listening, if there is one.
func (s *Scope) Tell(fact any) {
	if s.listener != nil {
		s.listener(fact)
	}
}

// A Note is a warning about the study as a whole.
type Note struct{ Code, Message string }

// Note keeps a note. Repeats count once.
func (s *Scope) Note(code, message string) { s.notes.LoadOrStore(Note{code, message}, nil) }

// Notes returns the study's notes so far, in order of message.
func (s *Scope) Notes() (notes []Note) {
	for note := range s.notes.Range {
		notes = append(notes, note.(Note))
	}
	slices.SortFunc(notes, func(a, b Note) int { return cmp.Compare(a.Message, b.Message) })
	return notes
}

// Require records that a part of the engine, as package revision names it, bears on
// the study. Only workers that have that part's numbers are then dealt the study.
func (s *Scope) Require(part string) { s.parts.LoadOrStore(part, nil) }

// Required returns the parts given to Require so far, in no order.
func (s *Scope) Required() (parts []string) {
	for part := range s.parts.Range {
		parts = append(parts, part.(string))
	}
	return parts
}

// Param returns the value of a parameter.
func (s *Scope) Param(name string) (Value, bool) {
	for ; s != nil; s = s.outer {
		if i, ok := s.index[name]; ok {
			return s.values[i], true
		}
		if s.index == nil && len(s.names) > 0 && s.names[0] == name {
			return s.values[0], true
		}
	}
	return Value{}, false
}

// Lookup returns the value of a parameter that is a number.
func (s *Scope) Lookup(name string) (float64, bool) {
	v, ok := s.Param(name)
	return v.Number, ok && !v.IsText
}

// Names returns the names of the parameters.
func (s *Scope) Names() []string {
	if s == nil {
		return nil
	}
	return slices.Concat(s.outer.Names(), s.names)
}

// Memo returns compute's answer, which is worked out once for each key and kept
// as long as the study. Give the key a type of your own, and put in it all that
// the answer depends on.
func Memo[K comparable, T any](s *Scope, key K, compute func() (T, error)) (T, error) {
	entry, ok := s.memo.Load(key)
	if !ok {
		entry, _ = s.memo.LoadOrStore(key, sync.OnceValues(compute))
	}
	return entry.(func() (T, error))()
}

// Learning returns s with the names of the metrics that were learnt by running
// the model. Every scope made from it has them too.
func (s *Scope) Learning(metrics []string) *Scope {
	c := *s
	c.learnt, c.bound = metrics, true
	return &c
}

// Learnt returns the names given to Learning, and whether it was called.
func (s *Scope) Learnt() ([]string, bool) { return s.learnt, s.bound }
