package runner_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// line is a model, and its own kernel, whose metric is slope times the index.
// It fails at one replication, and is missing at 2 and 3.
type line struct {
	slope float64
	width int
	fails uint64
}

func (line) Describe() engine.Description             { return engine.Description{} }
func (l line) NewKernel(random.Streams) engine.Kernel { return l }
func (l line) Width() int                             { return l.width }

func (l line) Run(_ context.Context, first uint64, out [][]float64) error {
	if len(out[0]) > l.width {
		return errors.New("the block is too wide")
	}
	for i := range out[0] {
		switch r := first + uint64(i); r {
		case l.fails:
			return &engine.ReplicationError{Replication: r, Err: errBroken}
		case 2:
			out[0][i] = math.NaN()
		case 3:
			out[0][i] = math.Inf(1)
		default:
			out[0][i] = l.slope * float64(r)
		}
	}
	return nil
}

func paired(point, baseline line, skip bool, high float64) *runner.Runner {
	return runner.New(runner.Job{
		Model: point, Sketched: make([]bool, 2), SkipFailures: skip, Deltas: []runner.Delta{{}},
		Baseline: &runner.Job{Model: baseline, Sketched: make([]bool, 1)},
		Bounds:   []runner.Bounds{{Name: "x", High: 200}, {Metric: 1, Name: "x.delta", High: high}},
	})
}

func TestLowestFailureOfPointBaselineAndBounds(t *testing.T) {
	for _, c := range []struct {
		point, baseline uint64
		skip            bool
		high            float64
		at              uint64
		want            string
	}{
		{20, 21, false, 999, 20, "20: broken"},
		{21, 20, false, 999, 20, "the baseline failed: broken"},
		{22, 23, false, 40, 21, `"x.delta" is 42, outside its bounds [0, 40]`},
		{21, 22, true, 40, 23, `"x.delta" is 46`},
		{5, 6, true, 999, 67, `"x" is 201`},
	} {
		for _, widths := range [][2]int{{1, 64}, {64, 7}, {128, 128}} {
			r := paired(line{3, widths[0], c.point}, line{1, widths[1], c.baseline}, c.skip, c.high)
			got := r.Run(t.Context(), 0, 100, nil)
			_, replayed := r.Replay(t.Context(), c.at, nil)
			if got.Count != c.at || got.Failure == nil || replayed == nil ||
				!strings.Contains(got.Failure.Error(), c.want) || replayed.Error() != got.Failure.Error() {
				t.Errorf("%+v at widths %v: did %d, then %v; replayed as %v", c, widths, got.Count, got.Failure, replayed)
			}
		}
	}
}

func TestASkippedSideLeavesTheRowMissing(t *testing.T) {
	r := paired(line{3, 16, 5}, line{1, 4, 9}, true, 999)
	r.Keep = 40
	got := r.Run(t.Context(), 0, 20, nil)
	for i := range 20 {
		x, delta := got.Values[2*i], got.Values[2*i+1]
		missing := i == 2 || i == 3 || i == 5 || i == 9
		if math.IsNaN(delta) != missing || !missing && delta != float64(2*i) || i == 9 && !math.IsNaN(x) {
			t.Errorf("replication %d: got %v and the delta %v", i, x, delta)
		}
	}
}
