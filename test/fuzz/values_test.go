package fuzz

import (
	"regexp"
	"slices"
	"testing"
)

var (
	number = regexp.MustCompile(`\b\d[\d.]*(e-?\d+)?\b`)
	// extremes are the values that a reader is most likely to have overlooked.
	extremes = []string{
		"0", "-1", "1", "0.5", "1e-300", "5e-324", "1e300", "1.7e308", "1e9", "2147483648", "9223372036854775808", "1e19",
		".inf", ".nan", "null", "[]", "{}", `""`, "auto", "[0, 0]", "{dist: constant, value: 0}", "{dist: exponential, mean: 1e-300}",
	}
)

// FuzzValues puts extremes in place of a study's numbers. Few changes of bytes
// leave a study valid, and so FuzzStudy seldom comes to run one with such values.
func FuzzValues(f *testing.F) {
	studies := slices.DeleteFunc(seeds(f), func(s seed) bool { return !number.MatchString(s.text) })
	for i := range extremes {
		f.Add(uint16(7*i), []byte{byte(i), byte(i)})
	}
	f.Fuzz(func(t *testing.T, which uint16, changes []byte) {
		s := studies[int(which)%len(studies)]
		for i := 0; i+1 < min(len(changes), 6); i += 2 {
			if places := number.FindAllStringIndex(s.text, -1); places != nil {
				at := places[int(changes[i])%len(places)]
				s.text = s.text[:at[0]] + extremes[int(changes[i+1])%len(extremes)] + s.text[at[1]:]
			}
		}
		t.Log(s.text)
		s.check(t)
	})
}
