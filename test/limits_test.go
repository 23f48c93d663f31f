//go:build linux

package test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestSlowALimitIsNamedInLittleMemory(t *testing.T) {
	t.Parallel()
	const formula = "model: {kind: formula, inputs: {x: 1}, outputs: {y: x}}\n"
	sparse := filepath.Join(t.TempDir(), "sparse.csv")
	must(t, os.WriteFile(sparse, nil, 0o600))
	must(t, os.Truncate(sparse, 300<<20))
	long := filepath.Join(t.TempDir(), "long.csv")
	must(t, os.WriteFile(long, []byte("a\n"+strings.Repeat("1\n", 20e6)), 0o600))
	for name, c := range map[string]struct {
		study, says string
		code        int
	}{
		"size":       {formula + strings.Repeat("#", 5<<20), "--max-study-bytes", 2},
		"depth":      {formula + "params: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "--max-depth", 2},
		"data":       {formula + "points: {file: '" + sparse + "'}", "--max-data-bytes", 2},
		"rows":       {formula + "points: {file: '" + long + "'}", "--max-points", 2},
		"range":      {formula + "sweep: {a: {from: 0, to: 1e15, step: 1}}", "--max-points", 2},
		"latin":      {formula + "points: {latin: 1e9, ranges: {a: [0, 1]}}", "--max-points", 2},
		"population": {"model: {kind: queueing, horizon: 9, population: {a: 2e7}, stations: {a: {service: 1, next: a}}}", "--max-customers", 2},
		"events":     {"model: {kind: queueing, kendall: M/M/1, arrival_rate: 1, service_rate: 2, horizon: 1e15}", "--max-events", 1},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, "run", writeStudy(t, c.study), "--threads", "2", "--max-events", "1e6").exits(c.code)
			if said := p.output() + p.log(); !strings.Contains(said, c.says) {
				t.Errorf("%q does not name %s", said, c.says)
			}
			// Linux counts the peak in KiB.
			if peak := p.cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss >> 10; peak > 512 {
				t.Errorf("the peak was %d MiB", peak)
			}
		})
	}
}
