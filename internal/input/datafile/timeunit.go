package datafile

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A TimeUnit is a unit of time. 0 is none.
type TimeUnit time.Duration

// Second is the unit of timestamps, unless another is asked for.
const Second = TimeUnit(time.Second)

// timeUnits has each unit's spellings, the usual one first. A final s may follow those of three letters or more.
var timeUnits = map[TimeUnit][]string{
	TimeUnit(time.Nanosecond):  {"ns", "nsec", "nano", "nanosecond"},
	TimeUnit(time.Microsecond): {"us", "µs", "μs", "usec", "micro", "microsecond"},
	TimeUnit(time.Millisecond): {"ms", "msec", "milli", "millisec", "millisecond"},
	Second:                     {"s", "sec", "second"},
	TimeUnit(time.Minute):      {"min", "m", "minute"},
	TimeUnit(time.Hour):        {"h", "hr", "hrs", "hour"},
	TimeUnit(day):              {"d", "day"},
}

// ParseTimeUnit reads a unit such as ms or Minutes. It returns 0 for any other word.
func ParseTimeUnit(word string) TimeUnit {
	word = strings.ToLower(strings.TrimSpace(word))
	for unit, spellings := range timeUnits {
		if slices.ContainsFunc(spellings, func(s string) bool { return word == s || len(s) > 2 && word == s+"s" }) {
			return unit
		}
	}
	return 0
}

func (u TimeUnit) String() string {
	if u == 0 {
		return ""
	}
	return timeUnits[u][0]
}

var lastWord = lazy.Regexp(`(\p{Lu}?\p{Ll}+|\p{Lu}+)[)\]]?$`)

// unitInName returns the unit that ends a column's name, as in wait_ms, waitMs or "Wait (min)", or 0.
func unitInName(name string) TimeUnit {
	if m := lastWord().FindStringSubmatch(name); m != nil && (len(m[1]) > 1 || m[1] == "s" && name != "s") {
		return ParseTimeUnit(m[1])
	}
	return 0
}

// recount counts times from an origin and in another unit, to the nearest step.
// Rounding takes away what the subtraction adds, so that decimal times still tie.
func recount(times []float64, origin float64, from, to, step TimeUnit) {
	in, out := float64(from)/float64(step), float64(to)/float64(step)
	for i, x := range times {
		times[i] = math.Round((x-origin)*in) / out
	}
}

// unixUnit returns the unit in which x is a Unix time from 1989 to 2103, or 0.
func unixUnit(x float64) TimeUnit {
	for unit := Second; unit > 0; unit /= 1000 {
		if perSecond := float64(Second / unit); 6e8*perSecond <= x && x <= 4.2e9*perSecond {
			return unit
		}
	}
	return 0
}
