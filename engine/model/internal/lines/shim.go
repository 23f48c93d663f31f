package lines

import (
	"bytes"
	"context"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// mostWarmed bounds the children that are started before the study is known to need them.
const mostWarmed = 8

// Admit refuses nothing. While one thread learns the metrics, it has a shim's
// children for the other threads start too.
func (m *model) Admit(ctx context.Context, threads int) error {
	if m.program.Shim && !m.bound {
		children.warm(ctx, m.program, min(threads, mostWarmed))
	}
	return nil
}

// retrace asks again, one at a time, for the rows from done on. A shim that died
// may have held answers back, so only this tells which replication is to blame.
func (k *kernel) retrace(ctx context.Context, b *block, done int) (int, error) {
	for ; done < b.count; done++ {
		one := &block{first: b.first + uint64(done), count: 1, offset: done, seeds: b.seeds, take: b.take}
		if _, err := k.exchange(ctx, one); err != nil {
			return done, err
		}
	}
	return done, nil
}

// appendTyped appends a value as a shim is given it: a real number never looks
// like an integer, and true and false are not text.
func appendTyped(b []byte, value spec.Value) []byte {
	switch {
	case value.Notation == spec.Truth:
		return append(b, strings.ToLower(value.Text)...)
	case value.IsText:
		return appendText(b, value.Text)
	case value.Notation == spec.Real:
		return appendReal(b, value.Number)
	}
	return append(b, value.String()...)
}

func appendReal(b []byte, x float64) []byte {
	start := len(b)
	b = AppendValue(b, x)
	if bytes.ContainsAny(b[start:], ".e") {
		return b
	}
	return append(b, ".0"...)
}

// isReal reports whether an input's constant, or any of its listed values, is real.
func isReal(input *spec.Node, scope *spec.Scope) bool {
	values, _ := input.Get("values").List() // the inputs have been checked
	for _, n := range append([]*spec.Node{input, input.Get("value")}, values...) {
		if n.IsReal(scope) {
			return true
		}
	}
	return false
}
