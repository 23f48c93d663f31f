package wasm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/experimental"
	"github.com/tetratelabs/wazero/sys"

	"github.com/croupier-sim/croupier/engine/model/internal/lines"
)

// start starts an instance of m, which outlives ctx.
func (m *module) start(ctx context.Context, maxBytes uint64, stderr io.Writer) (lines.Child, error) {
	p, err := compiled.acquire(ctx, m)
	if err != nil {
		return lines.Child{}, err
	}
	life, cancel := context.WithCancel(context.Background())
	stdin, requests := io.Pipe()
	answers, stdout := io.Pipe()
	// Closing the pipes wakes an instance that is blocked on one. It never fails.
	kill := func() {
		cancel()
		_, _ = stdin.Close(), stdout.Close()
	}
	ended := make(chan error, 1)
	go func() {
		err := p.run(life, maxBytes, stdin, stdout, stderr)
		kill()
		compiled.release(p)
		ended <- err
	}()
	return lines.Child{Stdin: requests, Stdout: answers, Kill: kill, Wait: func() error { return <-ended }}, nil
}

// run runs one instance of p until it ends or ctx does, and says how it ended.
// Nil stands for exit status 0. A module configuration grants no files, sockets or
// environment unless asked, and its entropy is a fixed sequence.
func (p *program) run(ctx context.Context, maxBytes uint64, stdin io.Reader, stdout, stderr io.Writer) (err error) {
	defer survive(&err)
	var clock fakeClock
	config := wazero.NewModuleConfig().WithName("").WithArgs("model").
		WithStdin(stdin).WithStdout(stdout).WithStderr(stderr).
		WithWalltime(clock.wall, clockTick).WithNanotime(clock.read, clockTick).WithNanosleep(clock.sleep)
	// Growing in place keeps an instance within its cap, where a copy would need twice that.
	reserved, free := reserve(maxBytes)
	defer free()
	memory := &cappedMemory{limit: maxBytes, data: reserved}
	instance, err := p.runtime.InstantiateModule(experimental.WithMemoryAllocator(ctx, memory), p.code, config)
	if err == nil {
		_ = instance.Close(ctx) // it has no files to fail on
	}
	switch {
	case err == nil:
		return nil
	case memory.refused:
		return fmt.Errorf("%s, after it was refused more than %g MiB of memory: raise the model's memory if it needs more", describeEnding(err), float64(maxBytes)/mib)
	}
	return errors.New(describeEnding(err))
}

func describeEnding(err error) string {
	if exit, ok := errors.AsType[*sys.ExitError](err); ok {
		return fmt.Sprintf("exit status %d", exit.ExitCode())
	}
	if _, trap, ok := strings.Cut(firstLine(err), " failed: "); ok {
		return "the module trapped: " + strings.TrimPrefix(trap, "wasm error: ")
	}
	return "the module could not start: " + firstLine(err)
}

// firstLine returns the start of wazero's message, made safe to print: it may
// hold names that the module chose.
func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	quoted := strconv.Quote(fmt.Sprintf("%.300s", line))
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

// A cappedMemory is an instance's linear memory. Capping it here, not in the
// runtime, lets studies with different caps share compiled code.
type cappedMemory struct {
	limit   uint64
	data    []byte
	refused bool
}

func (m *cappedMemory) Allocate(_, _ uint64) experimental.LinearMemory { return m }

func (m *cappedMemory) Reallocate(size uint64) []byte {
	if size > m.limit {
		m.refused = true
		return nil
	}
	if m.data == nil || size > uint64(cap(m.data)) {
		m.data = append(make([]byte, 0, min(2*size, m.limit)), m.data...)
	}
	m.data = m.data[:size]
	return m.data
}

func (m *cappedMemory) Free() { m.data = nil }

const (
	clockTick  = 1000        // nanoseconds
	clockEpoch = 946_684_800 // the start of 2000, in Unix seconds
)

// A fakeClock counts nanoseconds. It moves only when it is read or slept on.
type fakeClock int64

func (c *fakeClock) read() int64 {
	*c += clockTick
	return int64(*c)
}

func (c *fakeClock) wall() (sec int64, nsec int32) {
	now := c.read()
	return clockEpoch + now/int64(time.Second), int32(now % int64(time.Second))
}

func (c *fakeClock) sleep(ns int64) {
	// A sleep for ever must not wrap the clock round.
	const horizon = 1 << 62
	*c += fakeClock(max(0, min(ns, horizon-int64(*c))))
}
