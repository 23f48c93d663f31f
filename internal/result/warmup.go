package result

import (
	"errors"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Window is the warm-up and horizon that warmup: auto chose for a point. While
// the search goes on, they are the next round's.
type Window struct {
	Warmup  float64 `json:"warmup"`
	Horizon float64 `json:"horizon"`
	// Steady says that the search has ended, and found a steady state.
	Steady bool `json:"steady"`
	// Rounds are the trials that led to it, in order. They are given only in a study of at most 200 points.
	Rounds []Round `json:"rounds,omitempty"`
}

// A Round is one trial of a window, by pilot replications that are then discarded.
type Round struct {
	Warmup  float64 `json:"warmup"`
	Horizon float64 `json:"horizon"`
	// Metric is the one in which the start showed most, so it may differ between rounds.
	Metric string `json:"metric"`
	// WarmupMean is its mean over the warm-up alone, and WindowMean that over the window.
	WarmupMean Number `json:"warmup_mean"`
	WindowMean Number `json:"window_mean"`
	// StandardError is that of their difference, paired by replication.
	StandardError Number `json:"standard_error"`
	// Agrees says that the start showed in no metric.
	Agrees bool `json:"agrees"`
	// Needed is how many replications the precision would need with this window. It is 0 under a fixed count.
	Needed uint64 `json:"needed,omitempty"`
}

// addWindow adds the window that a search has come to, and warns if it found no
// steady state. It comes before the metrics, whose warnings defer to that one.
func (p *Point) addWindow(search *pb.Search, w *pb.Window, metrics []*pb.Metric, detailed bool) error {
	if w == nil {
		return nil
	}
	known := func(metric uint32) bool { return uint64(metric) < uint64(len(metrics)) }
	if search == nil || !known(w.GetMetric()) || w.GetDoublings() > warmup.MostDoublings+1 ||
		slices.ContainsFunc(w.GetRounds(), func(r *pb.Round) bool { return !known(r.GetMetric()) }) {
		return errors.New("its window does not match the plan")
	}
	p.Window = &Window{Steady: w.GetState() == pb.WindowState_WINDOW_STATE_FOUND}
	p.Window.Warmup, p.Window.Horizon = warmup.Times(search, int(w.GetDoublings()))
	for i := 0; detailed && i < len(w.GetRounds()); i++ {
		r := w.GetRounds()[i]
		round := Round{
			Metric: metrics[r.GetMetric()].GetName(), Agrees: r.GetAgrees(), Needed: r.GetNeeded(),
			WarmupMean: Number(r.GetWarmupMean()), WindowMean: Number(r.GetWindowMean()), StandardError: Number(r.GetStandardError()),
		}
		round.Warmup, round.Horizon = warmup.Times(search, i)
		p.Window.Rounds = append(p.Window.Rounds, round)
	}
	switch name := metrics[w.GetMetric()].GetName(); w.GetState() {
	case pb.WindowState_WINDOW_STATE_GROWING:
		p.warn("unstable", name, "%s grows in step with the run, up to a horizon of %.6g, so there is no steady state and the results depend on that length; "+
			"lighten the load or bound the queue, or give a horizon in place of warmup: auto", name, p.Window.Horizon)
	case pb.WindowState_WINDOW_STATE_EXHAUSTED:
		p.warn("unstable", name, "%s had not settled by a horizon of %.6g, the longest that warmup: auto tries, so there may be no steady state "+
			"and the results depend on that length; look for a load near 1 or a total that grows with the run, or give warmup and horizon as times", name, p.Window.Horizon)
	}
	return nil
}

// steadyRemedy says what to do about a start that still shows.
func (p *Point) steadyRemedy() string {
	if p.Window != nil {
		return fmt.Sprintf("give warmup and horizon as times, well above the %.6g and %.6g that were chosen", p.Window.Warmup, p.Window.Horizon)
	}
	return "use warmup: auto in place of the horizon, or lengthen warmup and horizon" + periodRemedy
}
