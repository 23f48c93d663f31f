package wasm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync"
	"syscall"
	"time"

	"github.com/tetratelabs/wazero"

	"github.com/croupier-sim/croupier/engine/model/internal/child"
	"github.com/croupier-sim/croupier/internal/memory"
)

// wazero cannot be stopped inside a function, and allocates what a module tells
// it to. So a module is compiled by a process that can be ended: this program,
// run again under this name with this variable set to its cap on memory.
const (
	compilerName   = "croupier-wasm-compiler"
	compilerMarker = "CROUPIER_WASM_COMPILER"
	// exitOverCap is the compiler's status when it has used up its memory.
	exitOverCap = 77
)

const (
	// Compiling may take compileTime, and compileTimePerMiB for each MiB of the module.
	compileTime, compileTimePerMiB = 30 * time.Second, 10 * time.Second
	maxCompileBytes                = 4096 * mib
	// weighEvery spaces the compiler's looks at its own memory.
	weighEvery = time.Millisecond
)

// errUncompiled marks a failure that another machine, or a later try, may not meet.
var errUncompiled = errors.New("the wasm module was not compiled")

// compilerTurn lets one compiler run at a time, since each may take half the memory.
var compilerTurn sync.Mutex

func init() {
	if len(os.Args) != 3 || os.Args[0] != compilerName {
		return
	}
	maxBytes, errBytes := strconv.ParseUint(os.Getenv(compilerMarker), 10, 63)
	size, errSize := strconv.ParseUint(os.Args[1], 10, 31)
	if errBytes == nil && errSize == nil {
		os.Exit(serveAsCompiler(size, os.Args[2], maxBytes))
	}
}

// serveAsCompiler compiles the module on standard input into folder, and returns
// the exit status. That is 0 for an invalid module too, whose error the parent
// can then safely meet for itself.
func serveAsCompiler(size uint64, folder string, maxBytes uint64) int {
	// A service manager signals every process, and a draining worker still wants its code.
	signal.Ignore(syscall.SIGINT, syscall.SIGTERM)
	// Where Linux must kill a process for memory, it should be this one.
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	debug.SetMemoryLimit(int64(maxBytes / 4 * 3))
	data := make([]byte, size)
	if _, err := io.ReadFull(os.Stdin, data); err != nil {
		return 1
	}
	status := make(chan int, 2)
	go func() {
		// The pipe closes however the parent ends.
		_, _ = io.Copy(io.Discard, os.Stdin)
		_ = os.RemoveAll(folder)
		status <- 1
	}()
	go func() {
		_ = new(program).load(context.Background(), data, folder)
		status <- 0
	}()
	for ticks := time.Tick(weighEvery); ; {
		var code int
		ended := false
		select {
		case code = <-status:
			ended = true
		case <-ticks:
		}
		// The last look keeps the parent from repeating one huge allocation. Sys
		// still counts one that has been collected and given back.
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		if stats.Sys > maxBytes {
			return exitOverCap
		}
		if ended {
			return code
		}
	}
}

// compileCaps bound the compiling of one module.
type compileCaps struct {
	time  time.Duration
	bytes uint64
}

func capsFor(moduleBytes int) compileCaps {
	limit, _ := memory.Limit()
	return compileCaps{compileTime + time.Duration(moduleBytes/mib)*compileTimePerMiB, min(limit/2, maxCompileBytes)}
}

// compileApart has another process compile a module within the caps. It leaves
// the code in folder, unless that is empty. Where there can be no such process,
// it does nothing.
func compileApart(data []byte, folder string, caps compileCaps) error {
	self, ok := child.Self()
	if !ok {
		return nil
	}
	compilerTurn.Lock()
	defer compilerTurn.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), caps.time)
	defer cancel()
	cmd := exec.CommandContext(ctx, self)
	cmd.Args = []string{compilerName, strconv.Itoa(len(data)), folder}
	// The second thread weighs the first.
	cmd.Env = append(os.Environ(), fmt.Sprintf("%s=%d", compilerMarker, caps.bytes), "GOMAXPROCS=2")
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return fmt.Errorf("%w, as the compiler's process could not start: %w", errUncompiled, err)
	}
	_, _ = stdin.Write(data) // If the compiler has ended, Wait says how.
	const remedy = "build it with optimisation, or split its largest functions"
	switch err := cmd.Wait(); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return fmt.Errorf("%w within the %v allowed for its size; %s", errUncompiled, caps.time, remedy)
	case cmd.ProcessState.ExitCode() == exitOverCap:
		return fmt.Errorf("%w within %d MiB of memory (half of what this process may use, and %d MiB at most); %s",
			errUncompiled, caps.bytes/mib, maxCompileBytes/mib, remedy)
	default:
		return fmt.Errorf("%w, as the compiler died (%w), most likely for lack of memory; %s", errUncompiled, err, remedy)
	}
}

// load gives p a runtime and the code of a confined module. It takes the code
// from folder if it is there, and else compiles it and leaves it there.
func (p *program) load(ctx context.Context, data []byte, folder string) (err error) {
	defer survive(&err)
	config := wazero.NewRuntimeConfig().WithCloseOnContextDone(true)
	if folder != "" {
		if p.files, err = wazero.NewCompilationCacheWithDir(folder); err == nil {
			config = config.WithCompilationCache(p.files)
		}
	}
	p.runtime = wazero.NewRuntimeWithConfig(ctx, config)
	p.code, err = p.runtime.CompileModule(ctx, data)
	if _, unwritten := errors.AsType[*os.PathError](err); unwritten && folder != "" {
		p.close()
		return p.load(ctx, data, "")
	}
	return err
}
