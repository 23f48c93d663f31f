package report

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// samples lists the fitted samples. The rejected come first, so that they are
// the last to be cut.
func (t *table) samples() {
	if len(t.result.Fits) == 0 {
		return
	}
	t.blank()
	t.prose(bold, "", "fitted to data (tests at 5%, with Holm's correction)")
	fits := slices.Concat(
		slices.DeleteFunc(slices.Clone(t.result.Fits), func(f result.SampleFit) bool { return !f.Rejected() }),
		slices.DeleteFunc(slices.Clone(t.result.Fits), result.SampleFit.Rejected),
	)
	for _, f := range fits[:min(len(fits), mostFits)] {
		colour, mark := plain, "✓ "
		switch {
		case f.Rejected():
			colour, mark = yellow, "✗ "
		case f.Runs.Reason != "" || f.ChiSquare.Reason != "":
			mark = "? "
		}
		t.prose(colour, mark, shorten(f.Name()))
		t.prose(dim, "  ", shorten(f.Outcome()))
	}
	if len(fits) > mostFits {
		t.prose(dim, "… ", digits.Counted(len(fits)-mostFits, "more fit")+"; --output FILE.json has them all")
	}
}

// data says what was read of the study's files, so that a wrong column or unit shows.
func (t *table) data() {
	readings := t.result.Data
	if len(readings) == 0 {
		return
	}
	t.blank()
	t.prose(bold, "", "read from data files")
	for _, reading := range readings[:min(len(readings), mostFits)] {
		t.prose(plain, "  ", shorten(reading.String()))
	}
	if len(readings) > mostFits {
		t.prose(dim, "… ", digits.Counted(len(readings)-mostFits, "more column")+"; --output FILE.json has them")
	}
}
