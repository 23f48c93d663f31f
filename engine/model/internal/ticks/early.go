package ticks

// Whole numbers need no ticks, but early in a run their sums from a random instant
// can still differ: t + 7 + 14 is rounded twice if each step doubles the clock,
// and t + 21 once. Such a model looks for near ties until its clock is long past that.

// Early returns the time until which to look, for some lists of fixed durations.
func Early(lists [][]float64, horizon float64) float64 {
	const doublings = 6
	longest := 0.0
	for _, list := range lists {
		for _, x := range list {
			if x <= horizon {
				longest = max(longest, x)
			}
		}
	}
	return longest * (1 << doublings)
}

// Near reports whether only a double rounding can part a later time from an earlier.
func Near(earlier, later float64) bool { return later-earlier <= 0x1p-51*earlier }
