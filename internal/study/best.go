package study

import (
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// best is the question that a study's best key asks.
type best struct {
	// place names the metric.
	place *spec.Node
	asked *pb.Best
}

// readBest returns the zero best when the key is absent.
func readBest(n *spec.Node, p *params) (best, error) {
	if n == nil {
		return best{}, nil
	}
	f, err := n.Fields("minimize", "maximize")
	if err != nil {
		return best{}, err
	}
	way, err := f.OneOf("minimize", "maximize")
	if err != nil {
		return best{}, err
	}
	if way == "" {
		return best{}, n.Errorf(`"best" needs "minimize" or "maximize"`).Hint("name a metric, as in best: {minimize: cost}")
	}
	place := f.Get(way)
	if err := p.requireFixed(place, place.References(), ""); err != nil {
		return best{}, err
	}
	name, err := place.Text(p.defaults)
	return best{place, &pb.Best{Metric: name, Maximize: way == "maximize"}}, err
}

// check requires a point to have the metric, or the estimate.
func (b best) check(l *layout, scope *spec.Scope) error {
	if b.place == nil {
		return nil
	}
	return l.aim(&target{}, b.place, scope)
}
