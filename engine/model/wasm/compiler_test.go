package wasm

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/engine"
)

// manyLocals returns a module of 8 bytes a function, each of which has 50,000 local variables.
func manyLocals(functions int) []byte {
	count := string(binary.AppendUvarint(nil, uint64(functions)))
	return assemble("", map[byte]string{
		3:  count + strings.Repeat("\x00", functions),
		10: count + strings.Repeat(sized("\x01\xd0\x86\x03\x7f\x0b"), functions),
	})
}

func limitMemory(t *testing.T, bytes int64) {
	before := debug.SetMemoryLimit(bytes)
	t.Cleanup(func() { debug.SetMemoryLimit(before) })
}

func TestAdmitCountsEveryThread(t *testing.T) {
	limitMemory(t, spareBytes+900*mib)
	m := mustLoad(t, assemble("", nil), "memory: 300", "").(engine.Admitter)
	if err := m.Admit(t.Context(), 3); err != nil {
		t.Error(err)
	}
	wantError(t, m.Admit(t.Context(), 4), "300 MiB", "900 MiB for 4 threads", "--threads 3")
}

func TestAdmitLeavesAnInvalidModuleToFail(t *testing.T) {
	if err := mustLoad(t, assemble("\x6a", nil), "memory: 1", "").(engine.Admitter).Admit(t.Context(), 1); err != nil {
		t.Error(err)
	}
}

func TestCompilingIsCapped(t *testing.T) {
	for name, c := range map[string]struct {
		data []byte
		caps compileCaps
		want string
	}{
		"time":            {manyLocals(2000), compileCaps{100 * time.Millisecond, maxCompileBytes}, "within the 100ms"},
		"growing memory":  {manyLocals(20_000), compileCaps{time.Minute, 48 * mib}, "within 48 MiB"},
		"one large claim": {assemble("", map[byte]string{1: "\x01\x60\xff\xff\xff\x7f"}), compileCaps{time.Minute, 48 * mib}, "within 48 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			err := compileApart(c.data, "", c.caps)
			if wantError(t, err, c.want); !errors.Is(err, errUncompiled) {
				t.Errorf("%v would fail a replication", err)
			}
		})
	}
}

func TestAModuleOverTheCapsIsDeclinedAndTriedAgainLater(t *testing.T) {
	limitMemory(t, 96*mib)
	m := mustLoad(t, manyLocals(20_001), "memory: 1", "").(model)
	wantError(t, m.Admit(t.Context(), 1), "not compiled within 48 MiB")
	first, again := compiled.find(m.module), compiled.find(m.module)
	compiled.mu.Lock()
	first.expires = time.Now().Add(-time.Second)
	compiled.mu.Unlock()
	later := compiled.find(m.module)
	<-later.ready
	if again != first || later == first {
		t.Error("a failure should be kept for a while, and no longer")
	}
	for _, p := range []*program{first, again, later} {
		compiled.release(p)
	}
}

func TestTheCompilersCodeIsUsed(t *testing.T) {
	data, folder := assemble("", nil), t.TempDir()
	if err := compileApart(data, folder, capsFor(len(data))); err != nil {
		t.Fatal(err)
	}
	list := func() fs.FileInfo {
		paths, _ := filepath.Glob(filepath.Join(folder, "*", "*"))
		if len(paths) != 1 {
			t.Fatalf("the folder holds %v", paths)
		}
		info, err := os.Stat(paths[0])
		if err != nil {
			t.Fatal(err)
		}
		return info
	}
	left, p := list(), new(program)
	defer p.close()
	if err := p.load(t.Context(), data, folder); err != nil || !os.SameFile(left, list()) {
		t.Errorf("the module was compiled again, with the error %v", err)
	}
}

func TestCompilingNeedsNoTemporaryFolderAndLeavesNone(t *testing.T) {
	root := t.TempDir()
	for _, folder := range []string{root, filepath.Join(root, "absent")} {
		t.Setenv("TMPDIR", folder)
		data := assemble("", nil)
		if _, err := new(cache).acquire(t.Context(), &module{data: data, hash: sha256.Sum256(data)}); err != nil {
			t.Error(err)
		}
		if left, err := os.ReadDir(root); err != nil || len(left) > 0 {
			t.Error(left, err)
		}
	}
}
