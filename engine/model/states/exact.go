package states

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/croupier-sim/croupier/engine/random"
)

// mostExactStates bounds the reachable states of a chain, whose solution takes cubic time.
const mostExactStates = 1000

// A solution holds the exact metrics. Any of them may be nil.
type solution struct {
	time   *float64
	states []stateSolution
}

type stateSolution struct{ share, visits, cycle *float64 }

// A stay is one visit to a state: its mean length, and what can follow.
type stay struct {
	mean float64
	next []int
	// chances go with next. One that is too small to compute is 0.
	chances []float64
}

// A chain is a semi-Markov chain. Unreachable states have empty stays, and a
// final state leads at once to the start, so that runs follow one another.
type chain struct {
	stays     []stay
	reachable []int
	finals    []int
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// solve gives the steady state of a machine that cannot end, or the means of a
// whole run of one that must.
func (m *model) solve() solution {
	s := solution{states: make([]stateSolution, len(m.states))}
	c, ok := m.chain()
	if !ok || len(c.finals) > 0 && (m.warmup > 0 || !math.IsInf(m.horizon, 1)) {
		return s
	}
	class := c.closedClass()
	if class == nil {
		return s
	}
	entries, total := c.stationary(class), 0.0
	for _, i := range class {
		total += entries[i] * c.stays[i].mean
	}
	if len(c.finals) > 0 {
		runs := 0.0
		for _, i := range c.finals {
			runs += entries[i]
		}
		s.time = finite(total / runs)
		for i := range entries {
			s.states[i].visits = finite(entries[i] / runs)
		}
	} else if total > 0 && !slices.ContainsFunc(c.stays, func(v stay) bool { return math.IsInf(v.mean, 1) }) {
		for i := range entries {
			s.states[i].share = finite(entries[i] * c.stays[i].mean / total)
			s.states[i].cycle = finite(total / entries[i])
		}
	}
	return s
}

// chain reports false unless the reachable states form a semi-Markov chain.
func (m *model) chain() (c chain, ok bool) {
	c = chain{stays: make([]stay, len(m.states)), reachable: []int{m.start}}
	seen := make([]bool, len(m.states))
	seen[m.start] = true
	for n := 0; n < len(c.reachable); n++ {
		i := c.reachable[n]
		if c.stays[i], ok = m.stayIn(&m.states[i]); !ok || len(c.reachable) > mostExactStates {
			return c, false
		}
		if m.states[i].final() {
			c.finals = append(c.finals, i)
		}
		for _, next := range c.stays[i].next {
			if !seen[next] {
				seen[next], c.reachable = true, append(c.reachable, next)
			}
		}
	}
	return c, true
}

func (m *model) stayIn(s *state) (v stay, ok bool) {
	if s.final() {
		return stay{next: []int{m.start}, chances: []float64{1}}, true
	}
	if len(s.race) == 0 {
		low, _ := s.duration.Support()
		return stay{s.duration.Mean(), s.next, s.shares}, low >= 0
	}
	r := make(race, len(s.race))
	for i, e := range s.race {
		r[i] = m.events[e.event].Distribution
	}
	var winners []int
	for i, e := range s.race {
		if low, _ := r[i].Support(); low < 0 {
			return v, false
		}
		if r.canWin(i) {
			if m.carries(s, e) {
				return v, false
			}
			winners = append(winners, i)
		}
	}
	mean, wins, ok := r.outcome()
	if !ok {
		return v, false
	}
	v.mean = mean
	for _, i := range winners {
		v.next, v.chances = append(v.next, s.race[i].next), append(v.chances, wins[i])
	}
	return v, true
}

// carries reports whether a clock with memory runs on when winner ends a stay in s.
func (m *model) carries(s *state, winner entrant) bool {
	return slices.ContainsFunc(s.race, func(loser entrant) bool {
		return loser.event != winner.event && !random.IsExponential(m.events[loser.event].Distribution) && !m.events[loser.event].never() &&
			slices.ContainsFunc(m.states[winner.next].race, func(e entrant) bool { return e.event == loser.event })
	})
}

// closedClass returns the recurrent states, or nil if they form several classes.
func (c *chain) closedClass() []int {
	forwards, backwards := make([][]int, len(c.stays)), make([][]int, len(c.stays))
	for _, i := range c.reachable {
		forwards[i] = c.stays[i].next
		for _, next := range forwards[i] {
			backwards[next] = append(backwards[next], i)
		}
	}
	// Each turn keeps only what follows the last state, so the class shrinks until it is closed.
	for class := slices.Clone(c.reachable); ; {
		last := class[len(class)-1]
		after, before := spread([]int{last}, forwards), spread([]int{last}, backwards)
		class = slices.DeleteFunc(class, func(i int) bool { return !after[i] })
		noReturn := func(i int) bool { return !before[i] }
		if i := slices.IndexFunc(class, noReturn); i >= 0 {
			class[i], class[len(class)-1] = class[len(class)-1], class[i]
		} else if slices.ContainsFunc(c.reachable, noReturn) {
			return nil
		} else {
			return class
		}
	}
}

// stationary returns how often each state is entered, up to a common factor.
func (c *chain) stationary(class []int) []float64 {
	row := make([]int, len(c.stays))
	for k, i := range class {
		row[i] = k
	}
	p := mat.NewDense(len(class), len(class), nil)
	for k, i := range class {
		for j, next := range c.stays[i].next {
			p.RawRowView(k)[row[next]] += c.stays[i].chances[j]
		}
	}
	entries := make([]float64, len(c.stays))
	for k, x := range eliminate(p) {
		entries[class[k]] = x
	}
	return entries
}

// eliminate overwrites an irreducible transition matrix and returns a stationary
// vector, by the method of Grassmann, Taksar and Heyman. Unlike an LU solution
// it never subtracts, so rare states keep their digits.
func eliminate(p *mat.Dense) []float64 {
	n, _ := p.Dims()
	outflow, x := make([]float64, n), make([]float64, n)
	for k := n - 1; k > 0; k-- {
		row := p.RawRowView(k)[:k]
		outflow[k] = floats.Sum(row)
		if outflow[k] == 0 {
			continue
		}
		for j := range row {
			row[j] /= outflow[k]
		}
		for i := range k {
			if via := p.At(i, k); via > 0 {
				for j, onward := range row {
					p.RawRowView(i)[j] += via * onward
				}
			}
		}
	}
	x[0] = 1
	for k := 1; k < n; k++ {
		inflow := 0.0
		for i := range k {
			inflow += x[i] * p.At(i, k)
		}
		// The largest entry is held at 1, so that none overflows.
		x[k] = inflow / outflow[k]
		if x[k] > 1 {
			floats.Scale(outflow[k]/inflow, x[:k])
			x[k] = 1
		}
	}
	return x
}
