package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A learner gives x, its replication times step plus its runs so far times drift.
// It fails below the replication from, and gives a late key in replication 7.
type learner struct {
	learnt            []string
	from, step, drift float64
	late              []string
}

var learnerRuns atomic.Int64

func init() {
	engine.Register(engine.Kind{Name: "learner", Learns: true, Build: func(_ *spec.Node, s *spec.Scope) (engine.Model, error) {
		var l learner
		l.learnt, _ = s.Learnt()
		l.from, _ = s.Lookup("from")
		l.step, _ = s.Lookup("step")
		l.drift, _ = s.Lookup("drift")
		return l, nil
	}})
}

func (l learner) Describe() (d engine.Description) {
	for _, name := range l.learnt {
		d.Metrics = append(d.Metrics, engine.Metric{Name: name, Headline: true})
	}
	return d
}

func (l learner) Probe(_ context.Context, _ random.Streams, replication uint64) ([]string, []float64, error) {
	runs := learnerRuns.Add(1)
	if float64(replication) < l.from {
		return nil, nil, errors.New("too early")
	}
	return []string{"x"}, []float64{math.FMA(float64(replication), l.step, float64(float64(runs)*l.drift))}, nil
}

func (l learner) NewKernel(random.Streams) engine.Kernel { return &l }
func (*learner) Width() int                              { return 1 }

func (l *learner) Run(ctx context.Context, first uint64, out [][]float64) error {
	_, values, err := l.Probe(ctx, random.Streams{}, first)
	if err != nil {
		return err
	}
	if out[0][0] = values[0]; first == 7 {
		l.late = []string{"late"}
	}
	return nil
}

func (l *learner) Ignored() (keys []string) {
	keys, l.late = l.late, nil
	return keys
}

const learning = "params: {from: 0, step: 1, drift: 0}\nmodel: {kind: learner}\nreplications: 10\n"

func TestLearningRunsNothingTwice(t *testing.T) {
	for _, c := range []struct {
		more       string
		code, runs int
		words      []string
	}{
		{"derive: {y: 2*x}", exitDone, 10, []string{`"mean":4.5,`, `"mean":9,`, `"ignored_key"`, "late"}},
		{"sweep: {from: [3]}\non_error: skip", exitDone, 3*3 + 7, []string{`"mean":6,`, `"missing":3,`, "maybiasthemean"}},
		{"sweep: {from: [1, 0]}", exitFailed, 3 + 10, []string{`"state":"failed"`, `"mean":4.5,`, "--point0--replication0"}},
		{"sweep: {from: [1, 2]}\nderive: {y: x}\nbest: {minimize: y}", exitFailed, 3 + 3, []string{"tooearly", "--point1--replication0"}},
		{"sweep: {from: [99]}\non_error: skip", exitFailed, 3 * 10, []string{"tooearly", "--point0--replication0"}},
		{"sweep: {drift: [0]}\ncompare: {baseline: {step: 3}}", exitDone, 2 * 10, []string{`"x.delta"`, `"mean":-9,`}},
	} {
		learnerRuns.Store(0)
		out := start(t, "run", writeStudy(t, learning+c.more), "--format", "json").exits(c.code).stdout.String()
		wantWords(t, strings.Join(strings.Fields(out), ""), c.words...)
		if got := learnerRuns.Load(); got != int64(c.runs) {
			t.Errorf("%q ran the simulator %d times, want %d", c.more, got, c.runs)
		}
	}
}

func TestAStudyThatNamesNoLearntMetricIsRefused(t *testing.T) {
	study := writeStudy(t, learning+"derive: {y: 2*z}\n")
	start(t, "run", study).exits(exitRefused, `"z"`)
	start(t, "run", study, "--samples", filepath.Join(t.TempDir(), "s.csv")).exits(exitRefused, `"z"`)
	start(t, "check", study).exits(exitRefused, `"z"`)
	start(t, "replay", study, "--replication", "2").exits(exitRefused, `"z"`)
}

func TestCheckTriesTheSimulator(t *testing.T) {
	study := writeStudy(t, learning)
	for set, want := range map[string]string{"step=1": "", "step=0": "ignores_seed", "drift=1": "not_repeatable"} {
		learnerRuns.Store(0)
		o := decode[outline](t, start(t, "check", study, "--set", set, "--format", "json").exits(exitDone).stdout.String())
		got := ""
		for _, w := range o.Warnings {
			got += w.Code
		}
		if got != want || learnerRuns.Load() != 3 || fmt.Sprint(o.Metrics) != "[x]" {
			t.Errorf("%s: got %+v after %d runs, want the warning %q", set, o, learnerRuns.Load(), want)
		}
	}
	start(t, "check", study, "--set", "from=1").exits(exitFailed, "too early", "croupier replay")
}

func TestReplayLearnsTheMetrics(t *testing.T) {
	study := writeStudy(t, learning+"sweep: {from: [2]}\nderive: {y: 100*x}\n")
	wantWords(t, start(t, "replay", study, "--replication", "4").exits(exitDone).stdout.String(), "400")
	start(t, "replay", study, "--replication", "1").exits(exitFailed, "too early")
}

func TestStateHoldsABoundStudy(t *testing.T) {
	study, state := writeStudy(t, learning), filepath.Join(t.TempDir(), "state")
	first := start(t, "run", study, "--state", state, "--format", "csv").exits(exitDone).stdout.String()
	samples := filepath.Join(t.TempDir(), "s.csv")
	if again := start(t, "run", study, "--state", state, "--format", "csv", "--samples", samples).exits(exitDone, "already ended").stdout.String(); again != first {
		t.Errorf("got %q, want %q", again, first)
	}
	wantWords(t, readFile(t, samples), "0,9,9")
}
