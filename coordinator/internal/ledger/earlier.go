package ledger

import (
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A study keeps the sums at its points' past looks in at most so many bytes, and
// one point in at most so many. A later study's looks mostly fall on the same counts.
const studyPrefixBytes, pointPrefixBytes = 1 << 20, 256 << 10

// earlierBatches returns, by point, the work that a plan starts from.
func earlierBatches(plan *pb.Plan) map[int][]*pb.Batch {
	earlier := &pb.Earlier{}
	if proto.Unmarshal(plan.GetEarlier(), earlier) != nil {
		return nil // All of it can be computed again.
	}
	byPoint := map[int][]*pb.Batch{}
	for _, b := range earlier.GetBatches() {
		byPoint[int(b.GetPoint())] = append(byPoint[int(b.GetPoint())], b)
	}
	return byPoint
}

// inherit gives each point that is still running the plan's earlier work.
func (w *WorkingCopy) inherit() {
	for i, batches := range earlierBatches(w.plan) {
		if i < len(w.ended) && !w.ended[i] {
			w.point(i).inherit(layoutOf(w.plan, i), batches)
			w.settle(i)
		}
	}
}

// inherit gives a point earlier batches, which may overlap. It passes over those
// that cannot be right, or that reach beyond what the point may run.
func (p *point) inherit(layout *pb.Layout, batches []*pb.Batch) {
	for _, b := range batches {
		s, err := decodeSpan(layout, b)
		s.reused = s.count()
		switch {
		case err != nil:
		case p.seeking():
			p.search.waiting = append(p.search.waiting, s)
		case p.fits(s):
			p.earlier = append(p.earlier, s)
		}
	}
	p.advance()
}

// fits reports whether an earlier span is of the point's stage, and within what it may run.
func (p *point) fits(s span) bool {
	return s.stage == p.stage() && s.first >= p.prefix.first && s.end <= limit(p.goal)
}

// recall uses the earlier batches that end by the look, as if they had just been
// computed. One that a look falls inside waits until the point has passed that
// look, so every look is made where a fresh run makes it, and on the same sums.
func (p *point) recall() {
	for _, s := range p.earlier {
		if s.first == p.prefix.first && p.prefix.end < s.end && p.wants(s) {
			s.reused = p.prefix.reused + s.end - p.prefix.end
			p.prefix = s
			p.ahead = slices.DeleteFunc(p.ahead, func(a span) bool { return a.first < s.end })
		}
	}
	for _, s := range p.earlier {
		if s.first >= p.prefix.end && p.wants(s) {
			p.insert(s)
		}
	}
	p.earlier = slices.DeleteFunc(p.earlier, func(s span) bool { return s.end <= p.look })
}

// wants reports whether a span ends by the look, and before any known failure.
func (p *point) wants(s span) bool {
	return s.end <= p.look && (p.failure == nil || s.end <= p.failure.GetReplication())
}

// awaitsEarlier reports whether an earlier batch may yet bring this replication.
func (p *point) awaitsEarlier(replication uint64) bool {
	return slices.ContainsFunc(p.earlier, func(s span) bool { return s.first <= replication && replication < s.end })
}

// keepPrefix stores the sums at a look that the point has passed. When room is
// short the first ones go, since they are the cheapest to compute again.
func (p *point) keepPrefix() {
	// A metric's sums seldom take less than this, so a large sweep need not encode them.
	const leastBytes = 32
	if len(p.prefix.summaries)*leastBytes > p.prefixRoom {
		return
	}
	p.prefixes = append(p.prefixes, p.prefix.batch())
	size := 0
	for i, b := range slices.Backward(p.prefixes) {
		size += proto.Size(b)
		if size > p.prefixRoom {
			p.prefixes = slices.Clone(p.prefixes[i+1:])
			return
		}
	}
}

func (s span) batch() *pb.Batch {
	return &pb.Batch{First: s.first, Count: s.count(), Summaries: s.encode(), Ignored: s.ignored}
}
