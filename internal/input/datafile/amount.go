package datafile

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

const currencyCodes = `USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|BRL|kr\.?|zł|Kč`

var currency = lazy.Regexp(`^([-−+(]?)([A-Z]{0,2}\p{Sc}|(?:` + currencyCodes + `)\pZ)\pZ*(.+)$|^(.+?)\pZ*(\p{Sc}|` + currencyCodes + `)(\)?)$`)

// readAmount reads a number that may have a currency sign before or after it.
func readAmount(cell string) (n number, sign string) {
	if n, ok := readSimple(cell); ok {
		return n, ""
	}
	for _, sign := range [...]string{"$", "€", "£"} {
		if bare, found := strings.CutPrefix(cell, sign); found {
			return readNumber(strings.TrimSpace(bare)), sign
		}
	}
	n = readSpelt(cell)
	if n.valid != 0 || !strings.ContainsAny(cell, "0123456789") || !strings.ContainsFunc(cell, mayBeCurrency) {
		return n, ""
	}
	m := currency().FindStringSubmatch(cell)
	if m == nil {
		return n, ""
	}
	return readNumber(m[1] + m[3] + m[4] + m[6]), strings.TrimSpace(m[2] + m[5])
}

func mayBeCurrency(r rune) bool { return unicode.In(r, unicode.Sc, unicode.Zs) }

// A duration is a length of time written with colons.
type duration struct {
	seconds float64
	// short is set for 2:23, which is read as minutes and seconds but may be hours and minutes.
	short bool
}

// readDuration reads 2:23, 2:23.5, 00:02:23, 1-02:03:04 and 1 day, 2:03:04.
func readDuration(cell string) (d duration, ok bool) {
	if cell == "" || len(cell) > longestTime || !strings.Contains(cell, ":") {
		return d, false
	}
	clock, negative := strings.CutPrefix(cell, "-")
	days, clock, dayed := cutDays(clock)
	fraction := ""
	if at := strings.IndexAny(clock, ".,"); at >= 0 {
		clock, fraction = clock[:at], clock[at+1:]
		if !allDigits(fraction) {
			return d, false
		}
	}
	first, _, _ := strings.Cut(clock, ":")
	rest := clock[len(first):]
	if !allDigits(first) || len(first) > 6 || len(rest) != len(":00:00") && (dayed || len(rest) != len(":00")) || dayed && negative {
		return d, false
	}
	d.short = len(rest) == len(":00") && fraction == ""
	whole := atoi(first) + 24*days
	for ; rest != ""; rest = rest[len(":00"):] {
		part := twoDigits(rest, 1)
		if rest[0] != ':' || part < 0 || part > 59 {
			return d, false
		}
		whole = 60*whole + part
	}
	d.seconds = float64(whole)
	if fraction != "" {
		// One conversion gives the number that the same seconds would, written plainly.
		d.seconds, _ = parsePlain(strconv.Itoa(whole) + "." + fraction)
	}
	if negative {
		d.seconds = -d.seconds
	}
	return d, true
}

// cutDays parts the days, as Slurm, pandas and Python write them, from the rest of a duration.
func cutDays(cell string) (days int, rest string, found bool) {
	after := strings.TrimLeft(cell, "0123456789")
	if digits := cell[:len(cell)-len(after)]; digits != "" && len(digits) < 5 {
		for _, word := range [...]string{"-", " days ", " day ", " days, ", " day, "} {
			if rest, found := strings.CutPrefix(after, word); found {
				return atoi(digits), rest, true
			}
		}
	}
	return 0, cell, false
}

func allDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func isDuration(cell string) bool {
	_, ok := readDuration(cell)
	return ok
}
