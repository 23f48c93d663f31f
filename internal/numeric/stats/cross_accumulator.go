package stats

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A CrossAccumulator gathers the sums of a Cross.
type CrossAccumulator struct {
	columns  []string
	sections [Sections]crossRegisters
	// held has, by column, the values of consecutive replications from first on, not yet in sections.
	held  [][]float64
	first uint64
	// dealt is room for one section's part of them.
	dealt [][]float64
}

// crossRegisters accumulate one section's Moments.
type crossRegisters struct {
	n         uint64
	registers []register
	// emptied has what has been moved out of the registers, and pending counts the rows added since.
	emptied []exact
	pending int
}

func newCrossAccumulator(columns []string) *CrossAccumulator {
	width := len(columns)
	a := &CrossAccumulator{columns: columns, held: make([][]float64, width), dealt: make([][]float64, width)}
	for i := range a.sections {
		a.sections[i] = crossRegisters{registers: make([]register, sumAt(width)), emptied: make([]exact, sumAt(width))}
	}
	for i := range a.dealt {
		a.dealt[i] = make([]float64, heldRounds)
	}
	return a
}

// Cross returns the accumulator of the Cross with these columns, which the caller
// feeds, or nil unless Carry asked for it. The accumulator may be nil.
func (a *Accumulator) Cross(columns ...string) *CrossAccumulator {
	for i := 0; a != nil && i < len(a.crosses); i++ {
		if slices.Equal(a.crosses[i].columns, columns) {
			return a.crosses[i]
		}
	}
	return nil
}

// AddFrom takes in the first rows of each column, one for each replication from first on.
func (a *CrossAccumulator) AddFrom(first uint64, rows int, columns ...[]float64) {
	if first != a.first+uint64(len(a.held[0])) {
		a.flush()
		a.first = first
	}
	for done := 0; done < rows; {
		n := min(rows-done, heldRounds*Sections-len(a.held[0]))
		for i, column := range columns {
			a.held[i] = append(a.held[i], column[done:done+n]...)
		}
		done += n
		if len(a.held[0]) == heldRounds*Sections {
			a.flush()
		}
	}
}

// AddWithin takes the first rows of each column into one section.
func (a *CrossAccumulator) AddWithin(section, rows int, columns ...[]float64) {
	for done := 0; done < rows; done += heldRounds {
		n := min(rows-done, heldRounds)
		for i, column := range columns {
			copy(a.dealt[i], column[done:done+n])
		}
		a.sections[section].add(a.dealt, n)
	}
}

func (a *CrossAccumulator) flush() {
	count := len(a.held[0])
	for offset := range min(Sections, count) {
		rows := (count - offset + Sections - 1) / Sections
		for i, held := range a.held {
			dealt, from := a.dealt[i][:rows], held[offset:]
			for row := range dealt {
				dealt[row] = from[row*Sections]
			}
		}
		a.sections[(a.first+uint64(offset))%Sections].add(a.dealt, rows)
	}
	a.first += uint64(count)
	for i := range a.held {
		a.held[i] = a.held[i][:0]
	}
}

// add may overwrite the columns.
func (r *crossRegisters) add(columns [][]float64, rows int) {
	if r.pending > registerTerms-rows {
		r.empty()
	}
	var bounds [MostColumns]float64
	for i, column := range columns {
		low, high, finite := vec.Extent(column[:rows])
		if !finite {
			r.add(columns, keepComplete(columns, rows))
			return
		}
		bounds[i] = max(-low, high)
	}
	r.n, r.pending = r.n+uint64(rows), r.pending+rows
	var split [MostColumns]bool
	for i, column := range columns {
		x := column[:rows]
		split[i] = sumBlock(&r.registers[sumAt(i)], &r.registers[productAt(i, i)], x, bounds[i])
		for j, y := range columns[:i] {
			products := &r.registers[productAt(i, j)]
			if !split[i] || !split[j] {
				for row := range x {
					products.addProduct(x[row], y[row])
				}
				continue
			}
			for _, part := range vec.SplitProducts(x, y, bounds[i], bounds[j]) {
				products.add(part)
			}
		}
	}
}

// keepComplete moves the rows in which every column has a value to the front, and counts them.
func keepComplete(columns [][]float64, rows int) (kept int) {
	for row := range rows {
		if slices.ContainsFunc(columns, func(column []float64) bool { return !isFinite(column[row]) }) {
			continue
		}
		for _, column := range columns {
			column[kept] = column[row]
		}
		kept++
	}
	return kept
}

func (r *crossRegisters) empty() {
	for i := 0; r.pending > 0 && i < len(r.registers); i++ {
		r.emptied[i] = r.emptied[i].plus(r.registers[i].take())
	}
	r.pending = 0
}

func takeCrosses(accumulators []*CrossAccumulator) *crosses {
	if len(accumulators) == 0 {
		return nil
	}
	all := make(crosses, len(accumulators))
	for k, a := range accumulators {
		a.flush()
		all[k] = &Cross{columns: a.columns}
		for i := range a.sections {
			r := &a.sections[i]
			r.empty()
			all[k].sections[i] = Moments{r.n, r.emptied}
			r.n, r.emptied = 0, make([]exact, len(r.emptied))
		}
	}
	return &all
}
