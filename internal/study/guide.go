package study

import (
	"github.com/croupier-sim/croupier/engine"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// plannedGuide is nil for a guide that says nothing.
func plannedGuide(guide engine.Guide) *pb.Guide {
	if guide.Missing == "" && !guide.Sparse && len(guide.Groups) == 0 {
		return nil
	}
	planned := &pb.Guide{Missing: guide.Missing, Sparse: guide.Sparse}
	for _, g := range guide.Groups {
		group := &pb.Group{Name: g.Name, Key: g.Key, Greater: g.Greater, Greatest: g.Greatest, Missing: g.Missing}
		for _, m := range g.Measures {
			group.Measures = append(group.Measures, &pb.Measure{Name: m.Name, Spare: m.Spare, Hidden: m.Hidden, UnlessZero: m.UnlessZero})
		}
		if c := g.Chart; c != nil {
			group.Chart = &pb.Chart{Section: c.Section, Title: c.Title, Bar: c.Bar, Axis: c.Axis}
		}
		planned.Groups = append(planned.Groups, group)
	}
	return planned
}
