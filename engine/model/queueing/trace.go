package queueing

import (
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

func (r *reader) readTrace(s *system.Source, n *spec.Node) error {
	f, err := n.Fields(append([]string{"arrivals", "services", "arrival", "service", "time_unit"}, dataspec.Keys...)...)
	if err != nil {
		return err
	}
	if f.Has("file") {
		return r.readFileTrace(s, n, f)
	}
	for _, key := range []string{"arrival", "service"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s refers to a file's columns, but the trace has no file", key).Hint("add file, or list the times under %ss", key)
		}
	}
	for _, key := range append([]string{"time_unit"}, dataspec.Keys...) {
		if f.Has(key) {
			return f.Key(key).Errorf("%s says how to read a file, but the trace has none", key).Hint("add file, or remove %s", key)
		}
	}
	if s.Arrivals, err = r.times(f.Need("arrivals"), true); err != nil || !f.Has("services") {
		return err
	}
	if s.Services, err = r.times(f.Get("services"), false); err == nil && len(s.Services) != len(s.Arrivals) {
		return f.Key("services").Errorf("the trace has %s but %s", words.Count(len(s.Arrivals), "arrival"), words.Count(len(s.Services), "service")).
			Hint("give one service time for each arrival")
	}
	return err
}

// times reads a trace's list of instants, which are ordered, or of durations.
func (r *reader) times(n *spec.Node, ordered bool) ([]float64, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		return nil, n.Errorf("the trace lists no times").Hint("write it as {arrivals: [0, 1.5], services: [2, 1]}")
	}
	times := make([]float64, len(items))
	for i, item := range items {
		if times[i], err = item.NonNegative(r.scope); err != nil {
			return nil, err
		}
		if ordered && i > 0 && times[i] < times[i-1] {
			return nil, item.Errorf("the trace is out of order: arrival %d is at %v, after one at %v", i+1, times[i], times[i-1]).
				Hint("list the times of arrival, not the gaps, from the earliest on")
		}
	}
	return times, nil
}
