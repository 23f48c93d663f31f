package twin

// entry returns a route that always leads to a station.
func (m *maker) entry() route {
	switch {
	case m.forking && m.oneIn(2):
		return m.fork(m.stations)
	case m.attributes && m.oneIn(2):
		return route{rules: []rule{{m.condition(), m.among(m.stations)}, {to: m.among(m.stations)}}}
	}
	return m.among(m.stations)
}

// next returns a station's route. With forks it leads only onwards, so that copies cannot multiply for ever.
func (m *maker) next(i int) route {
	later := m.stations[i+1:]
	switch {
	case m.oneIn(5) && !m.forking:
		return route{split: map[string]float64{pick(m, m.stations...): 0.25, pick(m, m.stations...): 0.375}}
	case len(later) == 0 || m.oneIn(6):
		return route{}
	case m.forking && m.oneIn(3):
		return m.fork(later)
	case m.attributes && m.oneIn(3):
		return route{rules: []rule{{m.condition(), m.among(later)}, {m.condition(), m.among(later)}}}
	}
	return m.among(later)
}

func (m *maker) among(stations []string) route {
	a, b := pick(m, stations...), pick(m, stations...)
	if a == b {
		return route{station: a}
	}
	return pick(m, route{station: stations[0]}, route{shortest: []string{a, b}}, route{split: map[string]float64{a: 0.25, b: 0.75}})
}

// onward returns a route within a fork, which is now and then another fork.
func (m *maker) onward(stations []string) route {
	if m.oneIn(16) {
		return m.fork(stations)
	}
	return m.among(stations)
}

func (m *maker) fork(stations []string) route {
	f := &forkSpec{cancel: m.oneIn(2)}
	for range 1 + m.IntN(3) {
		f.branches = append(f.branches, m.onward(stations))
	}
	f.waitFor = 1 + m.IntN(len(f.branches))
	if m.oneIn(2) {
		f.then = m.onward(stations)
	}
	if m.oneIn(2) {
		f.timeout = m.personal(pick(m, 3.0, 6))
	}
	if m.oneIn(2) {
		f.retries, f.backoff = 1+m.IntN(2), pick(m, nil, m.personal(2))
	}
	return route{fork: f}
}
