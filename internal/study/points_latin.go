package study

import (
	"math"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// latinDesign reads {latin, ranges}.
func latinDesign(n *spec.Node) (design, error) {
	f, err := n.Fields("latin", "ranges")
	if err != nil {
		return design{}, err
	}
	ranges, err := f.Get("ranges").Entries()
	if err != nil {
		return design{}, err
	}
	if len(ranges) == 0 {
		return design{}, f.Key("ranges").Errorf(`"latin" needs "ranges" for one or more parameters`).Hint("add them, as in ranges: {load: [0.5, 0.9]}")
	}
	return design{ranges, func(p *params, seed uint64) (int64, func(int) ([]spec.Value, error), error) {
		if err := p.requireFixedNumber(f.Get("latin"), ""); err != nil {
			return 0, nil, err
		}
		rows, err := f.Get("latin").Whole(p.defaults, 1)
		return rows, func(i int) ([]spec.Value, error) {
			low, high, err := readEnds(ranges[i], p)
			if err != nil {
				return nil, err
			}
			// Always the default generator, so that another gives its opinion on the same points.
			return stratified(random.NewStreams(seed, "").Named("points", "latin", ranges[i].Name), int(rows), low, high)
		}, err
	}}, nil
}

func readEnds(e spec.Entry, p *params) (low, high float64, err error) {
	items, _ := e.Value.List()
	if len(items) != 2 {
		return 0, 0, e.Value.Errorf("the range of %q must be a list of two numbers", e.Name).Hint("write it as [low, high]")
	}
	for _, item := range items {
		if err := p.requireFixedNumber(item, e.Name); err != nil {
			return 0, 0, err
		}
	}
	ends, err := e.Value.Numbers(p.defaults, spec.Plain)
	if err != nil {
		return 0, 0, err
	}
	if ends[0] > ends[1] {
		return 0, 0, e.Value.Errorf("the range of %q runs backwards", e.Name).Hint("put the lower end first")
	}
	return ends[0], ends[1], nil
}

// stratified draws one value from each of n equal parts of a range, and shuffles them.
func stratified(stream random.Stream, n int, low, high float64) ([]spec.Value, error) {
	unit, err := random.Uniform(0, 1)
	if err != nil {
		return nil, err
	}
	offsets, picks := make([]float64, n), make([]float64, n)
	unit.Fill(offsets, stream.Along(0, 0))
	unit.Fill(picks, stream.Along(1, 0))
	values := make([]spec.Value, n)
	for i := range values {
		t := (float64(i) + offsets[i]) / float64(n)
		// Weighting the ends cannot overflow, as their difference can.
		values[i].Number = min(max(math.FMA(t, high, float64((1-t)*low)), low), high)
		j := min(int(picks[i]*float64(i+1)), i)
		values[i], values[j] = values[j], values[i]
	}
	return values, nil
}
