package ledger

import (
	"fmt"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/result/shard"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A span is the replications from first up to end, with their summaries.
type span struct {
	stage      warmup.Stage
	first, end uint64
	summaries  []*stats.Summary
	ignored    []string
	// reused counts those that came from earlier work.
	reused uint64
}

// decodeSpan checks a batch against its point's layout.
func decodeSpan(layout *pb.Layout, batch *pb.Batch) (span, error) {
	stage, first := warmup.Split(batch.GetFirst())
	count, most := batch.GetCount(), limit(layout.GetGoal())
	if stage.Pilot() {
		most = warmup.Pilots
	}
	if count == 0 || first >= most || count > most-first {
		return span{}, fmt.Errorf("a batch of %d does not lie within the point's %d replications", count, most)
	}
	if got, want := len(batch.GetSummaries()), len(layout.GetMetrics()); got != want {
		return span{}, fmt.Errorf("%d summaries for %d metrics", got, want)
	}
	summaries, err := Summaries(batch.GetSummaries())
	if err != nil {
		return span{}, err
	}
	for i, metric := range layout.GetMetrics() {
		s := summaries[i]
		if s.N() > count || s.Missing() != count-s.N() {
			return span{}, fmt.Errorf("%q has %d values and %d missing in a batch of %d", metric.GetName(), s.N(), s.Missing(), count)
		}
		if s.Sketched() != metric.GetSketched() {
			return span{}, fmt.Errorf("%q and the plan disagree on whether it has a sketch", metric.GetName())
		}
		if err := s.Conform(layout, metric, first, count); err != nil {
			return span{}, fmt.Errorf("%q and the plan disagree: %w", metric.GetName(), err)
		}
	}
	return span{stage: stage, first: first, end: first + count, summaries: summaries, ignored: shard.FirstIgnored(batch.GetIgnored())}, nil
}

// decodeProgress returns a stored point's prefix, and the spans ahead of it.
func decodeProgress(layout *pb.Layout, progress *pb.Progress) ([]span, error) {
	batches := progress.GetAhead()
	if n := progress.GetReplications(); n > 0 {
		batches = append([]*pb.Batch{{First: progress.GetFirst(), Count: n, Summaries: progress.GetSummaries(), Ignored: progress.GetIgnored()}}, batches...)
	}
	spans := make([]span, len(batches))
	for i, batch := range batches {
		var err error
		if spans[i], err = decodeSpan(layout, batch); err != nil {
			return nil, err
		}
	}
	return spans, nil
}

// limit returns the most replications that a goal can ask for.
func limit(goal *pb.Goal) uint64 {
	if fixed := goal.GetReplications(); fixed > 0 {
		return fixed
	}
	return goal.GetMax()
}

// extend takes in the span that follows s.
func (s *span) extend(next span) {
	s.end, s.ignored = next.end, shard.FirstIgnored(s.ignored, next.ignored)
	s.reused += next.reused
	if s.summaries == nil {
		s.summaries = next.summaries
		return
	}
	for i, summary := range s.summaries {
		summary.Merge(next.summaries[i])
	}
}

func (s span) count() uint64 { return s.end - s.first }

func (s span) encode() []*pb.Summary {
	var encoded []*pb.Summary
	for _, summary := range s.summaries {
		encoded = append(encoded, summary.Proto())
	}
	return encoded
}
