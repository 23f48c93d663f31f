package datafile

import (
	"math"
	"slices"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A spreadsheet keeps a date as days since 1899. These are 2000 and 2050.
const firstSerial, lastSerial = 36526, 54789

var (
	namesDates   = lazy.Regexp(`(?i)(^|[^a-z])(date|datum)`)
	namesSeconds = lazy.Regexp(`(?i)(^|[^a-z])(s|secs?|seconds?|ms)($|[^a-z])`)
)

// serialStep is what a spreadsheet's clock counts; the rest is rounding.
const serialStep = TimeUnit(time.Millisecond)

// convertSerials turns a spreadsheet's serial dates into seconds from the first. It leaves other times as they are.
func (t *Table) convertSerials(index int, times []float64, line int) error {
	serial, err := t.areSerials(index, times, line)
	if serial {
		recount(times, times[max(0, slices.IndexFunc(times, func(x float64) bool { return !math.IsNaN(x) }))], TimeUnit(day), Second, serialStep)
	}
	return err
}

// areSerials tells a spreadsheet's serial dates from other times, and refuses times that may be either.
func (t *Table) areSerials(index int, times []float64, line int) (bool, error) {
	const secondsADay, longestSpan, fewest = 86400, 3660, 3
	name := t.Names()[index]
	if namesSeconds().MatchString(name) || slices.ContainsFunc(times, func(x float64) bool { return x < firstSerial || x > lastSerial }) {
		return false, nil
	}
	// offGrid reports whether any time is further than slack from a multiple of 1/steps.
	offGrid := func(steps, slack float64) bool {
		return slices.ContainsFunc(times, func(x float64) bool { return math.Abs(float64(x*steps)-math.Round(x*steps)) > slack })
	}
	switch fine := offGrid(1000, 1e-6); {
	case t.options.Dates != "", namesDates().MatchString(name), fine && len(times) >= fewest && !offGrid(secondsADay, 1e-3):
	case fine && !(slices.Max(times)-slices.Min(times) > longestSpan):
		return false, t.errorf(line, "%v is ambiguous: it could be seconds, or a spreadsheet's date in days; for dates give %s, and for seconds put \"(s)\" in the column's name",
			times[0], t.options.spell("dates", "dmy"))
	default:
		return false, nil
	}
	return true, nil
}
