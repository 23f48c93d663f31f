package stats

import "slices"

// mostPending keeps the 32-bit counts of tables and pages from overflowing.
const mostPending = 1 << 31

// A tailsCounter gathers values into tails. It counts them in a hash table, at the
// shifts that the values before them called for, and empties that into the sketch
// when it fills. Once the shifts are wide enough it uses pages, which are faster.
type tailsCounter struct {
	sketch *tails
	// Each is nil while it would be empty.
	table   *tailsTable
	pages   *tailsPages
	pending int
	// ends leaves an extreme of 0 uncounted, since 0 has a row to itself.
	ends ends
}

func newTailsCounter(limit int) *tailsCounter { return &tailsCounter{sketch: &tails{limit: limit}} }

// add counts finite values from low to high.
func (c *tailsCounter) add(block []float64, low, high float64, section, step uint64) {
	c.countEnds(block, unsignedZero(low), unsignedZero(high))
	c.pending += len(block)
	for len(block) > 0 {
		done := 0
		if c.sketch.shift >= wideShift && c.sketch.rowShift >= pageRowShift {
			if c.pages == nil {
				c.pages = idlePages.Get().(*tailsPages)
			}
			done = c.pages.add(block, section, step)
		}
		if done == 0 {
			done = c.addToTable(block, section, step)
		}
		block, section = block[done:], section+uint64(done)*step
	}
	if c.pending >= mostPending {
		c.empty()
	}
}

// addToTable counts at least the first value, and returns how many.
func (c *tailsCounter) addToTable(block []float64, section, step uint64) int {
	if c.table == nil {
		c.table = newTailsTable(c.sketch)
	}
	done := c.table.add(block, section, step)
	if c.table.full() {
		c.empty()
	}
	return done
}

// countEnds looks through a block only if it reaches an extreme.
func (c *tailsCounter) countEnds(block []float64, low, high float64) {
	e := ends{min: low, max: high, atMin: 1, atMax: 1}
	if low != 0 && (c.ends.atMin == 0 || low <= c.ends.min) {
		e.atMin = countEqual(block, low)
	}
	if high != 0 && (c.ends.atMax == 0 || high >= c.ends.max) {
		e.atMax = countEqual(block, high)
	}
	c.ends.merge(e)
}

func countEqual(block []float64, value float64) (n uint64) {
	for _, x := range block {
		var one uint64 // written so that it compiles to no branch
		if x == value {
			one = 1
		}
		n += one
	}
	return n
}

// empty moves all the counts into the sketch.
func (c *tailsCounter) empty() {
	if c.table != nil {
		c.sketch = c.sketch.plus(c.table.release())
	}
	if c.pages != nil {
		c.sketch = c.sketch.plus(c.pages.release())
	}
	c.table, c.pages, c.pending = nil, nil, 0
}

// take returns the sketch and empties the counter, which may be nil.
func (c *tailsCounter) take() *tails {
	if c == nil {
		return nil
	}
	c.empty()
	sketch := c.sketch
	sketch.ends = c.ends
	var zeros uint64
	if row := slices.Index(sketch.rowKeys, 0); row >= 0 {
		for _, count := range &sketch.unpackRows().counts[row] {
			zeros += count
		}
	}
	if sketch.min == 0 {
		sketch.atMin = zeros
	}
	if sketch.max == 0 {
		sketch.atMax = zeros
	}
	*c = *newTailsCounter(sketch.limit)
	return sketch
}
