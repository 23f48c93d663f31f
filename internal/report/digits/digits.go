// Package digits writes numbers for people, to the digits that their precision
// supports. It is for display only: data formats keep every digit.
package digits

import (
	"math"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
)

// Absent stands in a table for what has no value.
const Absent = "–"

// magnitude is the power of ten of x's first digit, once x is rounded to so
// many digits.
func magnitude(x float64, digits int) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent) // FormatFloat's own digits
	return power
}

// roundAt writes x with its last digit in the place of 10^place, but with no
// more digits than a float holds.
func roundAt(x float64, place int) string {
	const floatDigits, mostDecimals = 17, 8
	first := magnitude(x, floatDigits)
	if x == 0 || first < place-1 {
		if place < -mostDecimals || place > 0 {
			return "0"
		}
		x, first = 0, 0
	}
	place = max(place, first-floatDigits+1)
	if first < -4 && place < -mostDecimals || first >= 12 {
		return strconv.FormatFloat(x, 'e', max(first-place, 0), 64)
	}
	if place > 0 {
		unit := math.Pow10(place)
		x = math.Round(x/unit) * unit
	}
	text := strconv.FormatFloat(x, 'f', max(-place, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Significant writes x to so many digits, less the zeros that end a fraction.
func Significant(x result.Number, digits int) string {
	if !x.Valid() {
		return Absent
	}
	place := magnitude(float64(x), digits) - digits + 1
	if math.Abs(float64(x)) < 1e12 {
		place = min(place, 0)
	}
	number, exponent, scientific := strings.Cut(roundAt(float64(x), place), "e")
	if strings.Contains(number, ".") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	if scientific {
		return number + "e" + exponent
	}
	return number
}

// Estimate writes a mean and its interval, down to the interval's second digit.
// A lopsided interval, as of a rare event, is given by its ends.
func Estimate(m *result.Metric) (mean, interval string) {
	centre, low, high := float64(m.Mean), float64(m.CILow), float64(m.CIHigh)
	half := max(centre-low, high-centre)
	switch {
	case !m.Mean.Valid() || !result.Number(half).Valid():
		return Significant(m.Mean, 6), ""
	case half <= 0:
		return Significant(m.Mean, 12), "± 0"
	}
	place := magnitude(half, 2) - 1
	if min(centre-low, high-centre) < 0.8*half {
		return roundAt(centre, place), "[" + roundAt(low, place) + ", " + roundAt(high, place) + "]"
	}
	return roundAt(centre, place), "± " + roundAt(half, place)
}

// Range writes an interval by its ends, down to the second digit of half its width.
func Range(low, high result.Number) string {
	switch half := high/2 - low/2; {
	case !half.Valid():
		return ""
	case half <= 0:
		return Significant(low, 12)
	default:
		place := magnitude(float64(half), 2) - 1
		return roundAt(float64(low), place) + " to " + roundAt(float64(high), place)
	}
}

// Spread is the number of digits that tells a metric's values apart: at
// least the fewest, and more where they share a large common part.
func Spread(m *result.Metric, fewest int) int {
	spread := m.Max - m.Min
	if !spread.Valid() || spread == 0 {
		return 12
	}
	size := max(math.Abs(float64(m.Min)), math.Abs(float64(m.Max)))
	return fewest + max(magnitude(size, 1)-magnitude(float64(spread), 1)-1, 0)
}

// Percent writes a share as a percentage, to so many digits.
func Percent(share float64, digits int) string {
	return Significant(result.Number(100*share), digits) + "%"
}

// Level writes a confidence, down to the third digit of its shortfall from 1.
func Level(confidence float64) string { return Percent(confidence, 2-magnitude(1-confidence, 3)) }

// Grouped writes a count with commas between its thousands.
func Grouped[T int | uint32 | uint64](n T) string {
	text := strconv.FormatUint(uint64(n), 10)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Counted writes a count and its noun.
func Counted[T int | uint32 | uint64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// NoChange stands for a delta whose interval does not leave out zero.
const NoChange = "~"

// Change writes a delta with its sign and interval, if it can be told from zero.
func Change(m *result.Metric) (mean, interval string) {
	mean, interval = Estimate(m)
	switch {
	case m.CILow > 0:
		return "+" + mean, interval
	case m.CIHigh < 0 || !m.Mean.Valid():
		return mean, interval
	}
	return NoChange, ""
}

// Precision sets the stopping rule's half-width against the metric's target, in
// the terms of whichever half of the target is the looser.
func Precision(m *result.Metric) string {
	target := m.Target
	size := math.Abs(float64(m.Mean))
	got, wanted := Significant(m.HalfWidth, 3), Significant(result.Number(target.Absolute), 6)
	if target.Absolute == 0 || target.Relative*size > target.Absolute {
		wanted = Percent(target.Relative, 6)
		if share := float64(m.HalfWidth) / size; result.Number(share).Valid() {
			got = Percent(share, 3)
		}
	}
	text := "wanted ±" + wanted
	if m.HalfWidth.Valid() {
		text = "±" + got + ", " + text
	}
	return text
}
