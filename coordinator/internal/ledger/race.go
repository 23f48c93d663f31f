package ledger

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/race"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A racer is a point's part in a race. The zero value is a point that has none.
// The point passes each round's count in turn, as far as its standing takes it.
type racer struct {
	race  *race.Race
	index int
	// standing is replaced by each round, and never changed.
	standing *pb.RaceStanding
}

// racing reports whether the race, and not the point's own goal, sets its next look.
func (p *point) racing() bool {
	r := p.racer
	if r.race == nil || p.seeking() || warmup.Unstable(p.search.window) {
		return false
	}
	return race.Open(r.standing) || p.look < r.standing.GetCount() || r.race.State(r.standing) != pb.PointState_POINT_STATE_RUNNING
}

// startRace puts the first look at the first round's count.
func (p *point) startRace() {
	if p.racer.race != nil && !p.seeking() && !warmup.Unstable(p.search.window) {
		p.look = p.racer.race.CountAfter(p.racer.index, 0)
	}
}

// passRound takes a racing point on from its look, and reports whether it has another.
func (p *point) passRound() bool {
	r := p.racer
	if p.look < r.race.Count(r.index, r.standing) {
		p.keepPrefix()
		p.look = r.race.CountAfter(r.index, p.look)
		return true
	}
	if !race.Open(r.standing) {
		p.state = r.race.State(r.standing)
	}
	return false
}

// A contest is the state of a study's race as a whole. The zero value is a study that has none.
type contest struct {
	race      *race.Race
	standings []*pb.RaceStanding
	// Invariant: each point below arrived is out of the race, or waits for the round to be judged.
	arrived int
	// judged counts the rounds that this working copy has judged.
	judged int
}

func newContest(s *Study) contest {
	c := contest{race: race.Of(s.Plan)}
	if c.race != nil {
		for _, p := range s.Points {
			c.standings = append(c.standings, p.GetStanding())
		}
	}
	return c
}

func (c contest) racer(i int) racer {
	if c.race == nil {
		return racer{}
	}
	return racer{race: c.race, index: i, standing: c.standings[i]}
}

// Rounds counts the rounds of a race that this working copy has judged. Each may
// have ended any point, or moved its look.
func (w *WorkingCopy) Rounds() int { return w.contest.judged }

// carryStandings puts all the standings of a checkpoint on its first point, for
// the case that only its first entries are committed.
func carryStandings(first *pb.Checkpoint, points []*pb.Progress) {
	var standings []*pb.RaceStanding
	for _, p := range points {
		if s := p.GetStanding(); s != nil {
			standings = append(standings, s)
		}
	}
	if len(standings) > 0 {
		first.Points = slices.Clone(first.Points)
		first.Points[0] = proto.CloneOf(first.Points[0])
		first.Points[0].Judged = standings
	}
}

// catchUp gives points the standings of a checkpoint that was cut short.
func (w *WorkingCopy) catchUp(points []*pb.Progress) {
	for _, p := range points {
		for _, s := range p.GetJudged() {
			if i := int(s.GetPoint()); i < len(w.contest.standings) && !w.ended[i] && s.GetRound() > w.contest.standings[i].GetRound() {
				w.place(s)
			}
		}
	}
}

// place gives a running point a later standing.
func (w *WorkingCopy) place(s *pb.RaceStanding) {
	i := int(s.GetPoint())
	p := w.point(i)
	w.contest.standings[i], p.racer.standing = s, s
	p.advance()
	w.settle(i)
}

// judgeRounds judges each round for which every point still in the race has its whole count.
func (w *WorkingCopy) judgeRounds() {
	c := &w.contest
	in := func(i int) bool { return !w.ended[i] && race.Open(c.standings[i]) }
	for c.arrived < len(c.standings) {
		if p := w.open[c.arrived]; in(c.arrived) && (p == nil || !p.racing() || p.prefix.end < p.look) {
			return
		}
		c.arrived++
		if c.arrived < len(c.standings) {
			continue
		}
		summaries := make([][]*stats.Summary, len(c.standings))
		for i := range summaries {
			if in(i) {
				summaries[i], c.arrived = w.open[i].prefix.summaries, 0
			}
		}
		for _, s := range c.race.Judge(c.standings, summaries) {
			w.place(s)
		}
		c.judged++
	}
}

// fitsBest reports whether a point has a limit for each constraint.
func fitsBest(planned *pb.PlannedPoint, best *pb.Best) bool {
	return len(planned.GetLimits()) >= len(best.GetConstraints())
}
