package datafile

import (
	"strconv"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// The parts of a timestamp: a date, a time of day, or both.
var (
	weekday   = lazy.Regexp(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +`)
	timeOfDay = lazy.Regexp(`(?i)(?:^|[ T_]|(\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:([+-]\d\d):?(\d\d)?)?(?: (?:utc|gmt))?( (?:19|20)\d\d)?$`)
	compact   = lazy.Regexp(`^(\d{4})(\d\d)(\d\d)[T_-](\d\d):?(\d\d):?(\d\d)`)
	yearFirst = lazy.Regexp(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$`)
	yearLast  = lazy.Regexp(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)$`)
	dayFirst  = lazy.Regexp(`^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([A-Za-z]{3,9})\.?(?:[-/ ,]+(\d{4}|\d\d))?$`)
	nameFirst = lazy.Regexp(`^([A-Za-z]{3,9})\.? +(\d\d?)(?:st|nd|rd|th)?(?:,? +(\d{4}))?$`)
)

const leapYear = 2004

// longestTime bounds the cells that are tried as timestamps.
const longestTime = 64

// A stamp is a timestamp as written. Without a zone it counts as UTC, so that
// the reader's own zone changes nothing.
type stamp struct {
	year, month, day int
	// sinceMidnight has the zone's offset taken off.
	sinceMidnight time.Duration
	// swappable is set when the day was read first, but may have been second,
	// and dotted when points part it from the month.
	swappable, dotted bool
	// dated and yeared say whether it has a date, and a year.
	dated, yeared bool
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(strings.TrimSpace(digits)) // An absent part is 0.
	return n
}

func isTime(cell string) bool { return new(stampReader).isTime(cell) }

// real reports whether the calendar has the date, one way round or the other.
func (s stamp) real() bool {
	if 1 <= s.month && s.month <= 12 && 1 <= s.day && s.day <= 28 {
		return true
	}
	_, asWritten := s.instant(false)
	_, swapped := s.instant(true)
	return asWritten || swapped
}

// readStamp reads any spelling, slowly.
func readStamp(cell string) (s stamp, ok bool) {
	if len(cell) > longestTime || !strings.ContainsAny(cell, "0123456789") {
		return s, false
	}
	date := weekday().ReplaceAllString(strings.Join(strings.Fields(strings.Trim(cell, "[]")), " "), "")
	date = compact().ReplaceAllString(date, "$1-$2-$3 $4:$5:$6")
	if m := timeOfDay().FindStringSubmatch(date); m != nil {
		hour := atoi(m[2])
		if hour > 24 || m[6] != "" && hour > 12 || atoi(m[3]) > 59 || atoi(m[4]) > 60 {
			return s, false
		}
		if m[6] != "" {
			hour = hour%12 + 12*rank(strings.EqualFold(m[6], "pm"))
		}
		offset := 60*atoi(strings.TrimLeft(m[7], "+-")) + atoi(m[8])
		if strings.HasPrefix(m[7], "-") {
			offset = -offset
		}
		s.sinceMidnight = time.Duration(60*(60*hour+atoi(m[3])-offset)+atoi(m[4]))*time.Second + time.Duration(atoi((m[5] + "000000000")[:9]))
		date = strings.TrimRight(date[:len(date)-len(m[0])], ", ") + m[1] + m[9]
		if date == "" {
			s.year, s.month, s.day = 2000, 1, 1
			return s, true
		}
	}
	return s, s.readDate(date)
}

func (s *stamp) readDate(date string) bool {
	var year string
	if m := yearFirst().FindStringSubmatch(date); m != nil {
		year, s.month, s.day = m[1], atoi(m[2]), atoi(m[3])
	} else if m := yearLast().FindStringSubmatch(date); m != nil {
		year, s.month, s.day, s.swappable, s.dotted = m[4], atoi(m[3]), atoi(m[1]), true, m[2] == "."
	} else if m := dayFirst().FindStringSubmatch(date); m != nil {
		year, s.month, s.day = m[3], monthNamed(m[2]), atoi(m[1])
	} else if m := nameFirst().FindStringSubmatch(date); m != nil {
		year, s.month, s.day = m[3], monthNamed(m[1]), atoi(m[2])
	} else {
		return false
	}
	// A date with no year falls in a leap year, until a clock places it.
	switch s.year, s.dated, s.yeared = atoi(year), true, year != ""; {
	case !s.yeared:
		s.year = leapYear
	case len(year) == 2:
		s.year += 2000 - 100*rank(s.year >= 69)
	}
	return true
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), strings.ToLower(name)) {
			return int(month)
		}
	}
	return 0
}

// instant reports false for a day that the month does not have.
func (s stamp) instant(monthFirst bool) (time.Time, bool) {
	if monthFirst && s.swappable {
		s.day, s.month = s.month, s.day
	}
	midnight := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	return midnight.Add(s.sinceMidnight), int(midnight.Month()) == s.month && midnight.Day() == s.day
}
