package wasm

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tetratelabs/wazero"

	"github.com/croupier-sim/croupier/engine"
)

func TestBuildRefuses(t *testing.T) {
	good := assemble("", nil)
	for _, c := range []struct {
		data       []byte
		keys, want string
	}{
		{nil, "", "not a WebAssembly module"},
		{[]byte("\x7fELF and so on"), "", "not a WebAssembly module"},
		{[]byte("\x00asm\x0d\x00\x01\x00"), "", "component"},
		{good[:len(good)-1], "", "cut short"},
		{assemble("", map[byte]string{1: "\xff\xff\xff\xff\x0f"}), "", "damaged"},
		{assemble("", map[byte]string{5: "\x01\x00\x20"}), "memory: 1", "starts with 2 MiB"},
		{good, "memory: 4096", "2048"},
		{good, "memory: 0", "memory"},
		{good, "memory: 3 GiB", "2048"},
		{good, "timeout: 0", "timeout"},
		{good, "timeout: 25h", "24h at most"},
		{good, "files: [a]", "files"},
	} {
		_, err := load(c.data, c.keys, "")
		wantError(t, err, "study.yaml:1:", c.want)
	}
}

func TestBuildCompilesNothing(t *testing.T) {
	data := assemble(strings.Repeat("\x01", 99), nil)
	mustLoad(t, data, "memory: 64 MiB", "").Describe()
	compiled.mu.Lock()
	defer compiled.mu.Unlock()
	if slices.ContainsFunc(compiled.programs, func(p *program) bool { return p.hash == sha256.Sum256(data) }) {
		t.Error("the module was compiled")
	}
}

func TestFaultyModulesFailClearly(t *testing.T) {
	for name, c := range map[string]struct {
		data       []byte
		keys, want string
	}{
		"loop":           {assemble(spin, nil), "timeout: 0.05", "timeout"},
		"recursion":      {assemble(recurse, nil), "timeout: 0.05", "timeout"},
		"start section":  {assemble(spin, map[byte]string{8: "\x00"}), "timeout: 0.05", "timeout"},
		"stack":          {assemble("\x10\x00", nil), "", "stack overflow"},
		"trap":           {assemble(unreachable, nil), "", "trapped: unreachable"},
		"no answer":      {assemble("", nil), "", "exit status 0"},
		"memory":         {assemble(growMemory, nil), "memory: 2", "more than 2 MiB"},
		"growing table":  {assemble(growTable, nil), "", "trapped: unreachable"},
		"large table":    {assemble("", map[byte]string{4: "\x01\x70\x00\x80\x80\x80\x01"}), "", "2097152 entries"},
		"many locals":    {assemble("", map[byte]string{10: "\x01" + sized("\x01\x80\x80\x80\x01\x7f\x0b")}), "", "local variables"},
		"invalid code":   {assemble("\x6a", nil), "", "cannot be compiled"},
		"no _start":      {assemble("", map[byte]string{7: ""}), "", "no _start"},
		"unknown import": {assemble("", map[byte]string{2: "\x01" + sized("env") + sized("f") + "\x00\x00"}), "", `imports "env.f"`},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := simulate(t, mustLoad(t, c.data, c.keys, ""), 1, 1)
			wantError(t, err, "replication 0", c.want)
		})
	}
}

func TestCancelInterruptsALoop(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, _, err := mustLoad(t, assemble(spin, nil), "timeout: 3600", "").(engine.Prober).Probe(ctx, streams, 0)
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestAnswersDoNotDependOnBlocks(t *testing.T) {
	m := inMood(t, "good", "")
	names, values, err := m.(engine.Prober).Probe(t.Context(), streams, 7)
	if err != nil || !slices.Equal(names, []string{"x"}) {
		t.Fatal(names, err)
	}
	want, err := simulate(t, m, 200, 1)
	if err != nil || want[7] != values[0] || want[7] == want[8] {
		t.Fatal(want, values, err)
	}
	for _, block := range []int{7, 200} {
		if got, err := simulate(t, m, 200, block); err != nil || !slices.Equal(got, want) {
			t.Errorf("blocks of %d gave %v, %v", block, got, err)
		}
	}
}

func TestAnInstanceServesTheNextPoint(t *testing.T) {
	if _, err := simulate(t, inMood(t, "good", "memory: 100"), 3, 1); err != nil {
		t.Fatal(err)
	}
	if served, err := simulate(t, inMood(t, "count", "memory: 100"), 1, 1); err != nil || served[0] < 4 {
		t.Error(served, err)
	}
}

func TestFailuresShowStandardError(t *testing.T) {
	for mood, want := range map[string][]string{
		"open": {"exit status 3", "open wasm.go"},
		"grow": {"more than 32 MiB"},
		"quit": {"replication 5", "exit status 0", "had enough"},
	} {
		_, err := simulate(t, inMood(t, mood, "memory: 32"), 10, 10)
		wantError(t, err, want...)
	}
}

func TestClockAndEntropyAreFake(t *testing.T) {
	var answers [][]float64
	// Different caps keep the two from sharing an instance.
	for _, keys := range []string{"memory: 101", "memory: 102"} {
		_, values, err := inMood(t, "pry", keys).(engine.Prober).Probe(t.Context(), streams, 0)
		if err != nil || !slices.Equal(values[:3], []float64{2000, 1, 0}) {
			t.Fatalf("the year, hours slept and variables are %v, %v", values, err)
		}
		answers = append(answers, values)
	}
	if !slices.Equal(answers[0], answers[1]) {
		t.Error(answers)
	}
}

func TestCacheFreesOnlyWhatIsUnused(t *testing.T) {
	for _, c := range []*cache{{maxPrograms: 1, maxBytes: 1 << 20}, {maxPrograms: 9, maxBytes: 100}} {
		acquire := func(nops int) *program {
			data := assemble(strings.Repeat("\x01", nops), nil)
			p, err := c.acquire(t.Context(), &module{data: data, hash: sha256.Sum256(data)})
			if err != nil {
				t.Fatal(err)
			}
			return p
		}
		held, old, recent := acquire(0), acquire(1), acquire(2)
		c.release(old)
		c.release(recent)
		if acquire(0) != held || acquire(2) != recent || acquire(1) == old {
			t.Error("the wrong programs were kept")
		}
		for p, freed := range map[*program]bool{held: false, old: true, recent: false} {
			if _, err := p.runtime.InstantiateModule(t.Context(), p.code, wazero.NewModuleConfig()); (err != nil) != freed {
				t.Errorf("freed should be %t, but starting gave %v", freed, err)
			}
		}
	}
}
