package twin

import "math"

// count adds to a sum, if the window is open.
func (w *world) count(name string, x float64) {
	if w.warmup == 0 || w.now > w.warmup+instant {
		w.sums[name] += x
	}
}

// inSystem counts the customers, without their copies.
func (w *world) inSystem() (n float64) {
	for _, c := range w.people {
		n += truth(c.copyOf == nil)
	}
	return n
}

// pass moves the clock on to a time, serves those in service, and adds to the areas behind the time averages.
func (w *world) pass(until float64) {
	if until < w.now+instant {
		return
	}
	span := max(until-max(w.now, w.warmup), 0)
	w.sums["in_system"] += span * w.inSystem()
	for _, s := range w.places {
		work := s.speed() * (until - w.now)
		for _, c := range s.those(serving) {
			c.visit.left -= work
			c.own += work
		}
		duty := s.onDuty
		if s.discipline != "ps" {
			duty += max(-s.spare(), 0)
		}
		w.sums[s.name+".in_system"] += span * float64(len(s.present))
		w.sums[s.name+".busy"] += span * s.working()
		if span > 0 {
			w.sums[s.name+".duty"] += span * duty
		}
		for i, server := range s.machines {
			w.sums[s.name+".broken"] += span * truth(server.broken && float64(i) < s.onDuty)
		}
	}
	for _, r := range w.resources {
		size := max(w.stock[r.name], w.held(r.name))
		if r.tank {
			size = r.capacity.values[0]
		}
		w.sums[r.name+".size"] += span * size
		w.sums[r.name+".used"] += span * (size - w.free(r.name))
	}
	w.now = until
}

// score counts a customer who leaves.
func (w *world) score(c *customer) {
	for name, q := range w.measures {
		w.count(name, w.value(q, c))
	}
	if c.lost {
		w.count("lost", 1)
		return
	}
	for _, prefix := range []string{"", c.class + "."} {
		w.count(prefix+"served", 1)
		w.count(prefix+"response", w.now-c.entered)
		w.count(prefix+"wait", c.wait(w))
	}
	w.ended = w.customers > 0 && w.sums["served"] == float64(w.customers)
}

// look records what is to be observed at a time.
func (w *world) look(at float64) {
	suffix := ".at" + number(at)
	w.seen["in_system"+suffix] = w.inSystem()
	for _, s := range w.places {
		w.seen[s.name+".in_system"+suffix] = float64(len(s.present))
		w.seen[s.name+".queue"+suffix] = s.queue()
		w.seen[s.name+".on_duty"+suffix] = s.onDuty
	}
	for _, r := range w.resources {
		w.seen[r.name+".free"+suffix] = w.free(r.name)
	}
}

// share is 0 where there is no whole.
func share(part, whole float64) float64 {
	if whole < instant || math.IsInf(whole, 1) {
		return 0
	}
	return part / whole
}

// metrics returns all that the model could report, and some that it has no use for.
func (w *world) metrics() map[string]float64 {
	sums, span, metrics := w.sums, w.now-w.warmup, w.seen
	prefixes := []string{"", "urgent."}
	for _, s := range w.sources {
		prefixes = append(prefixes, s.class+".")
	}
	for _, s := range w.places {
		p := s.name + "."
		prefixes = append(prefixes, p)
		metrics[p+"queue"] = (sums[p+"in_system"] - sums[p+"busy"]) / span
		metrics[p+"utilization"] = share(sums[p+"busy"], sums[p+"duty"])
		metrics[p+"availability"] = 1 - share(sums[p+"broken"], sums[p+"duty"])
	}
	for _, p := range prefixes {
		metrics[p+"response"] = sums[p+"response"] / sums[p+"served"]
		metrics[p+"wait"] = sums[p+"wait"] / sums[p+"served"]
		metrics[p+"in_system"] = sums[p+"in_system"] / span
		metrics[p+"throughput"] = sums[p+"served"] / span
		metrics[p+"loss"] = share(sums[p+"lost"], max(sums[p+"arrived"], sums[p+"lost"]))
	}
	for _, r := range w.resources {
		metrics[r.name+".utilization"] = share(sums[r.name+".used"], sums[r.name+".size"])
	}
	for name := range w.measures {
		metrics[name] = sums[name] / (sums["served"] + sums["lost"])
	}
	return metrics
}
