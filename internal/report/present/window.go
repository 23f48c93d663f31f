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

// Lengths writes the warm-up and the horizon that were chosen for a point, or two empty texts.
func Lengths(p *result.Point) []string {
	if p.Window == nil {
		return []string{"", ""}
	}
	return []string{Length(p.Window.Warmup), Length(p.Window.Horizon)}
}

// Window says what warmup: auto made of a point, or gives "" if that was not asked for.
func Window(p *result.Point) string {
	w := p.Window
	if w == nil {
		return ""
	}
	lengths, rounds := "warm-up "+Length(w.Warmup)+" and horizon "+Length(w.Horizon), ""
	if len(w.Rounds) > 0 {
		rounds = " in " + digits.Counted(len(w.Rounds), "round") + " of trials"
	}
	switch {
	case w.Steady:
		return lengths + ", chosen" + rounds
	case p.State == result.Running:
		return "no steady state found yet" + rounds + "; trying " + lengths
	}
	return "no steady state found" + rounds + "; the figures hold only for " + lengths
}
