package twin

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A maker makes one random model.
type maker struct {
	*rand.Rand
	// Every fixed time is a whole number of units.
	unit float64
	// smooth is the share of durations that are continuous. With none, ties are everywhere.
	smooth                                                       float64
	shifts, breakdowns, attributes, resources, forking, blocking bool
	stations, classes                                            []string
}

func pick[T any](m *maker, among ...T) T { return among[m.IntN(len(among))] }

func (m *maker) oneIn(n int) bool { return m.IntN(n) == 0 }

func generate(seed uint64) model {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 23))}
	m.unit, m.smooth = pick(m, 1, 1, 0.1), pick(m, 0, 0, 0.3, 1)
	for _, feature := range []*bool{&m.shifts, &m.breakdowns, &m.attributes, &m.resources, &m.forking} {
		*feature = !m.oneIn(3)
	}
	m.blocking = m.oneIn(5)
	m.stations = []string{"s0", "s1", "s2", "s3"}[:1+m.IntN(4)]
	entering := []string{"gold", "plain", "tin"}[:1+m.IntN(3)]
	m.classes = slices.Clone(entering)
	promotes := m.attributes && m.oneIn(2)
	if promotes {
		m.classes = append(m.classes, "urgent")
	}

	made := model{warmup: pick(m, 0, 12*m.unit), horizon: 90 * m.unit}
	recorded := m.oneIn(4)
	for _, class := range entering {
		made.sources = append(made.sources, m.source(class, recorded))
	}
	for i := range m.stations {
		made.stations = append(made.stations, m.station(i))
	}
	if recorded {
		made.warmup, made.horizon = 0, 240*m.unit
	}
	if first := &made.sources[0]; !sharing(made.stations) && m.oneIn(2) {
		for range first.arrivals {
			first.services = append(first.services, float64(m.IntN(5))*m.unit)
		}
	}
	if promotes {
		made.stations[0].setClass = "urgent"
	}
	if m.resources {
		m.addResources(&made)
	}
	if m.attributes || recorded {
		made.measures = m.measures(made.stations)
	}
	if m.oneIn(4) {
		made.observe = []float64{24 * m.unit, 45 * m.unit}
	}
	return made
}

func sharing(stations []stationSpec) bool {
	return slices.ContainsFunc(stations, func(s stationSpec) bool { return s.discipline == "ps" })
}

func constant(x float64) schedule { return schedule{at: []float64{0}, values: []float64{x}} }

// schedule returns one that takes some of the values. The first and the last are not 0.
func (m *maker) schedule(values ...float64) schedule {
	s, step := schedule{even: m.oneIn(2)}, pick(m, 3, 4, 12)
	for i, at, n := 0, 0, 2+m.IntN(3); i < n; i++ {
		s.at, s.values = append(s.at, float64(at)*m.unit), append(s.values, pick(m, values...))
		if !s.even {
			step = 1 + m.IntN(12)
		}
		at += step
		s.period = float64(at) * m.unit
	}
	if !s.even && m.oneIn(3) {
		s.period = 0
	}
	if last := len(s.values) - 1; s.period == 0 || slices.Max(s.values) == 0 {
		s.values[last] = slices.Max(values)
	}
	return s
}

func (m *maker) source(class string, recorded bool) sourceSpec {
	s := sourceSpec{class: class, priority: pick(m, -1.0, 0, 2), to: route{station: pick(m, "s0", pick(m, m.stations...))}}
	if m.oneIn(3) {
		s.to = m.entry()
	}
	switch {
	case recorded:
		for range 4 + m.IntN(8) {
			s.arrivals = append(s.arrivals, float64(m.IntN(30))*m.unit)
		}
		slices.Sort(s.arrivals)
	case m.smooth > 0 && m.oneIn(2):
		rate := pick(m, constant(0.25/m.unit), m.schedule(0, 0.125/m.unit, 0.5/m.unit))
		s.rate = &rate
	default:
		s.interarrival = m.duration(pick(m, 3.0, 4, 6), false)
	}
	switch {
	case recorded:
	case m.oneIn(5):
		s.batch = oneOf(0, 1, 3)
	case m.oneIn(5):
		s.population = 3
	}
	if m.attributes {
		s.attributes = map[string]*quantity{"size": oneOf(1, 2, 3), "span": oneOf(m.unit, 2*m.unit, 7*m.unit), "laps": fixed(0), "beds": fixed(0)}
	}
	return s
}

func (m *maker) station(i int) stationSpec {
	s := stationSpec{name: m.stations[i], discipline: pick(m, "", "", "lcfs", "priority", "preemptive", "preemptive", "rr", "ps", "random")}
	s.servers, s.service = constant(pick(m, 1, 1, 2, 3, math.Inf(1))), m.service()
	if s.discipline == "rr" {
		s.quantum = pick(m, 1.0, 2) * m.unit
	}
	// The end of a shared service is rounded, so the manual promises it no ties.
	if s.discipline == "ps" {
		s.service = exponential(2 * m.unit)
	}
	if m.shifts && m.oneIn(2) {
		s.servers, s.interrupts = m.schedule(0, 1, 2, 3), m.oneIn(2)
	}
	most := slices.Max(s.servers.values)
	if m.breakdowns && m.oneIn(2) && s.discipline != "ps" && most <= 3 {
		s.after, s.repair = m.duration(pick(m, 6.0, 12), false), m.duration(pick(m, 1.0, 3), true)
	}
	if m.oneIn(2) {
		s.capacity, s.whenFull = int(min(most, 3))+m.IntN(3), pick(m, "drop", "block", "displace")
	}
	if m.blocking && i > 0 {
		s.capacity, s.whenFull = int(min(most, 3)), "block"
	}
	if m.oneIn(3) {
		s.patience = m.personal(pick(m, 2.0, 4))
	}
	s.next = m.next(i)
	if m.attributes {
		m.personalize(&s)
	}
	if len(m.classes) > 1 && i < len(m.stations)-1 && m.oneIn(6) && s.set["laps"] == nil {
		s.next = route{byClass: map[string]route{m.classes[0]: m.among(m.stations[i+1:]), m.classes[1]: s.next}}
	}
	return s
}

// personalize has a station use and change the customers' attributes.
func (m *maker) personalize(s *stationSpec) {
	s.set = map[string]*quantity{}
	if m.oneIn(3) {
		s.balk = pick(m, fixed(0.25), m.condition(), crowding(s.name))
	}
	if m.oneIn(4) {
		s.set["size"] = oneOf(1, 2, 3)
	}
	if m.oneIn(4) {
		s.set["priority"] = pick(m, oneOf(-1, 0, 2), attribute("size"))
	}
	if m.oneIn(4) {
		s.set["laps"] = plusOne("laps")
		again := formula("laps < 2", func(_ *world, c *customer) float64 { return truth(c.attributes["laps"] < 2) })
		s.next = route{rules: []rule{{again, route{station: s.name}}, {to: s.next}}}
	}
}

func (m *maker) addResources(made *model) {
	capacity := func(values ...float64) schedule {
		if m.shifts && m.oneIn(2) {
			return m.schedule(append(values, 0, 1)...)
		}
		return constant(pick(m, values...))
	}
	made.resources = []resourceSpec{
		{name: "bed", capacity: capacity(3, 6)},
		{name: "fuel", capacity: constant(12), tank: true, initial: pick(m, 3.0, 12)},
		{name: "nurse", capacity: capacity(2, 3)},
	}
	for i := range made.stations {
		s := &made.stations[i]
		s.needs, s.take, s.give = map[string]*quantity{}, map[string]*quantity{}, map[string]*quantity{}
		// The twin learns a random pick only when service starts, which a resource would put off.
		if s.discipline == "random" && s.whenFull == "displace" {
			s.discipline = ""
		}
		if s.discipline == "random" {
			continue
		}
		if !m.oneIn(3) {
			s.needs["nurse"] = pick(m, fixed(1), fixed(0.5), oneOf(0, 1, 2))
		}
		if m.attributes && m.oneIn(6) {
			s.needs["bed"] = m.condition()
		}
		switch {
		case i == 0 && m.oneIn(2):
			s.take["bed"] = fixed(1)
			if m.attributes {
				s.set["beds"] = plusOne("beds")
			}
		case m.attributes && m.oneIn(3):
			s.give["bed"], s.set["beds"] = attribute("beds"), fixed(0)
		}
		switch m.IntN(6) {
		case 0:
			s.take["fuel"] = oneOf(0, 1, 2)
		case 1, 2, 3:
			s.give["fuel"] = oneOf(1, 5)
		}
	}
}
