package lanes

import (
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A Cost is roughly how many nanoseconds a step takes: once, and for each live lane.
type Cost struct{ Step, Lane float64 }

// CostOf estimates a model's cost on this CPU. It decides only which kernel runs, and so no result.
func CostOf(m *machine.Machine) Cost {
	// The work is counted in vector additions.
	const drawing, anEvent, aTrackedSlot = 20, 7, 5
	work, calls := drawing+aTrackedSlot*len(m.Tracked), 10+len(m.Tracked)
	add := func(f *machine.Formula) {
		work += f.Program.Cost() + f.Program.Outputs()
		calls += 3 + 2*f.Program.Outputs() + len(f.In)
	}
	for i := range m.Events {
		add(&m.Events[i].Test)
		add(&m.Events[i].Set)
		work += anEvent
	}
	for i := range m.Moving {
		add(&m.Moving[i].Formula)
	}
	if m.Stop != nil {
		add(m.Stop)
	}
	addition := 1.0
	switch vec.Level() {
	case "avx512":
		addition = 0.1
	case "avx2":
		addition = 0.15
	}
	return Cost{Step: 4 * float64(calls), Lane: addition * float64(work)}
}
