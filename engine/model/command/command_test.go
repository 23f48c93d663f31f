package command

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

var (
	streams = random.NewStreams(1, "")
	metrics = []string{"x", "seed", "pid"}
)

// oneTree is a study's folder with one file in it.
type oneTree struct{ spec.Files }

func (oneTree) Tree(path string) ([]spec.File, error) {
	return []spec.File{{Path: path + "/answer", Data: []byte(`{"x": 77}`)}}, nil
}

func parse(t testing.TB, keys, mood string) (*spec.Node, *spec.Scope) {
	t.Helper()
	node, err := spec.Parse("study.yaml", []byte("{kind: command, "+keys+"}"), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	bind := spec.NewScope(oneTree{}, limit.Default()).Learning(metrics).Binder([]string{"self", "mood", "size"})
	return node, bind([]spec.Value{{Text: self, IsText: true}, {Text: mood, IsText: true}, {Number: 0.25}})
}

func load(t testing.TB, keys, mood string) engine.Model {
	t.Helper()
	m, err := build(parse(t, keys, mood))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const (
	onceKeys  = `run: ["{self}", once, "{mood}", "{replication}", "{seed}"], `
	linesKeys = `run: ["{self}", lines], protocol: lines, `
)

func inBothProtocols(t *testing.T, f func(t *testing.T, keys string)) {
	t.Run("once", func(t *testing.T) { f(t, onceKeys) })
	t.Run("lines", func(t *testing.T) { f(t, linesKeys) })
}

func run(ctx context.Context, k engine.Kernel, first uint64, count int) ([][]float64, error) {
	out := [][]float64{make([]float64, count), make([]float64, count), make([]float64, count)}
	return out, k.Run(ctx, first, out)
}

func mustRun(t *testing.T, k engine.Kernel, first uint64, count int) [][]float64 {
	t.Helper()
	out, err := run(t.Context(), k, first, count)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want an error with %q", err, phrase)
		}
	}
}

func TestArguments(t *testing.T) {
	node, scope := parse(t, `run: [p, "{seed}-{replication}", "{mood}", "${mood}${ size }", '{"n":{size}}', "{print $1}", "$${size}", "", 010]`, "a {seed} ${size}")
	args, err := readArguments(spec.Fields{Node: node}, scope, lines.Inputs{}, true)
	want := []string{"p", "9-4", "a {seed} ${size}", "a {seed} ${size}0.25", `{"n":0.25}`, "{print $1}", "${size}", "", "010"}
	if got := args.expand(lines.Replication{Index: 4, Seed: 9}); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		`timeout: 1`:                          "run",
		`run: python3 model.py`:               "must be a list",
		`run: []`:                             "no program",
		`run: [""]`:                           "no program",
		`run: [p, {seed}]`:                    "in quotes",
		`run: [p, "${sise}"]`:                 "size",
		`run: [p, "${"]`:                      "never closed",
		`run: [p, "\0"]`:                      "NUL",
		`run: [p, "{seed}"], protocol: lines`: "each request",
		`run: [p], protocol: line`:            "lines",
		`run: [p], timeout: soon`:             "200ms",
		`run: [p], timeout: 0`:                "above 0",
		`run: [p], timeout: -1s`:              "above 0",
		`run: [p], timeout: 1e30`:             "out of range",
		`run: [p], files: [../x]`:             "inside the study's folder",
	} {
		_, err := build(parse(t, keys, ""))
		wantError(t, err, "study.yaml:1:", want)
	}
}

func TestProtocolsAndProbesAgree(t *testing.T) {
	want := mustRun(t, load(t, linesKeys, "").NewKernel(streams), 0, 8)
	inBothProtocols(t, func(t *testing.T, keys string) {
		m := load(t, keys, "chatty")
		if got := mustRun(t, m.NewKernel(streams), 4, 3); !slices.Equal(got[0], []float64{4, 5, 6}) || !slices.Equal(got[1], want[1][4:7]) {
			t.Errorf("got %v, want part of %v", got, want)
		}
		names, values, err := m.(engine.Prober).Probe(t.Context(), streams, 2)
		if err != nil || !slices.Equal(names, metrics) || values[1] != want[1][2] {
			t.Error(names, values, err)
		}
	})
}

func TestAFailureIsTheReplicationsOwn(t *testing.T) {
	for _, c := range []struct {
		keys, mood string
		want       []string
	}{
		{onceKeys, "crash", []string{"exit status 3", "out of luck"}},
		{linesKeys, "crash", []string{"exit status 3", "out of luck"}},
		{onceKeys, "result then crash", []string{"exit status 3"}},
		{onceKeys, "quit", []string{"no JSON object", "{'x': 1}"}},
		{linesKeys, "quit", []string{"exit status 0", "{'x': 1}"}},
		{onceKeys + "timeout: 1000ms", "hang", []string{"timeout of 1000ms"}},
		{linesKeys + "timeout: 1", "hang", []string{"timeout of 1s"}},
		{onceKeys, "flood", []string{"1 GiB"}},
		{linesKeys, "flood", []string{"1 GiB"}},
	} {
		t.Run(c.mood, func(t *testing.T) {
			k := load(t, c.keys, c.mood).NewKernel(streams)
			out, err := run(t.Context(), k, odd-2, 2000)
			wantError(t, err, append(c.want, fmt.Sprintf("replication %d:", odd))...)
			if after := mustRun(t, k, odd+1, 1); out[0][0] != odd-2 || out[0][1] != odd-1 || after[0][0] != odd+1 {
				t.Error(out[0][:2], after)
			}
		})
	}
}

func TestFailuresWithRemedies(t *testing.T) {
	for keys, want := range map[string]string{
		`run: [no-such-simulator]`:                               "not found",
		`run: [no-such-simulator], protocol: lines`:              "not found",
		`run: ["{self}", sleep], protocol: lines, timeout: 50ms`: "flush",
	} {
		_, err := run(t.Context(), load(t, keys, "").NewKernel(streams), 0, 1)
		wantError(t, err, "replication 0:", want)
	}
}

func TestAnsweringTwiceIsCaught(t *testing.T) {
	for _, count := range []int{1, 100} {
		_, err := run(t.Context(), load(t, linesKeys, "twice").NewKernel(streams), odd, count)
		wantError(t, err, "more answers")
	}
}

func TestOddAnswers(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, keys string) {
		k := load(t, keys, "late keys").NewKernel(streams)
		out := mustRun(t, k, odd, 1)
		if ignored := k.(engine.Ignorer).Ignored(); !math.IsNaN(out[0][0]) || !math.IsNaN(out[1][0]) || !slices.Equal(ignored, []string{"late"}) {
			t.Error(out, ignored)
		}
		if out := mustRun(t, load(t, keys+"files: data", "file").NewKernel(streams), odd, 1); out[0][0] != 77 {
			t.Error("the shipped file gave", out)
		}
		// Its files are its own, so that no other test borrows the child as it exits.
		if out := mustRun(t, load(t, keys+"files: own, timeout: 30s", "grandchild").NewKernel(streams), odd, 1); out[0][0] != odd {
			t.Error("with a grandchild on the pipe, it gave", out)
		}
	})
}

func TestCancel(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, keys string) {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if _, err := run(ctx, load(t, keys, "hang").NewKernel(streams), odd, 5000); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
	})
}

func TestSeedsRunOut(t *testing.T) {
	inBothProtocols(t, func(t *testing.T, keys string) {
		out, err := run(t.Context(), load(t, keys, "").NewKernel(streams), math.MaxInt32-1, 2)
		wantError(t, err, "replication 2147483647:", "distinct seeds")
		if out[0][0] != math.MaxInt32-1 {
			t.Error(out)
		}
	})
}

func TestOneChildServesTheProbeAndEveryPoint(t *testing.T) {
	_, values, err := load(t, linesKeys, "a").(engine.Prober).Probe(t.Context(), streams, 0)
	if err != nil {
		t.Fatal(err)
	}
	// The requests and the answers each overfill a pipe.
	out := mustRun(t, load(t, linesKeys, "b").NewKernel(streams), 0, 5000)
	for i, x := range out[0] {
		if x != float64(i) || out[2][i] != values[2] {
			t.Fatalf("row %d is replication %v from process %v, not %v", i, x, out[2][i], values[2])
		}
	}
}

func BenchmarkLines(b *testing.B) {
	k := load(b, `run: ["{self}", trivial], protocol: lines`, "").NewKernel(streams)
	for done := 0; done < b.N; {
		count := min(k.Width(), b.N-done)
		if _, err := run(b.Context(), k, uint64(done), count); err != nil {
			b.Fatal(err)
		}
		done += count
	}
}
