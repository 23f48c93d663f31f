package spec

import (
	"slices"
	"sync/atomic"
)

// An Observer is told what a parser accepts, whatever the study holds. It lets
// a test hold a description of the study file, such as its schema, to the parser.
type Observer struct {
	// Keys gets the known keys of each call to Fields, and Keywords the choices
	// of each call to Keyword. Both run on the caller's goroutine.
	Keys, Keywords func(words []string)
}

var observer atomic.Pointer[Observer]

// Observe sets the process's one observer. Nil removes it.
func Observe(o *Observer) { observer.Store(o) }

// The observer gets a copy, so that the callers' lists can stay on the stack.

func observeKeys(known []string) {
	if o := observer.Load(); o != nil {
		o.Keys(slices.Clone(known))
	}
}

func observeKeywords(choices []string) {
	if o := observer.Load(); o != nil {
		o.Keywords(slices.Clone(choices))
	}
}
