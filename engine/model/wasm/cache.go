package wasm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/tetratelabs/wazero"
	wasi "github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

// A module is the content of a file whose outline has been checked.
type module struct {
	data          []byte
	hash          [sha256.Size]byte
	initialMemory uint64
}

// A program is a module's machine code, in a runtime of its own.
type program struct {
	hash  [sha256.Size]byte
	size  int
	users int // guarded by the cache; the compiler counts as one
	// expires is when to try again a module that was over the caps. It is guarded by the cache.
	expires time.Time

	ready   chan struct{} // closed once the fields below are set
	runtime wazero.Runtime
	files   wazero.CompilationCache
	code    wazero.CompiledModule
	err     error
}

// A cache compiles each module once. Its bounds are on the programs that nothing
// is using: their number, and the total size of their modules.
type cache struct {
	maxPrograms, maxBytes int

	mu       sync.Mutex
	programs []*program // the last released is last
}

// retryFactor times as long as a vain try at compiling took passes before the next.
const retryFactor = 10

var compiled = &cache{maxPrograms: 8, maxBytes: 2 * maxModuleBytes}

// acquire returns m's program, which the caller releases. Compiling outlasts a
// caller that gives up, as others may be waiting for it.
func (c *cache) acquire(ctx context.Context, m *module) (*program, error) {
	p := c.find(m)
	var err error
	select {
	case <-p.ready:
		err = p.err
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		c.release(p)
		return nil, err
	}
	return p, nil
}

func (c *cache) find(m *module) *program {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range c.programs {
		if p.hash == m.hash && (p.expires.IsZero() || time.Now().Before(p.expires)) {
			p.users++
			return p
		}
	}
	p := &program{hash: m.hash, size: len(m.data), users: 2, ready: make(chan struct{})}
	c.programs = append(c.programs, p)
	go func() {
		begun := time.Now()
		p.err = p.compile(context.Background(), m.data)
		if errors.Is(p.err, errUncompiled) {
			c.mu.Lock()
			p.expires = time.Now().Add(max(retryFactor*time.Since(begun), time.Minute))
			c.mu.Unlock()
		}
		c.release(p)
		close(p.ready)
	}()
	return p
}

// release gives up one use of p, and frees the unused programs that are over the bounds.
func (c *cache) release(p *program) {
	c.mu.Lock()
	defer c.mu.Unlock()
	p.users--
	c.programs = append(slices.DeleteFunc(c.programs, func(q *program) bool { return q == p }), p)
	count, size := 0, 0
	for i := len(c.programs) - 1; i >= 0; i-- {
		q := c.programs[i]
		if q.users > 0 {
			continue
		}
		count, size = count+1, size+q.size
		if count > c.maxPrograms || size > c.maxBytes {
			q.close()
			c.programs = slices.Delete(c.programs, i, i+1)
		}
	}
}

// close frees the program's code. It has no open files to fail on.
func (p *program) close() {
	if p.runtime != nil {
		_ = p.runtime.Close(context.Background())
	}
	if p.files != nil {
		_ = p.files.Close(context.Background())
	}
}

func (p *program) compile(ctx context.Context, data []byte) (err error) {
	defer survive(&err)
	// With no folder, the compiler only shows that it is safe to compile the module here.
	folder, _ := os.MkdirTemp("", "croupier-wasm-")
	defer func() { _ = os.RemoveAll(folder) }()
	if data, err = confine(data); err == nil {
		if err := compileApart(data, folder, capsFor(len(data))); err != nil {
			return err
		}
		err = p.load(ctx, data, folder)
	}
	if err != nil {
		return fmt.Errorf("the module cannot be compiled: %s", firstLine(err))
	}
	host, err := wasi.NewBuilder(p.runtime).Compile(ctx)
	if err != nil {
		return err
	}
	if err := checkInterface(p.code, host); err != nil {
		return err
	}
	_, err = p.runtime.InstantiateModule(ctx, host, wazero.NewModuleConfig())
	return err
}

// checkInterface gives an error unless code is a WASI command that needs nothing but host.
func checkInterface(code, host wazero.CompiledModule) error {
	offered := host.ExportedFunctions()
	for _, f := range code.ImportedFunctions() {
		if from, name, _ := f.Import(); from != wasi.ModuleName || offered[name] == nil {
			return fmt.Errorf("the module imports %.100q, which is not part of WASI preview 1: build it for that target alone", from+"."+name)
		}
	}
	if start := code.ExportedFunctions()["_start"]; start == nil || len(start.ParamTypes()) > 0 {
		return errors.New("the module exports no _start function without parameters: build it as a program with a main function, not as a library")
	}
	return nil
}

// survive, when deferred, turns a panic that a module provokes in wazero into an error.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the WebAssembly runtime failed on the module: %v", cause)
	}
}
