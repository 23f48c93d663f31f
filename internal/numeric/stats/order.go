package stats

import (
	"math"
	"math/big"
	"sort"
)

// A step is one bucket of a summary's tails, or the values at an extreme.
type step struct {
	low, high     float64
	count, before float64
	row           int
}

func (s step) middle() float64 { return between(s.low, s.high, 0.5) }

// ordered is a summary's values in ascending order, as nearly as its tails tell.
type ordered struct {
	steps []step
	n     float64
	rows  *rows
	// inRow and inSection are the sums of rows each way.
	inRow     []float64
	inSection [Sections]float64
}

func (t *tails) ordered() *ordered {
	o := &ordered{steps: make([]step, 0, len(t.buckets)/2+2), rows: t.unpackRows(), inRow: make([]float64, len(t.rowKeys))}
	row := 0
	for r := (bucketReader{rest: t.buckets}); r.next(); {
		if widen(r.key, t.rowShift-t.shift) != t.rowKeys[row] {
			row++
		}
		count, last := r.count, len(r.rest) == 0 && t.min != t.max
		if len(o.steps) == 0 {
			o.push(t.min, t.min, float64(t.atMin), row)
			count -= t.atMin
		}
		if last {
			count -= t.atMax
		}
		low, high := tailEdges(r.key, t.shift)
		o.push(max(low, t.min), min(high, t.max), float64(count), row)
		if last {
			o.push(t.max, t.max, float64(t.atMax), row)
		}
	}
	for row := range o.rows.counts {
		for i, count := range &o.rows.counts[row] {
			o.inRow[row] += float64(count)
			o.inSection[i] += float64(count)
		}
	}
	return o
}

func (o *ordered) push(low, high, count float64, row int) {
	if count > 0 {
		o.steps, o.n = append(o.steps, step{low, high, count, o.n, row}), o.n+count
	}
}

// section returns one section's values, taking them to lie within each row as all the values do.
func (o *ordered) section(i int) *ordered {
	own := &ordered{steps: make([]step, 0, len(o.steps))}
	for _, s := range o.steps {
		own.push(s.low, s.high, s.count*float64(o.rows.counts[s.row][i])/o.inRow[s.row], s.row)
	}
	return own
}

// rank is p·n, with p in the decimals that the user wrote: 0.07 of 100 values is 7, and no more.
func (o *ordered) rank(p float64) float64 {
	r := decimal(p)
	rank, _ := r.Mul(r, new(big.Rat).SetFloat64(o.n)).Float64()
	return rank
}

// reaching returns the first step with at least so many values up to its end.
func (o *ordered) reaching(rank float64) step {
	return o.steps[sort.Search(len(o.steps)-1, func(i int) bool { return o.steps[i+1].before >= rank })]
}

// at gives the value of a rank, taking each step's values as evenly spread.
func (o *ordered) at(rank float64) float64 {
	s := o.reaching(rank)
	return between(s.low, s.high, min(max((rank-s.before)/s.count, 0), 1))
}

// A farSide is the tail past a quantile: above it, or below for a level under a half.
type farSide struct {
	*ordered
	// cut is the quantile's rank, and size the number of values in the tail.
	cut, size float64
	upper     bool
}

func (o *ordered) tail(p float64) farSide {
	t := farSide{ordered: o, cut: o.rank(p), upper: p >= 0.5}
	t.size = t.cut
	if t.upper {
		t.size = o.n - t.cut
	}
	return t
}

// share is the part of a step that is in the tail.
func (t farSide) share(s step) float64 {
	if t.upper {
		return min(max((s.before+s.count-t.cut)/s.count, 0), 1)
	}
	return min(max((t.cut-s.before)/s.count, 0), 1)
}

// quantile is the middle of the bucket that holds the quantile. The resolution is how far off that may be.
func (t farSide) quantile() (value, resolution float64) {
	s := t.reaching(t.cut)
	return s.middle(), (s.high - s.low) / 2
}

// excess is how far a step lies beyond the quantile q, with its sign, or 0.
func (t farSide) excess(s step, q float64) float64 {
	if t.upper {
		return max(s.middle()-q, 0)
	}
	return min(s.middle()-q, 0)
}

// mean is that of the tail, with its resolution.
func (t farSide) mean() (value, resolution float64) {
	q, _ := t.quantile()
	for _, s := range t.steps {
		if share := t.share(s); share > 0 {
			weight := share * s.count / t.size
			value, resolution = math.FMA(weight, s.middle()-q, value), math.FMA(weight, (s.high-s.low)/2, resolution)
		}
	}
	return q + value, resolution
}

// sums estimates each section's sum of f over its values, from the mean of f in each row.
func (o *ordered) sums(f func(step) float64) (sums [Sections]float64, rowMeans []float64) {
	rowMeans = make([]float64, len(o.inRow))
	for _, s := range o.steps {
		rowMeans[s.row] = math.FMA(s.count/o.inRow[s.row], f(s), rowMeans[s.row])
	}
	for row, mean := range rowMeans {
		for i, count := range &o.rows.counts[row] {
			sums[i] = math.FMA(float64(count), mean, sums[i])
		}
	}
	return sums, rowMeans
}

// moves estimates how far the mean of f moves when each section is left out.
// Rows hide the part of f's variance that lies within them, so the moves are
// scaled up by that share. This is unbiased for independent values. Values that
// come in clusters are more alike across rows than within, so it errs on the wide side.
func (o *ordered) moves(f func(step) float64) (moves [Sections]float64) {
	sums, rowMeans := o.sums(f)
	var mean, unit, whole, seen float64
	for row, m := range rowMeans {
		mean, unit = math.FMA(o.inRow[row]/o.n, m, mean), max(unit, math.Abs(m))
	}
	for _, s := range o.steps {
		own, rows := (f(s)-mean)/unit, (rowMeans[s.row]-mean)/unit
		whole, seen = math.FMA(s.count*own, own, whole), math.FMA(s.count*rows, rows, seen)
	}
	scale := 0.0
	if seen > 0 {
		scale = math.Sqrt(whole / seen)
	}
	for i, n := range o.inSection {
		moves[i] = scale * math.FMA(n, mean, -sums[i]) / (o.n - n)
	}
	return moves
}

// quantileMoves follows Woodruff: the sections tell how far the share in the tail
// may be off, and the values how far that moves the quantile. The slope is taken
// over reach standard errors, on the steeper side, so that a jump between two
// whole numbers is spanned. Within a run of equal values it is 0.
func (t farSide) quantileMoves(reach float64) [Sections]float64 {
	moves := t.moves(t.share)
	var squares float64
	for _, move := range moves {
		squares = math.FMA(move, move, squares)
	}
	ranks := max(float64(reach*math.Sqrt(squares)*t.n), 1)
	if math.IsNaN(ranks) {
		return moves
	}
	q := t.at(t.cut)
	slope := max(t.at(t.cut+ranks)-q, q-t.at(t.cut-ranks)) / (ranks / t.n)
	if s := t.reaching(t.cut); s.low == s.high && s.count > 1 {
		slope *= pastJump
	}
	if !t.upper {
		slope = -slope
	}
	for i := range moves {
		moves[i] *= slope
	}
	return moves
}

// meanMoves needs only the excesses, since a small error in the quantile cancels out of a tail's mean.
func (t farSide) meanMoves() [Sections]float64 {
	q, _ := t.quantile()
	moves := t.moves(func(s step) float64 { return t.excess(s, q) })
	for i := range moves {
		moves[i] *= t.n / t.size
	}
	return moves
}

// sections is how many sections the tail comes from, in effect: (Σc)²/Σc² of their counts in it.
func (t farSide) sections() float64 {
	counts, _ := t.sums(t.share)
	var squares float64
	for _, count := range counts {
		squares = math.FMA(count, count, squares)
	}
	return t.size * t.size / squares
}
