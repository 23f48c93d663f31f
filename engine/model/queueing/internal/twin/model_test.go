package twin

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
)

// A model is the twin's own description of a study. A key that is 0 or nil is left out.
type model struct {
	warmup, horizon float64
	customers       int
	observe         []float64
	resources       []resourceSpec
	sources         []sourceSpec
	stations        []stationSpec
	measures        map[string]*quantity
}

type resourceSpec struct {
	name     string
	capacity schedule
	tank     bool
	initial  float64
}

// A sourceSpec has one of interarrival, rate and arrivals. No two have the same class.
type sourceSpec struct {
	class               string
	priority            float64
	to                  route
	interarrival, batch *quantity
	rate                *schedule
	arrivals, services  []float64
	population          int
	attributes          map[string]*quantity
}

type stationSpec struct {
	name, discipline, whenFull, setClass string
	servers                              schedule
	capacity                             int
	quantum                              float64
	interrupts                           bool
	service, patience, balk              *quantity
	after, repair                        *quantity
	set, needs, take, give               map[string]*quantity
	next                                 route
}

// A quantity is a draw, a formula, or the product of the two; or else one for each class.
type quantity struct {
	text    string
	draw    random.Distribution
	formula func(w *world, c *customer) float64
	byClass map[string]*quantity
}

// A schedule has values[i] from at[i] on. It is a plain number if there is one value.
type schedule struct {
	at, values []float64
	period     float64
	// even has it written with every.
	even bool
}

// A route has one of its fields set. With none, it leaves.
type route struct {
	station  string
	split    map[string]float64
	shortest []string
	rules    []rule
	byClass  map[string]route
	fork     *forkSpec
}

type rule struct {
	condition *quantity
	to        route
}

type forkSpec struct {
	branches         []route
	then             route
	waitFor, retries int
	cancel           bool
	timeout, backoff *quantity
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// number writes a number as a person would, so 3 × 0.1 is 0.3.
func number(x float64) string {
	if math.IsInf(x, 1) {
		return "inf"
	}
	return fmt.Sprintf("%.12g", x)
}

func list[T any](items []T, write func(T) string) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, write(item))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// keys writes a map from pairs of key and value, without those that say nothing.
func keys(pairs ...string) string {
	var texts []string
	for i := 0; i < len(pairs); i += 2 {
		if !slices.Contains([]string{"", "0", "false", "{}", "[]"}, pairs[i+1]) {
			texts = append(texts, pairs[i]+": "+pairs[i+1])
		}
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

func quantities(m map[string]*quantity, pairs ...string) string {
	for _, name := range sortedKeys(m) {
		pairs = append(pairs, name, m[name].String())
	}
	return keys(pairs...)
}

func (q *quantity) String() string {
	switch {
	case q == nil:
		return ""
	case q.byClass != nil:
		return keys("by_class", quantities(q.byClass))
	}
	return q.text
}

func (s *schedule) String() string {
	switch {
	case s == nil:
		return ""
	case len(s.values) == 1:
		return number(s.values[0])
	case s.even:
		return keys("every", number(s.at[1]), "values", list(s.values, number))
	}
	return keys("at", list(s.at, number), "values", list(s.values, number), "period", number(s.period))
}

func (r route) String() string {
	switch f := r.fork; {
	case f != nil:
		return keys("fork", list(f.branches, route.String), "then", f.then.String(), "wait_for", fmt.Sprint(f.waitFor),
			"cancel", fmt.Sprint(f.cancel), "timeout", f.timeout.String(), "retries", fmt.Sprint(f.retries), "backoff", f.backoff.String())
	case r.rules != nil:
		return list(r.rules, func(r rule) string {
			if r.condition == nil {
				return fmt.Sprintf("{to: %v}", r.to)
			}
			return fmt.Sprintf("{if: %v, to: %v}", r.condition, r.to)
		})
	case r.shortest != nil:
		return "{shortest: [" + strings.Join(r.shortest, ", ") + "]}"
	case r.station != "":
		return r.station
	}
	var pairs []string
	for _, class := range sortedKeys(r.byClass) {
		pairs = append(pairs, class, r.byClass[class].String())
	}
	if pairs != nil {
		return keys("by_class", keys(pairs...))
	}
	for _, name := range sortedKeys(r.split) {
		pairs = append(pairs, name, number(r.split[name]))
	}
	return keys(pairs...)
}

func (r resourceSpec) String() string {
	if r.tank {
		return fmt.Sprintf("{capacity: %v, initial: %v, consumed: true}", &r.capacity, r.initial)
	}
	return r.capacity.String()
}

func (s sourceSpec) String() string {
	return keys("class", s.class, "priority", number(s.priority), "to", s.to.String(), "interarrival", s.interarrival.String(),
		"rate", s.rate.String(), "trace", keys("arrivals", list(s.arrivals, number), "services", list(s.services, number)), "batch", s.batch.String(),
		"population", fmt.Sprint(s.population), "attributes", quantities(s.attributes))
}

func (s stationSpec) String() string {
	shiftEnd := ""
	if s.interrupts {
		shiftEnd = "interrupt"
	}
	return keys("servers", s.servers.String(), "at_shift_end", shiftEnd, "discipline", s.discipline, "quantum", number(s.quantum),
		"capacity", fmt.Sprint(s.capacity), "when_full", s.whenFull, "service", s.service.String(), "patience", s.patience.String(),
		"balk", s.balk.String(), "breakdowns", keys("after", s.after.String(), "repair", s.repair.String()),
		"needs", quantities(s.needs), "take", quantities(s.take), "give", quantities(s.give),
		"set", quantities(s.set, "class", s.setClass), "next", s.next.String())
}

// String writes the keys under a study's model.
func (m model) String() string {
	var resources, stations []string
	for _, r := range m.resources {
		resources = append(resources, r.name, r.String())
	}
	for _, s := range m.stations {
		stations = append(stations, "\n  "+s.name, s.String())
	}
	return keys("warmup", number(m.warmup), "horizon", number(m.horizon), "customers", fmt.Sprint(m.customers), "observe", list(m.observe, number),
		"resources", keys(resources...), "\n sources", list(m.sources, func(s sourceSpec) string { return "\n  " + s.String() }),
		"\n stations", keys(stations...), "\n measures", quantities(m.measures))
}
