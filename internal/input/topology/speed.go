package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// rawSpeed is the attribute that gives a capacity in bit/s.
const rawSpeed = "LinkSpeedRaw"

const unitPattern = `(?:[kmgt]i?)?(?:b|bits?|bytes?)(?:ps|/s|/sec|_s)|[kmgt]bits?`

var (
	// speedWords are in order of preference.
	speedWords = []string{"capacity", "bandwidth", "speed", "rate", "bw", "bitrate"}
	speedName  = lazy.Regexp(`(?i)^(?:(?:link|line|port|edge|data|bit|max)[ _.-]?)?(` + strings.Join(speedWords, "|") + `)?(?:[ _.,(\[-]*(?:in[ _])?(` + unitPattern + `)[)\].]?)?$`)
	rateUnit   = lazy.Regexp(`(?i)^(?:` + unitPattern + `)$`)
	unitName   = lazy.Regexp(`(?i)^(?:(?:link)?[ _.]?(?:` + strings.Join(speedWords, "|") + `)[ _.]?)?units?$`)
	// otherName matches the name of what is surely no speed.
	otherName = lazy.Regexp(`(?i)(?:^|[^a-z])(?:dist(?:ance)?|len(?:gth)?|km|miles?|latency|delay|rtt|ms|jitter|loss|cost|price|metric|hops|id|key|index|year|time|vlan|mtu)(?:$|[^a-z])`)
	// zooName matches the Topology Zoo's notes on a link, which LinkSpeedRaw sums up.
	zooName = lazy.Regexp(`^Link(?:Label|Note|Type|Status|Speed|SpeedUnits)$`)
)

// A field is a column of a list, or an attribute of a file's edges.
type field struct {
	// key finds it among an edge's attributes, and title names it in a message.
	name, key, title string
	// column is its index in a list.
	column int
	// unit is that of its bare numbers, or "".
	unit string
	// numeric is set when it holds what could be speeds.
	numeric bool
}

func titles(fields []field, between string) string {
	const most = 8
	var list []string
	for _, f := range fields[:min(len(fields), most)] {
		list = append(list, f.title)
	}
	if len(fields) > most {
		list = append(list, fmt.Sprintf("%d more", len(fields)-most))
	}
	return strings.Join(list, between)
}

// speedRank orders the fields whose names say that they are speeds. It is -1 for others.
func (f field) speedRank() int {
	m := speedName().FindStringSubmatch(f.name)
	switch exact := slices.Index(speedWords, strings.ToLower(f.name)); {
	case f.isRaw():
		return 0
	case exact >= 0:
		return 1 + exact
	case m != nil && m[1]+m[2] != "":
		return 1 + len(speedWords)
	}
	return -1
}

func (f field) isRaw() bool { return strings.EqualFold(f.name, rawSpeed) }

func (f field) isStandard() bool { return f.isRaw() || strings.EqualFold(f.name, "capacity") }

// namedSpeeds returns the fields that are speeds by their names, best first.
func namedSpeeds(fields []field) []field {
	speeds := slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return f.speedRank() < 0 })
	slices.SortStableFunc(speeds, func(a, b field) int { return a.speedRank() - b.speedRank() })
	return speeds
}

// perSecond completes a unit as a heading may shorten it: Gbit, or Mbit_s.
func perSecond(unit string) string {
	unit = strings.Replace(unit, "_", "/", 1)
	if lower := strings.ToLower(unit); strings.HasSuffix(lower, "bit") || strings.HasSuffix(lower, "bits") {
		return unit + "/s"
	}
	return unit
}

// setSpeeds takes the capacities from some of the fields, settles their units,
// and warns of other fields that may have been meant. Messages point at line.
func (d *drawing) setSpeeds(speeds, all []field, line int, o Options, readRate RateReader) error {
	for _, f := range speeds {
		if m := speedName().FindStringSubmatch(f.name); f.isRaw() {
			f.unit = "bit/s"
		} else if m != nil && m[2] != "" {
			f.unit = m[2]
		}
		f.unit = perSecond(cmp.Or(f.unit, o.Unit))
		size, err := readRate("1 " + f.unit)
		if f.unit != "" && !f.isRaw() && err != nil {
			return errorAt(line, `%s is in %.20q, which is no unit of speed; name another under "speed", or give speed: none`, f.title, f.unit)
		}
		if given, _ := readRate("1 " + o.Unit); o.Unit != "" && given != size {
			return errorAt(line, `%s is in %s, but "unit" is %.20q; remove "unit"`, f.title, f.unit, o.Unit)
		}
		d.speeds = append(d.speeds, f)
	}
	var doubtful []field
	for _, f := range all {
		switch {
		case slices.ContainsFunc(speeds, func(s field) bool { return s.key == f.key }):
		case f.key == d.unitKey && len(speeds) > 0:
		default:
			d.unread = append(d.unread, f)
			other := otherName().MatchString(f.name) || zooName().MatchString(f.name) || f.name == ""
			if f.numeric && !other && (len(speeds) == 0 || f.speedRank() >= 0) {
				doubtful = append(doubtful, f)
			}
		}
	}
	switch {
	case o.Speed != "":
	case len(doubtful) > 0:
		d.warnAt(line, `capacities are not taken from %s; name the one that holds them under "speed", or give speed: none`, titles(doubtful, " or "))
	case len(speeds) > 1 && slices.ContainsFunc(speeds, func(f field) bool { return !f.isStandard() }):
		d.warnAt(line, `an edge's capacity is the first that it has of %s; name one under "speed"`, titles(speeds, ", "))
	}
	return nil
}

// chooseAttributes finds the speeds among the attributes of a GraphML or GML file's edges.
func (d *drawing) chooseAttributes(o Options, readRate RateReader) error {
	all, line := d.edgeFields(o, readRate), 1
	if len(d.edges) > 0 {
		line = d.edges[0].line
	}
	speeds := namedSpeeds(all)
	standard := slices.DeleteFunc(slices.Clone(speeds), func(f field) bool { return !f.isStandard() })
	named := slices.IndexFunc(all, func(f field) bool { return strings.EqualFold(f.name, o.Speed) })
	switch {
	case strings.EqualFold(o.Speed, "none"):
		speeds = nil
	case o.Speed != "" && named < 0:
		return errorAt(line, `no edge has the attribute %.40q; under "speed" give %s`, o.Speed, titles(append(all, field{title: "none"}), " or "))
	case o.Speed != "":
		speeds = all[named : named+1]
	case len(standard) > 0:
		speeds = standard
	default:
		// The Topology Zoo's LinkSpeed means nothing without its own kind of unit.
		if slices.ContainsFunc(all, func(f field) bool { return f.name == "LinkSpeedUnits" || f.name == "LinkLabel" }) {
			speeds = slices.DeleteFunc(speeds, func(f field) bool { return zooName().MatchString(f.name) })
		}
	}
	if i := slices.IndexFunc(all, func(f field) bool { return unitName().MatchString(f.name) && !zooName().MatchString(f.name) }); i >= 0 {
		d.unitKey = all[i].key
	}
	if err := d.setSpeeds(speeds, all, line, o, readRate); err != nil {
		return err
	}
	if o.Speed == "" && o.Filled && len(standard) == 0 && len(speeds) == 1 {
		d.warnAt(line, `capacities are taken from %s, in %s, before the study's; confirm that with speed: %[1]s, or give speed: none`, speeds[0].title, cmp.Or(d.speeds[0].unit, "Mbit/s"))
	}
	return nil
}

// edgeFields lists the attributes that have a value on some edge. It empties
// the values that stand for none.
func (d *drawing) edgeFields(o Options, readRate RateReader) (fields []field) {
	index, missing := map[string]int{}, strings.Split(o.File.Missing, "\n")
	see := func(list attributes) {
		for k, a := range list {
			if isListed(a[1], missing) {
				list[k][1] = ""
				continue
			}
			lower := strings.ToLower(a[0])
			if _, found := index[lower]; !found {
				index[lower] = len(fields)
				fields = append(fields, field{name: a[0], key: a[0], title: fmt.Sprintf("%.40q", a[0])})
			}
			f := &fields[index[lower]]
			f.numeric = f.numeric || couldBeSpeed(a[1], readRate)
		}
	}
	for _, e := range d.edges {
		see(e.attributes)
	}
	see(d.edgeDefaults)
	// GML gives an edge's ends and direction as attributes.
	return slices.DeleteFunc(fields, func(f field) bool {
		return slices.Contains([]string{"source", "target", "directed"}, strings.ToLower(f.name))
	})
}

// isListed reports whether a value is empty or in the list, as text or as a number.
func isListed(value string, list []string) bool {
	x, err := strconv.ParseFloat(value, 64)
	return value == "" || slices.ContainsFunc(list, func(item string) bool {
		y, other := strconv.ParseFloat(item, 64)
		return item == value || err == nil && other == nil && x == y
	})
}

// couldBeSpeed leaves out 1, the weight that editors give to every edge.
func couldBeSpeed(text string, readRate RateReader) bool {
	if !startsWithDigit(text) {
		return false
	}
	rate, err := readRate(text)
	return err == nil && rate > 0 && rate != 1
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func isBareNumber(text string) bool {
	return hasDigit(text) && strings.Trim(text, "0123456789.,eE+-' ") == ""
}

// speedOf returns the field that gives an edge's speed, with the text and the
// unit of a bare number there. The text is "" if the edge has no speed.
func (d *drawing) speedOf(e edge) (f field, text, unit string) {
	for _, list := range []attributes{e.attributes, d.edgeDefaults} {
		for _, f := range d.speeds {
			if text := list.get(f.key); text != "" {
				if d.unitKey != "" {
					return f, text, perSecond(cmp.Or(e.attributes.get(d.unitKey), d.edgeDefaults.get(d.unitKey), f.unit))
				}
				return f, text, f.unit
			}
		}
	}
	return field{}, "", ""
}

// capacity is in Mbit/s, and 0 when the edge has no speed.
func (d *drawing) capacity(e edge, readRate RateReader) (float64, error) {
	usable := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	f, text, unit := d.speedOf(e)
	switch {
	case text == "":
		return 0, nil
	case f.isRaw():
		bits, err := strconv.ParseFloat(text, 64)
		if err != nil || !usable(bits/1e6) {
			return 0, errorAt(e.line, "LinkSpeedRaw is %q; give a positive number of bit/s, or leave it out", text)
		}
		return bits / 1e6, nil
	case unit != "" && isBareNumber(text):
		text += " " + unit
	}
	rate, err := readRate(text)
	if err != nil || !usable(rate) {
		return 0, errorAt(e.line, `capacity is %.60q; give a positive rate such as 100 (Mbit/s) or 10 Gbps, or leave it out; if %s holds no capacities, name another under "speed", or give speed: none`, text, f.title)
	}
	return rate, nil
}
