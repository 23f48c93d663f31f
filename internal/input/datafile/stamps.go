package datafile

import (
	"strings"
	"time"
)

// A stampReader reads timestamps as readStamp does, but fast: ISO 8601 directly,
// and any other from the one before, if only its minutes and seconds differ.
type stampReader struct {
	// before and after are the text around the minutes and seconds of hour.
	before, after string
	hour          stamp
}

func (r *stampReader) isTime(cell string) bool {
	s, ok := r.read(cell)
	return ok && s.real()
}

func (r *stampReader) read(cell string) (stamp, bool) {
	if len(cell) > longestTime {
		return stamp{}, false
	}
	if s, ok := readISO(cell); ok {
		return s, true
	}
	colon := strings.IndexByte(cell, ':')
	// A web server's log parts the year from the hour with a colon too.
	if colon >= 4 && twoDigits(cell, colon-4) >= 0 && twoDigits(cell, colon-2) >= 0 {
		colon += len(":15")
	}
	if colon < 0 || colon >= len(cell) {
		return readStamp(cell)
	}
	within, after, ok := readMinutes(cell[colon:])
	if ok && r.before != "" && cell[:colon] == r.before && after == r.after {
		s := r.hour
		s.sinceMidnight += within
		return s, true
	}
	s, read := readStamp(cell)
	if ok && read && !strings.ContainsAny(cell[:colon], "+Z") && !compact().MatchString(cell) {
		r.before, r.after, r.hour = cell[:colon], after, s
		r.hour.sinceMidnight -= within
	}
	return s, read
}

// twoDigits returns the number at an offset, or a negative one if there is none.
func twoDigits(text string, at int) int {
	if at+1 >= len(text) || !isDigit(text[at]) || !isDigit(text[at+1]) {
		return -1
	}
	return 10*int(text[at]-'0') + int(text[at+1]-'0')
}

// readMinutes reads :04, :04:05 or :04:05.999 from the start of text.
func readMinutes(text string) (d time.Duration, rest string, ok bool) {
	minutes, seconds := twoDigits(text, 1), twoDigits(text, 4)
	if minutes < 0 || minutes > 59 || text[0] != ':' {
		return 0, "", false
	}
	d, rest = time.Duration(minutes)*time.Minute, text[3:]
	if !strings.HasPrefix(rest, ":") {
		return d, rest, rest == "" || rest[0] == ' '
	}
	if seconds < 0 || seconds > 60 {
		return 0, "", false
	}
	d, rest = d+time.Duration(seconds)*time.Second, text[6:]
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
		rest = rest[1:]
		for place := time.Second / 10; rest != "" && isDigit(rest[0]); place /= 10 {
			d, rest = d+place*time.Duration(rest[0]-'0'), rest[1:]
		}
	}
	return d, rest, true
}

// readISO reads 2006-01-02, then perhaps T15:04:05.999, then perhaps Z or -07:00.
func readISO(cell string) (s stamp, ok bool) {
	century, year := twoDigits(cell, 0), twoDigits(cell, 2)
	s = stamp{year: 100*century + year, month: twoDigits(cell, 5), day: twoDigits(cell, 8), dated: true, yeared: true}
	if min(century, year, s.month, s.day) < 0 || cell[4] != '-' || cell[7] != '-' {
		return s, false
	}
	hour := twoDigits(cell, 11)
	if hour < 0 || hour > 24 || cell[10] != 'T' && cell[10] != ' ' {
		return s, len(cell) == len(time.DateOnly)
	}
	within, zone, ok := readMinutes(cell[13:])
	s.sinceMidnight = time.Duration(hour)*time.Hour + within
	if zone == "" || zone == "Z" {
		return s, ok
	}
	hours, minutes := twoDigits(zone, 1), twoDigits(zone, 4)
	if len(zone) != len("-07:00") || min(hours, minutes) < 0 || zone[3] != ':' {
		return s, false
	}
	offset := time.Duration(60*hours+minutes) * time.Minute
	if zone[0] == '-' {
		offset = -offset
	}
	s.sinceMidnight -= offset
	return s, zone[0] == '+' || zone[0] == '-'
}
