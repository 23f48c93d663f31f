package random

import (
	"math"
)

// columns holds a family's parameters, for the lanes being drawn.
type columns [3][]float64

func (p columns) slice(from, to int) columns {
	return columns{p[0][from:to], p[1][from:to], p[2][from:to]}
}

// A Kernel draws one family for parameters that differ from lane to lane.
type Kernel struct {
	// spans and related say which lanes are ordinary. The rest sees no others.
	spans   []span
	related func(a, b, c float64) bool

	// invert turns uniforms into quantiles, in place.
	invert func(x []float64, p columns)
	// falling means that the family's own Fill gives lower values to higher uniforms.
	falling bool
	// fill, if set, draws faster than inversion.
	fill func(x []float64, p columns, b Block)
	// unit, if set, gives what invert draws, which depends only on the first parameter.
	unit func(shape float64) (Distribution, error)
	// stretch, if set, is applied after any of the three.
	stretch func(x []float64, p columns)
	// cdf is set for the families that can be truncated.
	cdf func(x, a, b, c float64) float64
}

// With returns the family with these parameters, in the order of the kernel's comment.
func (k *Kernel) With(params ...Operand) Varying {
	v := &family{Kernel: k, params: params}
	if k.unit != nil && params[0].Column < 0 {
		if d, err := k.unit(params[0].Value); err == nil {
			v.fixedUnit = NewInverse(d)
		}
	}
	return v
}

type family struct {
	*Kernel
	params    []Operand
	fixedUnit *Inverse // set when the shape does not vary
}

// columns repeats the first parameter in place of any that the family lacks.
func (f *family) columns(in *batch) (p columns, inSpans bool) {
	inSpans = true
	for j := range p {
		if j >= len(f.params) {
			p[j] = p[0]
			continue
		}
		p[j] = in.column(f.params[j])
		if f.params[j].Column < 0 {
			inSpans = inSpans && f.spans[j].holds(f.params[j].Value)
		} else {
			inSpans = inSpans && f.spans[j].holdsAll(p[j])
		}
	}
	return p, inSpans
}

func (f *family) ordinary(p *columns, i int, inSpans bool) bool {
	for j := 0; !inSpans && j < len(f.spans); j++ {
		if !f.spans[j].holds(p[j][i]) {
			return false
		}
	}
	return f.related == nil || f.related(p[0][i], p[1][i], p[2][i])
}

func (f *family) draw(x []float64, in *batch) {
	p, inSpans := f.columns(in)
	if inSpans && f.related == nil {
		f.drawOrdinary(x, p, in.block, in.inverting)
		return
	}
	for start := 0; start < len(x); {
		end := start
		for end < len(x) && f.ordinary(&p, end, inSpans) {
			end++
		}
		f.drawOrdinary(x[start:end], p.slice(start, end), in.block.from(start), in.inverting)
		if end < len(x) {
			x[end] = math.NaN()
		}
		start = end + 1
	}
}

func (f *family) drawOrdinary(x []float64, p columns, b Block, inverting bool) {
	switch {
	case f.fixedUnit != nil && inverting:
		f.fixedUnit.Invert(x, x)
	case f.fixedUnit != nil:
		f.fixedUnit.d.Fill(x, b)
	case f.fill != nil && !inverting:
		f.fill(x, p, b)
	case f.falling && !inverting:
		complements(x)
		f.invert(x, p)
	default:
		f.invert(x, p)
	}
	if f.stretch != nil {
		f.stretch(x, p)
	}
}

func (f *family) cdfs(dst, x []float64, in *batch) {
	p, inSpans := f.columns(in)
	for i := range dst {
		if f.cdf != nil && f.ordinary(&p, i, inSpans) {
			dst[i] = f.cdf(x[i], p[0][i], p[1][i], p[2][i])
		} else {
			dst[i] = math.NaN()
		}
	}
}
