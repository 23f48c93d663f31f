package svg

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot"
)

// aboutTicks is how many labels an axis aims for.
const aboutTicks = 5

// A ticker puts ticks at round numbers, and spells them briefly.
type ticker struct{ Axis }

func (t ticker) Ticks(low, high float64) (ticks []plot.Tick) {
	if n := len(t.Labels); n > 0 {
		every := (n + 7) / 8
		for i := 0; i < n; i += every {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(t.Labels[i], max(8, 48*every/n))})
		}
		return ticks
	}
	if t.Log && high > 10*low {
		return logTicks(low, high)
	}
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/aboutTicks)))
	step := 10 * unit
	for _, multiple := range []float64{5, 2, 1} {
		if (high-low)/(multiple*unit) <= aboutTicks+2 {
			step = multiple * unit
		}
	}
	if t.Whole {
		step = max(step, 1)
	}
	digits := min(1+int(math.Log10(max(math.Abs(low), math.Abs(high))/unit)), 15)
	for i := range 3 * aboutTicks {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: spell(x, digits)})
		}
	}
	return ticks
}

// A spacedTicker is for a horizontal axis. It drops every other number if they would run together.
type spacedTicker struct{ ticker }

func (t spacedTicker) Ticks(low, high float64) (kept []plot.Tick) {
	const room = 44 // characters
	ticks, longest := t.ticker.Ticks(low, high), 0
	for _, tick := range ticks {
		longest = max(longest, utf8.RuneCountInString(tick.Label))
	}
	if len(t.Labels) > 0 || longest*len(ticks) <= room {
		return ticks
	}
	for i := 0; i < len(ticks); i += 2 {
		kept = append(kept, ticks[i])
	}
	return kept
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	multiples := []float64{1}
	if high < 300*low {
		multiples = []float64{1, 2, 5}
	}
	for power := first; power <= last; power += 1 + (last-first)/8 {
		for _, multiple := range multiples {
			if x := multiple * math.Pow10(power); low <= x && x <= high {
				ticks = append(ticks, plot.Tick{Value: x, Label: spell(x, 1)})
			}
		}
	}
	return ticks
}

// spell writes x to so many digits, with an exponent only where that is shorter.
func spell(x float64, digits int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', max(digits-1, 0), 64), 64) // It was just written as a number.
	if x == 0 {
		return "0" // Never −0.
	}
	long := strconv.FormatFloat(x, 'f', -1, 64)
	short := strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'e', -1, 64))
	if len(long) > max(len(short), 7) {
		long = short
	}
	return strings.ReplaceAll(long, "-", "−")
}
