package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/special"
	"github.com/croupier-sim/croupier/internal/vec"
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
		// Further out, the least uniform's share of the mass would underflow.
		if t.logMass > -660 {
			if t.from.Upper < t.to.Lower {
				return byScores{base, t.to.Mirror().CDF(), vec.Exp(t.logMass), true}
			}
			return byScores{base, t.from.CDF(), vec.Exp(t.logMass), false}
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
	m.base.Fill(dst, b)
	for i := range dst {
		for sub := uint64(roundSpan); dst[i] < m.low || dst[i] > m.high; sub += roundSpan {
			m.base.Fill(dst[i:i+1], b.from(i).further(sub))
		}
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
