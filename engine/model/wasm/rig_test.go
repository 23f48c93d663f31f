package wasm

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

var streams = random.NewStreams(1, "")

// Instructions for the modules that the tests assemble.
const (
	spin        = "\x03\x40\x0c\x00\x0b"
	unreachable = "\x00"
	// growMemory adds pages until it is refused, then traps.
	growMemory = "\x03\x40\x41\x01\x40\x00\x41\x7f\x47\x0d\x00\x0b" + unreachable
	// growTable asks for 2²¹ entries, and traps if it is refused.
	growTable = "\xd0\x70\x41\x80\x80\x80\x01\xfc\x0f\x00\x41\x7f\x46\x04\x40" + unreachable + "\x0b"
	// recurse has no loop. It calls itself twice at each of 60 depths, counted in the global.
	recurse = "\x23\x00\x41\x3c\x48\x04\x40\x23\x00\x41\x01\x6a\x24\x00\x10\x00\x10\x00\x23\x00\x41\x01\x6b\x24\x00\x0b"
)

func sized(s string) string { return string(appendSized(nil, []byte(s))) }

// assemble returns a module with a table, a page of memory, a global and one
// function, _start. The changes replace sections by their id.
func assemble(instructions string, changes map[byte]string) []byte {
	sections := []string{
		1: "\x01\x60\x00\x00", 3: "\x01\x00", 4: "\x01\x70\x00\x00", 5: "\x01\x00\x01", 6: "\x01\x7f\x01\x41\x00\x0b",
		7: "\x01" + sized("_start") + "\x00\x00", 10: "\x01" + sized("\x00"+instructions+"\x0b"),
	}
	for id, body := range changes {
		sections[id] = body
	}
	data := []byte(header)
	for id, body := range sections {
		if body != "" {
			data = appendSized(append(data, byte(id)), []byte(body))
		}
	}
	return data
}

var buildMoods = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "moods")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "moods.wasm")
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, "./testdata/moods")
	build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	return os.ReadFile(path)
})

type oneFile []byte

func (f oneFile) Read(string) ([]byte, error) { return f, nil }

// load builds a model of the module, with further keys, whose one metric is x.
func load(data []byte, keys, mood string) (engine.Model, error) {
	node, err := spec.Parse("study.yaml", []byte("{kind: wasm, module: model.wasm, "+keys+"}"), limit.Default())
	if err != nil {
		return nil, err
	}
	scope := spec.NewScope(oneFile(data), limit.Default()).Learning([]string{"x"})
	return Kind.Build(node, scope.Binder([]string{"mood"})([]spec.Value{{Text: mood, IsText: true}}))
}

func mustLoad(t *testing.T, data []byte, keys, mood string) engine.Model {
	t.Helper()
	m, err := load(data, keys, mood)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func inMood(t *testing.T, mood, keys string) engine.Model {
	t.Helper()
	data, err := buildMoods()
	if err != nil {
		t.Fatal(err)
	}
	return mustLoad(t, data, keys, mood)
}

// simulate runs the first n replications on one kernel, in blocks of at most the given size.
func simulate(t *testing.T, m engine.Model, n, block int) ([]float64, error) {
	k := m.NewKernel(streams)
	if closer, ok := k.(io.Closer); ok {
		defer func() { _ = closer.Close() }()
	}
	x := make([]float64, n)
	for first := 0; first < n; {
		end := min(first+min(block, k.Width()), n)
		if err := k.Run(t.Context(), uint64(first), [][]float64{x[first:end]}); err != nil {
			return x, err
		}
		first = end
	}
	return x, nil
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want an error with %q", err, phrase)
		}
	}
}
