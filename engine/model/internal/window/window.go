// Package window reads warmup: auto, for the kinds that have it.
package window

import (
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Auto reports whether a model asks for its warm-up and horizon to be found. It
// refuses steady_state: false, and any of the keys that would end the run.
func Auto(f spec.Fields, scope *spec.Scope, ends ...string) (bool, error) {
	if !f.Has("warmup") {
		return false, nil
	}
	word := f.Get("warmup").Raw()
	if _, isParam := scope.Param(word); isParam || !strings.EqualFold(word, "auto") {
		return false, nil
	}
	for _, key := range ends {
		if f.Has(key) {
			return false, f.Key(key).Errorf("%s cannot go with warmup: auto, which chooses the length of the run too", key).
				Hint("remove %s, or give warmup a time", key)
		}
	}
	steady, err := f.Get("steady_state").Or(1).Bool(scope)
	if err == nil && !steady {
		err = f.Key("steady_state").Errorf("steady_state: false cannot go with warmup: auto, which seeks a steady state").
			Hint("remove steady_state, or replace warmup by the period's horizon")
	}
	return err == nil, err
}
