package twin

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
)

// A customer is one who has entered, or a copy of one.
type customer struct {
	number     int
	source     *sourceSpec
	class      string
	priority   float64
	attributes map[string]float64
	// own is the service that they have had since they entered.
	entered, own float64
	lost         bool
	// recorded is the service that a trace gives for the first visit, their own or their copies'.
	recorded *quantity
	// taken is what they have of each pool until they give it or leave.
	taken map[string]float64
	// timer is the end of their service, patience, try or backoff.
	timer *timer
	// visit is nil unless they are at a station, and try unless they wait for copies.
	visit *visit
	try   *try
	// copyOf is the try that made them, if any.
	copyOf *try
}

func (c *customer) wait(w *world) float64 { return w.now - c.entered - c.own }

// stream names one of a source's streams.
func (s *sourceSpec) stream(parts ...string) []string {
	name := fmt.Sprintf("%q %q 1", slices.Compact(slices.Sorted(slices.Values(s.to.stations()))), s.class)
	return append([]string{"source", name}, parts...)
}

// stations lists where a route can lead first.
func (r route) stations() []string {
	names := slices.Concat(r.shortest, sortedKeys(r.split))
	if r.station != "" {
		names = append(names, r.station)
	}
	for _, rule := range r.rules {
		names = append(names, rule.to.stations()...)
	}
	if r.fork != nil {
		for _, branch := range append(slices.Clone(r.fork.branches), r.fork.then) {
			names = append(names, branch.stations()...)
		}
	}
	return names
}

// expect schedules a source's next arrival, after so many have come.
func (w *world) expect(s *sourceSpec, sent int) {
	var gap float64
	switch {
	case s.interarrival != nil:
		gap = w.value(s.interarrival, nil, s.stream("interarrival")...)
	case s.rate != nil:
		gap = s.rate.reaches(w.now, w.value(exponential(1), nil, s.stream("interarrival")...)) - w.now
	case sent < len(s.arrivals):
		gap = s.arrivals[sent] - w.now
	default:
		return
	}
	w.after(gap, customerArrives, func() {
		if s.population == 0 {
			w.expect(s, sent+1)
		}
		size := 1.0
		if s.batch != nil {
			size = w.value(s.batch, nil, s.stream("batch")...)
		}
		for ; size > 0 && !w.ended; size-- {
			w.enter(s, sent)
		}
	})
}

// reaches returns the time at which the area under a schedule, from a start, reaches an amount.
func (s *schedule) reaches(start, amount float64) float64 {
	for n := 0; ; n++ {
		from, rate := s.step(n)
		to, _ := s.step(n + 1)
		from = max(from, start)
		if to <= from {
			continue
		}
		if math.IsInf(to, 1) || amount < rate*(to-from) {
			return from + amount/rate
		}
		amount -= rate * (to - from)
	}
}

func (w *world) enter(s *sourceSpec, nth int) {
	c := &customer{source: s, class: s.class, priority: s.priority, entered: w.now, attributes: map[string]float64{}, taken: map[string]float64{}}
	if s.services != nil {
		c.recorded = fixed(s.services[nth])
	}
	for name, q := range s.attributes {
		c.attributes[name] = w.value(q, c, s.stream("attributes", name)...)
	}
	w.people = append(w.people, c)
	w.count("arrived", 1)
	w.send(c, s.to, s.stream("to"))
}

// change applies a station's set. Every value sees the customer as they were.
func (w *world) change(c *customer, s *station) {
	values := map[string]float64{}
	for name, q := range s.set {
		values[name] = w.value(q, c, "station", s.name, "set", name)
	}
	if priority, ok := values["priority"]; ok {
		c.priority = priority
	}
	maps.Copy(c.attributes, values)
	if s.setClass != "" {
		c.class = s.setClass
	}
}

// choose follows a route to a station, a fork or the way out, and extends the name of its stream on the way.
func (w *world) choose(c *customer, r route, stream []string) (route, []string) {
	for i, rule := range r.rules {
		if rule.condition == nil || w.value(rule.condition, c) != 0 {
			return w.choose(c, rule.to, slices.Concat(stream, []string{"rule", strconv.Itoa(i)}))
		}
	}
	if r.split != nil {
		u := w.uniform(stream...)
		for _, name := range sortedKeys(r.split) {
			if u < r.split[name] {
				return route{station: name}, stream
			}
			u -= r.split[name]
		}
	}
	for _, name := range r.shortest {
		if r.station == "" || len(w.station(name).present) < len(w.station(r.station).present) {
			r.station = name
		}
	}
	return route{station: r.station, fork: r.fork}, stream
}

// send takes a customer along a route, from the station whose server they hold, if any.
func (w *world) send(c *customer, r route, stream []string) {
	r, stream = w.choose(c, r, stream)
	var from *station
	to := w.station(r.station)
	if c.visit != nil {
		from = c.visit.station
		if to != nil && to != from && to.whenFull == "block" && to.full() {
			w.block(c, to)
			return
		}
		if to == nil && r.fork == nil {
			clear(c.taken)
		}
		w.finish(c)
	}
	switch {
	case to != nil:
		w.arrive(c, to)
	case r.fork != nil:
		w.note("fork", c, nil)
		w.attempt(&try{forkSpec: r.fork, owner: c, stream: stream})
	case c.copyOf != nil:
		w.leave(c, from, "done")
	default:
		w.leave(c, from, "depart")
	}
}

// leave ends the stay of a customer or a copy. Any event but depart and done is a loss.
func (w *world) leave(c *customer, s *station, event string) {
	c.lost = event != "depart" && event != "done"
	w.note(event, c, s)
	w.people = without(w.people, c)
	// What a displaced customer held is handed out when the arrival has joined the line.
	if event != "displace" {
		w.shareOut()
	}
	if c.lost && s != nil {
		w.count(s.name+".lost", 1)
	}
	if c.copyOf != nil {
		w.report(c)
		return
	}
	w.score(c)
	if c.source.population > 0 {
		w.expect(c.source, 0)
	}
}
