package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// mostUnits bounds the units in a resource's greatest capacity.
	mostUnits = 1e14
	// unlimitedSize stands for a capacity of inf, in choosing the unit.
	unlimitedSize = 1e8
	// roundoff is the relative error that an amount may have from arithmetic.
	roundoff = 4e-15
)

// A pool is the working state of a system.Resource. Its amounts are whole numbers
// of a small decimal unit, so their sums are exact and never drift.
type pool struct {
	*system.Resource
	index int
	// perOne is the units in an amount of 1, and most those in the greatest capacity.
	perOne, most float64
	// changes follows the capacity, and timer rings at its next change.
	changes system.Cursor
	timer   *timer
	// stock is the capacity, or what a tank holds, and held is the part of it that
	// customers are to return. held passes stock only after a capacity has fallen.
	capacity, stock, held float64
	// size and used are the two sides of its utilization.
	size, used *level
	// users is the stations whose service can wait for it.
	users []*user
}

func (p *pool) init(spec *system.Resource, index int) {
	p.Resource, p.index, p.perOne = spec, index, 1
	most := spec.Capacity.Max()
	size := most
	if math.IsInf(size, 1) {
		size = max(unlimitedSize, spec.Initial)
	}
	// Powers of ten are exact up to 1e22.
	for p.perOne < 1e22 && size*p.perOne*10 <= mostUnits {
		p.perOne *= 10
	}
	p.most = p.unitsUp(most)
}

// unitsDown rounds what is asked for, and unitsUp what is supplied, so that n
// shares of 1/n fit in 1.
func (p *pool) unitsDown(amount float64) float64 {
	if amount == 0 {
		return 0
	}
	return max(p.units(amount, math.Floor), 1)
}

func (p *pool) unitsUp(amount float64) float64 { return p.units(amount, math.Ceil) }

func (p *pool) units(amount float64, round func(float64) float64) float64 {
	x := float64(amount * p.perOne)
	if whole := math.Round(x); math.Abs(x-whole) <= x*roundoff {
		return whole
	}
	return round(x)
}

// amount turns units back into the study's terms.
func (p *pool) amount(units float64) float64 { return units / p.perOne }

func (p *pool) free() float64 { return max(p.stock-p.held, 0) }

// beginPool sets a pool as it is at time 0.
func (l *loop) beginPool(p *pool) {
	p.changes, p.held, p.stock = p.Capacity.Start(), 0, p.unitsUp(p.Initial)
	l.resize(p)
}

// resize gives a pool its schedule's present capacity.
func (l *loop) resize(p *pool) {
	p.capacity = p.unitsUp(p.changes.Value)
	if !p.Consumed {
		p.stock = p.capacity
	}
	l.bookPool(p)
	l.setTimer(p.timer, p.changes.Next, scheduleRank)
}

// bookPool follows every change to a pool.
func (l *loop) bookPool(p *pool) {
	if size := max(p.capacity, p.stock, p.held); !math.IsInf(size, 1) {
		l.setLevel(p.size, size)
		l.setLevel(p.used, size-p.free())
	}
}

// resourceMetrics names what measureResources appends.
func resourceMetrics(sys *system.System) (names []string) {
	for _, r := range sys.Resources {
		names = append(names, r.Name+".utilization")
	}
	return names
}

func measureResources(b *books, first int, span float64, row []float64) []float64 {
	for i := range b.sys.Resources {
		size, used, utilization := b.sums[first+2*i], b.sums[first+2*i+1], 0.0
		switch {
		case math.IsNaN(span):
			utilization = span
		case size > 0:
			utilization = min(max(used/size, 0), 1)
		}
		row = append(row, utilization)
	}
	return row
}
