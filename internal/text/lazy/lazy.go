// Package lazy compiles patterns on first use, so that a command does not pay
// at start-up for those that it never matches.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles pattern once, and panics if it is wrong.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
