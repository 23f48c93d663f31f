package sim

import (
	"fmt"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// A reader is a random quantity with its stream.
type reader struct {
	draw.Reader
	Draw system.Draw
	// varying is nil unless the value depends on the customer. Only value and durationFor then read it.
	varying *varying
}

// An opener gives readers their streams, and lists all that must begin anew with
// each replication.
type opener struct {
	scale   ticks.Scale
	streams random.Streams
	classes []string
	size    int
	opened  []interface{ Begin(replication uint64) }
	// tournaments has one for each long list of stations, however many routes use it.
	tournaments []*tournament
}

func (o *opener) reader(r *reader, d system.Draw, name ...string) {
	r.Draw = d
	if d.Varying != nil {
		r.varying = o.varying(d.Varying, name...)
	} else if r.given() {
		r.Reader = draw.NewReader(d.Distribution, o.streams.Named(name...), o.size)
		o.opened = append(o.opened, r)
	}
}

func (r *reader) given() bool { return r.Draw.Distribution != nil }

// duration returns a reader's next draw, which must not be negative.
func (l *loop) duration(r *reader) float64 { return l.checked(r, r.Next()) }

// checked is the second half of duration. Each half is inlined, and the whole is not.
func (l *loop) checked(r *reader, x float64) float64 {
	if x < 0 {
		return l.negative(r, x)
	}
	return x
}

func (l *loop) negative(r *reader, x float64) float64 {
	l.fail(fmt.Errorf("%s: a negative duration, %.6g, was drawn at time %.6g; add low: 0, or choose a distribution that stays positive", r.Draw.Where, l.sys.Scale.Time(x), l.time()))
	return 0
}
