package ode

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/revision"
)

// visibleNames are those that the parameters of an event's draws may use.
func (r *reader) visibleNames() []string { return slices.Concat(r.declared, []string{timeName}) }

// readEventDraws reads what an event draws each time it fires, and returns the names.
func (r *reader) readEventDraws(e *event, n *spec.Node) (names []string, err error) {
	if n.Get("draw") == nil && n.Get("correlation") == nil {
		return nil, nil
	}
	r.scope.Require(revision.Jumps)
	e.draws, err = variates.Read(variates.Source{
		Draws: n.Get("draw"), Correlation: n.Get("correlation"), Noun: "draw",
		Stream: slices.Concat(e.timing.stream, []string{"draw"}), Outer: r.visibleNames(),
	}, r.scope)
	if err != nil {
		return nil, err
	}
	for _, entry := range e.draws.Entries() {
		names = append(names, entry.Name)
	}
	if r.visible != nil {
		return names, nil
	}
	c, err := r.compiler()
	if err != nil {
		return nil, err
	}
	for _, name := range r.visibleNames() {
		c.OutputName(name)
	}
	r.visible, r.visibleCount = c.Build(), len(r.visibleNames())
	return names, nil
}

// A drawer makes the events' draws, one lane at a time.
type drawer struct {
	viewer *expr.Evaluator
	// seen holds the outputs of the model's program visible.
	seen columns
	// samplers and values are by event, and nil for one that draws nothing.
	samplers []*variates.Sampler
	values   []columns
}

func (m *model) newDrawer(streams random.Streams) (d drawer) {
	if m.visible == nil {
		return d
	}
	d = drawer{m.visible.NewEvaluator(1), newColumns(m.visibleCount, 1), make([]*variates.Sampler, len(m.events)), make([]columns, len(m.events))}
	// A sampling design covers only the inputs.
	streams = streams.Sampled(random.Independent)
	for i, e := range m.events {
		if e.draws != nil {
			d.samplers[i], d.values[i] = e.draws.NewSampler(streams, nil), newColumns(len(e.draws.Entries()), 1)
		}
	}
	return d
}

// drawFor returns the draws of an event's next firing.
func (k *kernel) drawFor(row, index int) (columns, error) {
	if k.events[index].draws == nil {
		return nil, nil
	}
	d, l := &k.drawer, k.lanes[row]
	k.in = window(k.in, k.state, row, row+1)
	d.viewer.Run(k.in, d.seen)
	_, err := d.samplers[index].Fill(d.values[index], d.seen, variates.Lanes{Count: 1, First: l.replication, Draw: l.events[index].firings + 1})
	return d.values[index], err
}
