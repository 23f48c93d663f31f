package result

import (
	"errors"
	"math"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A factor is one axis of a full grid.
type factor struct {
	name string
	size int
}

// factorsOf gives the grid's axes, slowest first. Listed points that are
// crossed with it come first, as one factor.
func factorsOf(plan *pb.Plan) ([]factor, error) {
	var factors []factor
	listed := len(plan.GetPoints())
	for _, axis := range plan.GetGrid() {
		size := int(axis.GetSize())
		if size <= 0 || size > listed || listed%size != 0 {
			return nil, errors.New("its grid does not match its points")
		}
		factors, listed = append(factors, factor{axis.GetParam(), size}), listed/size
	}
	if len(factors) == 0 || listed == 1 {
		return factors, nil
	}
	name := "points"
	for slices.Contains(plan.GetParams(), name) {
		name += "_"
	}
	return slices.Insert(factors, 0, factor{name, listed}), nil
}

// effects gives the shares of each target, and of each of best's figures, that
// has a mean at every point and is not the same at all. It is nil with no grid.
// noise names the metrics whose means differ by no more than chance explains.
func effects(plan *pb.Plan, layouts []layout, factors []factor, points []Point) (all Object[Object[Number]], noise []string) {
	if len(factors) == 0 {
		return nil, nil
	}
	wanted := map[string]bool{plan.GetBest().GetMetric(): true}
	for _, c := range plan.GetBest().GetConstraints() {
		wanted[c.GetMetric()] = true
	}
	for _, l := range layouts {
		for _, t := range l.GetGoal().GetTargets() {
			wanted[TargetName(l.Layout, t)] = true
		}
	}
	all = Object[Object[Number]]{}
	for position, m := range points[0].Figures() {
		if !wanted[m.Name] {
			continue
		}
		column := columnOf(points, m.Name, position-len(points[0].Estimates))
		means := make([]float64, len(column))
		for i, metric := range column {
			means[i] = float64(metric.Mean)
		}
		if column == nil || slices.Min(means) == slices.Max(means) {
			continue
		}
		all = append(all, Member[Object[Number]]{m.Name, shares(factors, means)})
		if onlyNoise(column, means, plan.GetIndependent()) && !changes(points, m.Name) {
			noise = append(noise, m.Name)
		}
	}
	return all, noise
}

// RealEffects is Effects with no shares for a metric whose variation is only noise.
func (r *Result) RealEffects() Object[Object[Number]] {
	all := slices.Clone(r.Effects)
	for i, m := range all {
		if slices.Contains(r.EffectsNoise, m.Name) {
			all[i].Value = nil
		}
	}
	return all
}

// columnOf returns nil unless every point has a mean. The metric is sought at the
// given position first, since points mostly share a layout.
func columnOf(points []Point, name string, position int) []*Metric {
	column := make([]*Metric, len(points))
	for i := range points {
		metrics := points[i].Metrics
		var m *Metric
		if position >= 0 && position < len(metrics) && metrics[position].Name == name {
			m = metrics[position].Value
		} else {
			m, _ = points[i].Figure(name)
		}
		if m == nil || !m.Mean.Valid() {
			return nil
		}
		column[i] = m
	}
	return column
}

// shares splits the variance of a grid's means as an analysis of variance does:
// each factor, then each pair. Factors are averaged out as they are done with, so
// the tables shrink geometrically and the work is linear in the points.
func shares(factors []factor, means []float64) Object[Number] {
	table := normalised(means)
	total := variance(table)
	share := func(part float64) Number { return Number(min(part/total, 1)) }
	var alone, pairs Object[Number]
	for i, a := range factors {
		alone = append(alone, Member[Number]{a.name, share(variance(leading(table, a.size)))})
		rest := table
		for _, b := range factors[i+1:] {
			part := 0.0
			if a.size > 1 {
				if b.size > 1 {
					part = interaction(leading(rest, a.size*b.size), a.size, b.size)
				}
				rest = averageOut(rest, a.size, b.size)
			}
			pairs = append(pairs, Member[Number]{a.name + "*" + b.name, share(part)})
		}
		table = averageOut(table, 1, a.size)
	}
	return append(alone, pairs...)
}

// normalised scales values by a power of two, so that their squares neither
// overflow nor vanish, and takes the first from each, which removes an offset.
func normalised(values []float64) []float64 {
	_, exponent := math.Frexp(max(-slices.Min(values), slices.Max(values)))
	first := math.Ldexp(values[0], -exponent)
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = math.Ldexp(x, -exponent) - first
	}
	return out
}

// averageOut reads table as [before][size][after], and averages over the middle.
func averageOut(table []float64, before, size int) []float64 {
	if size == 1 {
		return table
	}
	after := len(table) / (before * size)
	out := make([]float64, before*after)
	for row := range before * size {
		sums := out[row/size*after:][:after]
		for k, x := range table[row*after:][:after] {
			sums[k] += x
		}
	}
	for i := range out {
		out[i] /= float64(size)
	}
	return out
}

// leading reads table as [size][rest], and averages over the rest.
func leading(table []float64, size int) []float64 {
	return averageOut(table, size, len(table)/size)
}

// variance divides by the count: the values are the whole grid, not a sample.
func variance(values []float64) float64 {
	mean, sum := leading(values, 1)[0], 0.0
	for _, x := range values {
		sum += (x - mean) * (x - mean)
	}
	return sum / float64(len(values))
}

// interaction is the variance that a two-way table's rows and columns leave unexplained.
func interaction(cells []float64, rows, columns int) float64 {
	byRow, byColumn := leading(cells, rows), averageOut(cells, 1, rows)
	left := make([]float64, len(cells))
	for i, x := range cells {
		left[i] = x - byRow[i/columns] - byColumn[i%columns]
	}
	return variance(left)
}
