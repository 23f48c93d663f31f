package lines

import (
	"bytes"
	"context"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// mostWarmed bounds the children that are started before the study is known to need them.
	mostWarmed = 8
	// shimBlockTime is a third of a lease. The child is idle between blocks.
	shimBlockTime = 33 * time.Millisecond
	// loadTime is how long a shim may take to load the user's code, under a shorter timeout.
	loadTime = time.Minute
)

// Each of these is the only key of a shim's line.
const (
	// readyKey says that the user's code is loaded. It answers no request.
	readyKey = "\x00ready"
	// failureKey says that a replication failed, and the shim lives on. Its value is the reason.
	failureKey = "\x00failure"
)

func says(fields []field, key string) bool { return len(fields) == 1 && string(fields[0].key) == key }

// blockTime is what a block should last. Answers that a shim holds back must not pass for a timeout.
func (p Program) blockTime() time.Duration {
	switch {
	case !p.Shim:
		return blockTime
	case p.Timeout.Limit > 0:
		return min(shimBlockTime, p.Timeout.Limit/4)
	}
	return shimBlockTime
}

// allowance is the timeout, or a longer one while a shim is loading.
func (s *session) allowance(timeout Timeout) Timeout {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.shim && !s.ready && timeout.Limit < loadTime {
		return Timeout{loadTime, "1m for loading its code"}
	}
	return timeout
}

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
