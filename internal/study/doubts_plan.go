package study

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// worstDoubts keeps, for each metric or estimate that decides something, the loosest sample
// and the rarest outcome that reach it. So a plan does not grow with the inputs.
func (s *Study) worstDoubts(p *point) []doubt {
	l := &p.layout
	if l.open {
		return nil
	}
	// An outcome that even the least count would meet needs no record.
	least := float64(max(l.replications, l.min))
	miss := (1 - l.confidence) / float64(max(len(l.targets), 1))
	doubts := slices.DeleteFunc(s.pairedDoubts(p), func(d doubt) bool {
		return d.n == 0 && least*vec.Log1p(-d.chance) < vec.Log(miss)
	})
	if len(doubts) == 0 {
		return nil
	}
	slices.SortStableFunc(doubts, func(a, b doubt) int { return cmp.Compare(b.gravity(), a.gravity()) })
	// These are the metrics and estimates that still lack a doubt of each sort.
	wantSample, wantRare := l.decisive(), l.decisive(judged(p.asked)...)
	for i, m := range l.metrics {
		wantRare[i] = wantRare[i] || m.delta
	}
	for i, e := range l.estimates {
		wantRare[len(l.metrics)+i] = wantRare[len(l.metrics)+i] || e.delta
	}
	for _, d := range doubts {
		want := wantRare
		if d.n > 0 {
			want = wantSample
		}
		for i, reached := range d.reach {
			d.reach[i], want[i] = reached && want[i], want[i] && !reached
		}
	}
	return slices.DeleteFunc(doubts, func(d doubt) bool { return !slices.Contains(d.reach, true) })
}

// A doubtTable numbers distinct doubts in order of first use. A chance stays with
// its point, since a sweep may give each point another.
type doubtTable struct {
	list  []*pb.InputDoubt
	index map[string]uint32
}

func (t *doubtTable) add(p *pb.PlannedPoint, doubts []doubt) {
	for _, d := range doubts {
		if d.n == 0 {
			p.Chances = append(p.Chances, d.chance)
		}
		d.chance = 0
		key := fmt.Sprintf("%#v", d)
		i, known := t.index[key]
		if !known {
			i = uint32(len(t.list))
			t.index[key], t.list = i, append(t.list, d.proto())
		}
		p.InputDoubts = append(p.InputDoubts, i)
	}
}

func (d *doubt) proto() *pb.InputDoubt {
	planned := &pb.InputDoubt{Name: d.name, N: uint64(d.n), Mean: d.mean, Sd: d.sd, Once: d.once, Compared: d.compared}
	for i, reached := range d.reach {
		if reached {
			planned.Metrics = append(planned.Metrics, uint32(i))
		}
	}
	return planned
}
