package spec

import (
	"regexp"
	"strings"
	"sync"
)

// A Quantity is what a number measures, which decides the units it may carry.
type Quantity int

// The quantities, with the unit of a bare number.
const (
	Plain Quantity = iota // no unit
	Size                  // megabits
	Rate                  // Mbit/s
)

// A unit is so many bits, or bits a second.
type unit struct {
	quantity Quantity
	bits     float64
}

var (
	unitPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^([kmgtp]i?|)(bits?|bytes?|b)(ps|/s|/sec|)$`) })
	prefixes    = map[string]float64{
		"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "p": 1e15,
		"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40, "pi": 1 << 50,
	}
)

// parseUnit ignores letter case, except that b is a bit and B a byte. BPS, all
// in capitals, is read as bps.
func parseUnit(word string) (unit, bool) {
	m := unitPattern().FindStringSubmatch(word)
	if m == nil {
		return unit{}, false
	}
	u := unit{Size, prefixes[strings.ToLower(m[1])]}
	if m[2] == "B" && m[3] != "PS" || strings.HasPrefix(strings.ToLower(m[2]), "byte") {
		u.bits *= 8
	}
	if m[3] != "" {
		u.quantity = Rate
	}
	return u, true
}

// megabits converts x of the unit. It divides last, as a millionth is not exact.
func (u unit) megabits(x float64) float64 { return x * u.bits / 1e6 }

// Unit reads the name of a unit, such as kbps, and returns the factor that turns
// a value in it into q's bare unit. An absent node gives 1.
func (n *Node) Unit(s *Scope, q Quantity) (float64, error) {
	if n == nil {
		return 1, nil
	}
	word, err := n.Text(s)
	if err != nil {
		return 0, err
	}
	u, ok := parseUnit(strings.TrimSpace(word))
	if !ok {
		return 0, n.Errorf("unknown unit %s", quote(word)).Hint("%s", q.remedy())
	}
	if u.quantity != q {
		return 0, n.wrongUnit(word, u, q)
	}
	return u.megabits(1), nil
}

func (n *Node) wrongUnit(text string, u unit, q Quantity) *Error {
	return n.Errorf("%s is %s, where %s is wanted", quote(text), u.quantity.noun(), q.noun()).Hint("%s", q.remedy())
}

func (q Quantity) noun() string {
	return [...]string{Plain: "a plain number", Size: "a size", Rate: "a rate"}[q]
}

func (q Quantity) remedy() string {
	return [...]string{
		Plain: "leave out the unit: only sizes and rates take one",
		Size:  "use a unit such as Mb, MB, GB or KiB; a bare size is in megabits",
		Rate:  "use a unit such as kbps, Mbps, Gbps or MB/s; a bare rate is in Mbit/s",
	}[q]
}
