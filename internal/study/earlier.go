package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A continuation is a study beside the record of one that ran before it.
type continuation struct {
	*Study
	// now is the study's plan, and was the record's.
	now, was *pb.Plan
	record   *pb.Record
	// wasRoot is the record's study file.
	wasRoot *spec.Node
}

// Earlier picks from a record the batches that this study would compute alike,
// in the form that it would give them. Its warnings say what was left out. The
// record of another model or seed is an error that names the difference.
func (s *Study) Earlier(ctx context.Context, record *pb.Record) (*pb.Earlier, error) {
	plan, err := s.Plan(ctx)
	if err != nil {
		return nil, err
	}
	held, err := heldBatches(record)
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	c := &continuation{Study: s, now: plan, was: record.GetPlan(), record: record}
	if c.wasRoot, err = spec.Parse("the earlier study", []byte(record.GetSource().GetText()), s.params.defaults.Limits); err != nil {
		return nil, err
	}
	if changes := c.differences(); len(changes) > 0 {
		return nil, fmt.Errorf("it is the work of another model or seed:\n  %s\nUndo the change, or run the study afresh", strings.Join(changes, "\n  "))
	}
	earlier := &pb.Earlier{Fingerprint: plan.GetFingerprint()}
	if why := cmp.Or(c.outdated(), c.otherStreams(), c.bindAsBefore(ctx)); why != "" {
		earlier.Warnings = append(earlier.Warnings, notReused("the earlier work is not used, since "+why))
		return earlier, ctx.Err()
	}
	matches := c.matches()
	if !slices.ContainsFunc(matches, func(old int) bool { return old >= 0 && len(held[old]) > 0 }) {
		earlier.Warnings = append(earlier.Warnings, notReused("the earlier work has no replication of any of this study's points"))
		return earlier, nil
	}
	c.gather(earlier, matches, held)
	if plan.GetUnbound() && matches[0] >= 0 && c.learnsAlike(matches[0], held[matches[0]]) {
		earlier.Learnt = record.GetSource().GetLearnt()
	}
	return earlier, nil
}

func notReused(message string) *pb.Warning {
	return &pb.Warning{Code: revision.NotReused, Message: message}
}

// heldBatches returns, by point, every batch that a record has the sums of.
func heldBatches(record *pb.Record) ([][]*pb.Batch, error) {
	plan := record.GetPlan()
	if len(plan.GetPoints()) == 0 || len(record.GetPoints()) != len(plan.GetPoints()) {
		return nil, errors.New("its points do not match its plan")
	}
	held := make([][]*pb.Batch, len(plan.GetPoints()))
	for i, p := range record.GetPoints() {
		if planned := plan.GetPoints()[i]; int(planned.GetLayout()) >= len(plan.GetLayouts()) || len(planned.GetParams()) != len(plan.GetParams()) {
			return nil, fmt.Errorf("point %d does not match its plan", i)
		}
		held[i] = slices.Concat(p.GetPrefixes(), p.GetAhead())
		if len(p.GetSummaries()) > 0 {
			held[i] = append(held[i], &pb.Batch{First: p.GetFirst(), Count: p.GetReplications(), Summaries: p.GetSummaries(), Ignored: p.GetIgnored()})
		}
		// By position, a batch is taken only by a point that comes to the same window.
		for j := 0; p.GetWindow() != nil && j < len(held[i]); j++ {
			b := proto.CloneOf(held[i][j])
			b.First = warmup.StageOf(p.GetWindow()).Position(b.GetFirst())
			held[i][j] = b
		}
	}
	// The record may itself have started from earlier work, and stopped short of its end.
	inherited := &pb.Earlier{}
	if err := proto.Unmarshal(plan.GetEarlier(), inherited); err != nil {
		return nil, err
	}
	for _, b := range inherited.GetBatches() {
		if i := int(b.GetPoint()); i < len(held) && !plan.GetUnbound() {
			held[i] = append(held[i], b)
		}
	}
	return held, nil
}

func (c *continuation) outdated() string {
	if c.dataUncertainty && !c.was.GetDataUncertainty() {
		return "it was done without " + dataKey
	}
	marks := revision.Of(c.now, c.source)
	if !c.dataUncertainty {
		delete(marks, revision.Bootstrap)
	}
	had := revision.Parse(c.was.GetFingerprint())
	if marks[revision.Sensitivity].Revision > 0 && had[revision.Sensitivity].Revision == 0 {
		return "it was done without sensitivity"
	}
	for _, part := range []string{revision.Estimates, revision.Controls, revision.Race} {
		if had[part].Revision == 0 {
			delete(marks, part) // Its sums say whether they hold what these need.
		}
	}
	if how := marks.Differs(revision.Of(c.was, c.record.GetSource())); how != "" {
		return "the release that did it has " + how
	}
	return ""
}

// bindAsBefore supposes that a study which learns its metrics will learn those
// that it did before. The coordinator checks that. It returns why that cannot be.
func (c *continuation) bindAsBefore(ctx context.Context) string {
	learnt := c.record.GetSource().GetLearnt().GetMetrics()
	if !c.now.GetUnbound() {
		return ""
	}
	if len(learnt) == 0 {
		return "none of its replications succeeded"
	}
	bound, err := c.knowing(learnt)
	if err == nil {
		c.now, err = bound.Plan(ctx)
	}
	if err != nil {
		return "it lacks a metric that the study names"
	}
	return ""
}

// learnsAlike reports whether probing the first point, which the record has as
// the point old, is sure to give the metrics that the record learnt.
func (c *continuation) learnsAlike(old int, held []*pb.Batch) bool {
	own := len(c.record.GetSource().GetLearnt().GetMetrics())
	goal := layoutAt(c.now, 0).GetGoal()
	probes := c.probes(0, stopping{replications: goal.GetReplications(), max: goal.GetMax()})
	return slices.ContainsFunc(held, func(b *pb.Batch) bool {
		if b.GetFirst() > 0 || len(b.GetSummaries()) < own {
			return false
		}
		summaries := b.GetSummaries()[:own]
		// One of the replications that either study may probe succeeded, so they learn from the same.
		sameProbe := old == 0 && (!c.was.GetSkipFailures() || c.modelChange() == "") && slices.ContainsFunc(summaries, func(s *pb.Summary) bool { return s.GetN() > 0 && s.GetMissing() < probes })
		sameKeys := len(b.GetIgnored()) == 0 && !slices.ContainsFunc(summaries, func(s *pb.Summary) bool { return s.GetMissing() > 0 })
		return sameProbe || sameKeys
	})
}

// matches gives, for each point, the record's point with the same parameters, or -1.
func (c *continuation) matches() []int {
	byValues := map[string]int{}
	order := make([]int, len(c.now.GetParams()))
	for i, name := range c.now.GetParams() {
		order[i] = slices.Index(c.was.GetParams(), name)
	}
	for i, p := range slices.Backward(c.was.GetPoints()) {
		var key strings.Builder
		for _, at := range order {
			key.WriteString(valueKey(p.GetParams()[at]))
		}
		byValues[key.String()] = i + 1
	}
	matches := make([]int, len(c.now.GetPoints()))
	for i, p := range c.now.GetPoints() {
		var key strings.Builder
		for _, v := range p.GetParams() {
			key.WriteString(valueKey(v))
		}
		matches[i] = byValues[key.String()] - 1
	}
	return matches
}

// valueKey marks its own end.
func valueKey(v *pb.Value) string {
	if text, ok := v.GetValue().(*pb.Value_Text); ok {
		return strconv.Quote(text.Text)
	}
	return strconv.FormatUint(math.Float64bits(v.GetNumber()), 16) + ","
}

// gather fills in the batches, and a warning for each reason to leave some out.
func (c *continuation) gather(earlier *pb.Earlier, matches []int, held [][]*pb.Batch) {
	earlier.Layouts = c.now.GetLayouts()
	conversions := map[[2]uint32]*conversion{}
	var reasons []string
	points := map[string]int{}
	for i, old := range matches {
		if old < 0 || c.now.GetPoints()[i].GetSearch().GetHorizon() != c.was.GetPoints()[old].GetSearch().GetHorizon() {
			continue
		}
		pair := [2]uint32{c.now.GetPoints()[i].GetLayout(), c.was.GetPoints()[old].GetLayout()}
		if conversions[pair] == nil {
			conversions[pair] = c.conversion(layoutAt(c.now, i), layoutAt(c.was, old))
		}
		var reason string
		seen := map[[2]uint64]bool{}
		for _, b := range held[old] {
			extent := [2]uint64{b.GetFirst(), b.GetCount()}
			if seen[extent] {
				continue
			}
			seen[extent] = true
			converted, why := conversions[pair].apply(b)
			if why != "" {
				reason = why
				continue
			}
			converted.Point = uint32(i)
			earlier.Batches = append(earlier.Batches, converted)
		}
		if reason != "" && points[reason] == 0 {
			reasons = append(reasons, reason)
		}
		points[reason]++
	}
	const mostReasons = 5
	for _, reason := range reasons[:min(len(reasons), mostReasons)] {
		earlier.Warnings = append(earlier.Warnings, notReused(fmt.Sprintf("earlier work on %s is computed again, since %s", words.Count(points[reason], "point"), reason)))
	}
}

func layoutAt(plan *pb.Plan, point int) *pb.Layout {
	return plan.GetLayouts()[plan.GetPoints()[point].GetLayout()]
}
