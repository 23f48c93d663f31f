package result

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// MostDetailed is the most points that a study may have and still give
// histograms, survival curves and looks.
const MostDetailed = 200

// A Histogram counts every value. Its bins are equally wide, except that the
// first or the last may stretch over a long tail, so draw count over width.
type Histogram struct {
	// Edges ascend, and are one more than Counts. A bin includes its upper edge.
	Edges  []float64 `json:"edges"`
	Counts []uint64  `json:"counts"`
}

// sound says that h is nil, or has edges that match its counts.
func (h *Histogram) sound() bool {
	return h == nil || len(h.Counts) > 0 && len(h.Edges) == len(h.Counts)+1 && slices.IsSorted(h.Edges)
}

// A SurvivalRow gives the share P of the values that are above T. It is never 0.
type SurvivalRow struct {
	T Number `json:"t"`
	P Number `json:"p"`
}

// A Distribution describes N values that are not all the same.
type Distribution struct {
	N         uint64        `json:"n"`
	Histogram *Histogram    `json:"histogram"`
	Survival  []SurvivalRow `json:"survival"`
}

// A Look is where a target stood at a stopping decision, after N replications.
type Look struct {
	N         uint64 `json:"n"`
	HalfWidth Number `json:"half_width"`
	Wanted    Number `json:"wanted"`
}

// looksAt takes the target's index in its goal, or -1 for a metric that is none.
func looksAt(recorded []*pb.Look, target int) (looks []Look) {
	for _, l := range recorded {
		if target >= 0 && target < min(len(l.GetHalfWidths()), len(l.GetWanted())) {
			looks = append(looks, Look{l.GetReplications(), Number(l.GetHalfWidths()[target]), Number(l.GetWanted()[target])})
		}
	}
	return looks
}

// addPooled gives the distributions that a metric's quantiles and tail means lie
// on: its own, from the finer sketch that they use, and that of its single values.
func (m *Metric) addPooled(s *stats.Summary) {
	if own := distributionOf(s); own != nil {
		m.Histogram, m.Survival = own.Histogram, own.Survival
	}
	m.Each = distributionOf(s.Companion(stats.Each))
}

// distributionOf is nil unless the summary has a sketch for estimates, and its values vary.
func distributionOf(s *stats.Summary) *Distribution {
	sketch := s.TailSketch()
	if sketch == nil || s.Min() == s.Max() {
		return nil
	}
	// An estimate may lie in the lower tail too, so that gets rows in place of the least value's.
	var rows []SurvivalRow
	for _, below := range []float64{0.001, 0.002, 0.005, 0.01, 0.02} {
		rows = withSurvival(rows, sketch, below)
	}
	return &Distribution{s.N(), histogramOf(sketch, s.N()), survivalFrom(rows, sketch, s.N())}
}

// histogramOf takes a sketch of n values that are not all the same.
func histogramOf(sketch *stats.Sketch, n uint64) *Histogram {
	h := &Histogram{Edges: histogramEdges(sketch, n)}
	var before uint64
	for _, edge := range h.Edges[1:] {
		upTo := n
		if share := sketch.CDF(edge); share < 1 {
			upTo = min(max(uint64(math.Round(share*float64(n))), before), n)
		}
		h.Counts, before = append(h.Counts, upTo-before), upTo
	}
	return h
}

func histogramEdges(sketch *stats.Sketch, n uint64) []float64 {
	const fewestBins, mostBins, tail = 5, 40, 0.005
	least, greatest := sketch.Quantile(0), sketch.Quantile(1)
	low, high := least, greatest
	// A tail that is longer than the bulk gets one bin, or the bulk would have few.
	if from, to := sketch.Quantile(tail), sketch.Quantile(1-tail); from < to {
		if from-least > to-from {
			low = from
		}
		if greatest-to > to-from {
			high = to
		}
	}
	bins := min(max(math.Ceil(math.Sqrt(float64(n))), fewestBins), mostBins)
	if whole(sketch) {
		// Each bin takes equally many whole numbers, or the heights would alternate.
		low, high = math.Floor(low)-0.5, math.Ceil(high)+0.5
		width := math.Ceil((high - low) / mostBins)
		bins = math.Ceil((high - low) / width)
		high = math.FMA(bins, width, low)
	}
	edges := []float64{min(least, low), low}
	for i := 1.0; i < bins; i++ {
		if edge := math.FMA(i, high/bins-low/bins, low); edge > edges[len(edges)-1] && edge < high {
			edges = append(edges, edge)
		}
	}
	return slices.Compact(append(edges, high, max(greatest, high)))
}

// whole says that the values are known to be whole numbers, with room for halves between them.
func whole(sketch *stats.Sketch) bool {
	return !slices.ContainsFunc(sketch.Bins(), func(b stats.Bin) bool {
		return b.Low != b.High || b.Low != math.Trunc(b.Low) || math.Abs(b.Low) > 1<<40
	})
}

// survivalOf has rows at even steps through the bulk, and then at even ratios
// down the tail, as far as n values reach.
func survivalOf(sketch *stats.Sketch, n uint64) []SurvivalRow { return survivalFrom(nil, sketch, n) }

// survivalFrom adds those of survivalOf's rows that lie beyond the ones given.
func survivalFrom(rows []SurvivalRow, sketch *stats.Sketch, n uint64) []SurvivalRow {
	const step, ratio = 0.04, 0.7
	for above := 1.0; above*float64(n) >= 1; above = max(above-step, float64(above*ratio)) {
		rows = withSurvival(rows, sketch, 1-above)
	}
	return rows
}

// withSurvival adds a row at a quantile, if that lies beyond the last row and short of the greatest value.
func withSurvival(rows []SurvivalRow, sketch *stats.Sketch, below float64) []SurvivalRow {
	t := sketch.Quantile(below)
	if p := 1 - sketch.CDF(t); p > 0 && (rows == nil || Number(t) > rows[len(rows)-1].T) {
		return append(rows, SurvivalRow{Number(t), Number(p)})
	}
	return rows
}
