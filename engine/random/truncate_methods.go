package random

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// logBased is a distribution drawn as a monotone function of log U.
type logBased interface {
	// fromLogs turns logarithms of uniforms into variates, in place.
	fromLogs(x []float64)
	// toLog is its inverse.
	toLog(x float64) float64
}

// scoreBased is a distribution drawn as a rising function of a standard normal.
type scoreBased interface {
	// fromScores turns standard normals into variates, in place.
	fromScores(z []float64)
}

// logRepresentable is the log mass under which the least uniform's share of it
// would underflow.
const logRepresentable = -660

// fastestMethod chooses how to draw. All the methods are exact.
func (t *truncated) fastestMethod() sampler {
	switch base := t.base.(type) {
	case logBased:
		a, b := base.toLog(t.low), base.toLog(t.high)
		// Over a narrower range, uniforms so near 1 would lose their low bits.
		if width := math.Abs(a - b); width > 0x1p-10 {
			return byLogs{base, vec.Exp(-width), max(a, b)}
		}
	case scoreBased:
		if t.logMass > logRepresentable {
			if t.from.Upper < t.to.Lower {
				return byScores{base, t.to.Mirror().CDF(), vec.Exp(t.logMass), true}
			}
			return byScores{base, t.from.CDF(), vec.Exp(t.logMass), false}
		}
	case triangular:
		if t.logMass > logRepresentable {
			return byTriangle{base, t.from.CDF(), vec.Exp(t.logMass), t.to.Mirror().CDF()}
		}
	default:
		if t.logMass > logRejectable {
			return byRejection{t}
		}
	}
	return byInversion{t}
}

// byLogs draws log U from a range that ends at top, a column at a time.
type byLogs struct {
	base  logBased
	floor float64 // the range's least U over its greatest
	top   float64
}

func (m byLogs) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	if m.floor > 0 {
		vec.Affine(dst, dst, 1-m.floor, m.floor)
	}
	vec.Logs(dst, dst)
	vec.AddScalar(dst, dst, m.top)
	m.base.fromLogs(dst)
}

// byScores inverts the normal over a range of probabilities, a column at a time.
type byScores struct {
	base        scoreBased
	start, mass float64
	mirrored    bool // counts from the top, where that keeps the probabilities small
}

func (m byScores) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	if m.mirrored {
		vec.ScalarSub(dst, 1, dst) // exact, and keeps the variate rising with U
	}
	vec.Affine(dst, dst, m.mass, m.start)
	vec.MinScalar(dst, dst, 1-0x1p-53)
	vec.NormalQuantiles(dst, dst)
	if m.mirrored {
		vec.MulScalar(dst, dst, -1)
	}
	m.base.fromScores(dst)
}

// byRejection draws from the base until a value is in range.
type byRejection struct{ *truncated }

const (
	// logRejectable is the log mass above which rejection beats inversion.
	logRejectable = -2
	// roundSpan is the most sub-indexes that any continuous distribution uses.
	// There is room for 2,048 rounds, which all fail with probability 1e-129.
	roundSpan = 2 * gammaSpan
)

func (m byRejection) Fill(dst []float64, b Block) {
	for x := range slices.Chunk(dst, chunk) {
		m.fillChunk(x, b)
		b = b.from(len(x))
	}
}

// fillChunk redraws, in each round, the whole stretch from the first rejected
// element to the last: a column costs less than its elements one by one. The
// base draws into dst, because scratch passed to an interface would be allocated.
func (m byRejection) fillChunk(dst []float64, b Block) {
	var (
		kept    [chunk]float64
		indexes [chunk]int
	)
	pending := indexes[:len(dst)]
	for i := range pending {
		pending[i] = i
	}
	for ; len(pending) > 0; b = b.further(roundSpan) {
		first, last := pending[0], pending[len(pending)-1]
		m.base.Fill(dst[first:last+1], b.from(first))
		rejected := pending[:0]
		for _, i := range pending {
			kept[i] = dst[i]
			if dst[i] < m.low || dst[i] > m.high {
				rejected = append(rejected, i)
			}
		}
		pending = rejected
	}
	copy(dst, kept[:])
}

// byTriangle inverts a triangular over a range of probabilities.
type byTriangle struct {
	base               triangular
	below, mass, above float64
}

func (m byTriangle) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	for i, u := range dst {
		dst[i] = m.base.quantile(m.below+float64(u*m.mass), m.above+float64((1-u)*m.mass))
	}
}

// byInversion works for any range, a value at a time.
type byInversion struct{ *truncated }

func (m byInversion) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	for i, u := range dst {
		dst[i] = m.quantile(special.Tails{Lower: vec.Log(u), Upper: vec.Log(1 - u)})
	}
}
