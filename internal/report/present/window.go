package present

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// HasWindows says whether any point's warm-up was left to Croupier.
func HasWindows(r *result.Result) bool {
	return slices.ContainsFunc(r.Points, func(p result.Point) bool { return p.Window != nil })
}

// Length writes a warm-up or a horizon.
func Length(time float64) string { return digits.Significant(result.Number(time), 6) }

// Lengths writes the warm-up and the horizon that were chosen for a point. Both are empty without warmup: auto.
func Lengths(p *result.Point) []string {
	switch w := p.Window; {
	case w == nil:
		return []string{"", ""}
	case w.Steady:
		return []string{Length(w.Warmup), Length(w.Horizon)}
	case p.State == result.Running:
		return []string{"none yet", Length(w.Horizon)}
	default:
		return []string{"none found", Length(w.Horizon)}
	}
}

// Window says what warmup: auto made of a point, or gives "" if that was not asked for.
func Window(p *result.Point) string {
	w := p.Window
	if w == nil {
		return ""
	}
	lengths, rounds := "warm-up "+Length(w.Warmup)+" and horizon "+Length(w.Horizon), ""
	if len(w.Rounds) > 0 {
		rounds = " in " + digits.Counted(len(w.Rounds), "round") + " of pilots"
	}
	switch {
	case w.Steady:
		return lengths + ", chosen" + rounds
	case p.State == result.Running:
		return "no steady state found yet" + rounds + "; trying " + lengths
	}
	return "no steady state found" + rounds + "; the figures hold only for " + lengths
}
