package vec

import "sync"

// idleBuffers holds the memory that Buffers have released.
var idleBuffers = sync.Pool{New: func() any { return new([]float64) }}

// A Buffer is memory that passes from one short-lived owner to the next, as
// from each point of a sweep to the one that follows. The zero value is ready.
type Buffer struct{ held *[]float64 }

// Zeros returns n zeros. They take the place of any that it returned before.
func (b *Buffer) Zeros(n int) []float64 {
	if b.held == nil {
		b.held = idleBuffers.Get().(*[]float64)
	}
	if cap(*b.held) < n {
		*b.held = make([]float64, n)
		return *b.held
	}
	values := (*b.held)[:n:n]
	clear(values)
	return values
}

// Release gives the memory up, so what Zeros returned must not be used again.
func (b *Buffer) Release() {
	if b.held != nil {
		idleBuffers.Put(b.held)
		b.held = nil
	}
}
