package wasm

import (
	"context"
	"errors"
	"fmt"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/memory"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// spareBytes is for the process itself, beside its instances.
const spareBytes = 64 * mib

// A model is a module under a cap on its memory. It is an engine.Admitter.
type model struct {
	engine.Model
	engine.Prober
	module   *module
	maxBytes uint64
}

// Admit compiles the module, if there is room for its instances. A module that
// is at fault on any machine is admitted, so that its replications fail.
func (m model) Admit(ctx context.Context, threads int) error {
	if err := checkRoom(m.maxBytes, threads); err != nil {
		return err
	}
	p, err := compiled.acquire(ctx, m.module)
	if err == nil {
		compiled.release(p)
	}
	if errors.Is(err, errUncompiled) {
		return err
	}
	return ctx.Err()
}

// checkRoom gives an error unless every thread's instance can grow to its cap.
func checkRoom(each uint64, threads int) error {
	limit, name := memory.Limit()
	room := limit - min(limit, spareBytes)
	fitting := room / each
	if fitting >= uint64(threads) {
		return nil
	}
	remedy := "lower the model's memory"
	if fitting > 0 {
		remedy += fmt.Sprintf(", use --threads %d", fitting)
	}
	return fmt.Errorf("the wasm model may take %.6g MiB of memory on each thread, and %s of %d MiB leaves %d MiB for %s; %s, or allow more memory",
		float64(each)/mib, name, limit/mib, room/mib, words.Count(threads, "thread"), remedy)
}
