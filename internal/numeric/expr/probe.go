package expr

import "math"

// A Probe studies a program on one row: its values, their bounds over spans of
// the inputs, and their slopes. It is not safe for concurrent use.
type Probe struct {
	program *Program
	// In has a span for each input, the modes of switches last.
	In []Span
	// Free marks the switches whose modes follow their levels, whatever In says.
	// Forked marks those whose modes the caller varies, which frees all that
	// depend on them.
	Free, Forked []bool
	// These are by node. A loose one depends on a switch that is free or forked.
	spans  []Span
	slopes []float64
	loose  []bool
}

// NewProbe prepares to study p.
func (p *Program) NewProbe() *Probe {
	n, switches := len(p.nodes), len(p.switches)
	return &Probe{
		program: p, In: make([]Span, len(p.used)), Free: make([]bool, switches), Forked: make([]bool, switches),
		spans: make([]Span, n), slopes: make([]float64, n), loose: make([]bool, n),
	}
}

// Run bounds every value. The bounds are the values when each input is one.
func (p *Probe) Run() {
	nodes, spans, loose := p.program.nodes, p.spans, p.loose
	firstMode := len(p.In) - len(p.Free)
	for r := range nodes {
		switch n := &nodes[r]; n.op {
		case opNumber:
			c := math.Float64frombits(n.bits)
			spans[r] = Span{c, c}
		case opName:
			spans[r] = p.In[n.bits]
			if i := int(n.bits) - firstMode; i >= 0 {
				if !p.Forked[i] && p.Loose(i) {
					spans[r] = p.Modes(i)
				}
				loose[r] = p.Loose(i)
			}
		default:
			// An operand that is not there is node 0, which is never loose.
			a, b, c := n.args[0], n.args[1], n.args[2]
			spans[r], loose[r] = n.span(spans[a], spans[b], spans[c]), loose[a] || loose[b] || loose[c]
		}
	}
}

// Output bounds an output.
func (p *Probe) Output(i int) Span { return p.spans[p.program.results[i]] }

// Level bounds a switch's level.
func (p *Probe) Level(i int) Span { return p.spans[p.program.switches[i].level] }

// Bound is the value that a switch tests its Input against.
func (p *Probe) Bound(i int) float64 { return p.spans[p.program.switches[i].bound].Low }

// Modes bounds the mode that a switch's level calls for.
func (p *Probe) Modes(i int) Span {
	s, level := p.program.switches[i], p.Level(i)
	return Span{s.Mode(level.Low), s.Mode(level.High)}
}

// Loose reports whether a switch is free or forked, or depends on one that is.
func (p *Probe) Loose(i int) bool {
	return p.Free[i] || p.Forked[i] || p.loose[p.program.switches[i].level]
}

// Differentiate finds how fast each level changes when the inputs change at the
// given rates. The last Run must have had one value for each input.
func (p *Probe) Differentiate(rates []float64) {
	for r := range p.program.nodes {
		switch n := &p.program.nodes[r]; n.op {
		case opNumber:
		case opName:
			p.slopes[r] = rates[n.bits]
		default:
			p.slopes[r] = p.slope(n, p.spans[r].Low)
		}
	}
}

// LevelSlope is a result of Differentiate.
func (p *Probe) LevelSlope(i int) float64 { return p.slopes[p.program.switches[i].level] }

func (p *Probe) slope(n *node, value float64) float64 {
	o, c := n.op, math.Float64frombits(n.bits)
	x, y, dx, dy := p.spans[n.args[0]].Low, p.spans[n.args[1]].Low, p.slopes[n.args[0]], p.slopes[n.args[1]]
	switch {
	case o == opWhere:
		return where(x, dy, p.slopes[n.args[2]])
	case o == opScalarSub || o == opScalarDiv:
		o, x, y, dx, dy = plainForms[o], c, x, 0, dx
	case o >= opAddScalar && o < opScalarSub:
		o, y, dy = plainForms[o], c, 0
	case o.arity() == 1:
		dy = 0
	}
	switch {
	case dx == 0 && dy == 0 || o >= opLess || o == opNot:
		return 0
	case o == opAdd:
		return dx + dy
	case o == opSub:
		return dx - dy
	case o == opMul:
		return float64(dx*y) + float64(x*dy)
	case o == opDiv:
		return (dx - float64(value*dy)) / y
	}
	// The rest are smooth once locked, and a central difference gives ten digits.
	partial := func(f func(float64) float64, at, rate float64) float64 {
		if rate == 0 {
			return 0
		}
		h := float64(0x1p-18 * max(math.Abs(at), 0x1p-500))
		switch o {
		case opSin, opCos, opTan, opExp, opTanh, opNormalCDF:
			h = 0x1p-18
		case opNormalQuantile:
			h = max(min(h, float64(0x1p-18*(1-at))), float64(0x1p-52*at))
		}
		return float64(rate * ((f(at+h) - f(at-h)) / ((at + h) - (at - h))))
	}
	return partial(func(x float64) float64 { return o.apply(x, y, 0) }, x, dx) +
		partial(func(y float64) float64 { return o.apply(x, y, 0) }, y, dy)
}
