package main

import "math"

var clockKernels = []kernel{
	{"retime", "due, left, rate, next, now, fresh, which []float64, c float64", "", retime},
	{"accrue", "area, since, low, high, from, to, now []float64", "", accrue},
}

func retime(m *machine) {
	dues, lefts, rates, nexts := column("due"), column("left"), column("rate"), column("next")
	nows, fresh, which := column("now"), column("fresh"), column("which")
	c, zero, never := m.scalar("c"), m.float(0), m.float(math.Inf(1))
	m.loop(length("due"), nil, func(s step) {
		due, rate, next, now := s.load(dues), s.load(rates), s.load(nexts), s.load(nows)
		changed, again := m.compare(next, notEqual, rate), m.compare(s.load(which), equal, c)
		running := m.both(m.compare(now, less, due), m.compare(due, less, never))
		left := m.choose(m.both(changed, running), m.mul(m.sub(due, now), rate), s.load(lefts))
		left = m.choose(again, s.load(fresh), left)
		later := m.choose(m.compare(next, equal, zero), never, m.add(now, m.div(left, next)))
		s.store(lefts, left)
		s.store(rates, next)
		s.store(dues, m.choose(m.either(changed, again), later, due))
	})
}

func accrue(m *machine) {
	areas, sinces, lows, highs := column("area"), column("since"), column("low"), column("high")
	froms, tos, nows := column("from"), column("to"), column("now")
	m.loop(length("area"), nil, func(s step) {
		from, to, now := s.load(froms), s.load(tos), s.load(nows)
		area, since, low, high := s.load(areas), s.load(sinces), s.load(lows), s.load(highs)
		changed := m.compare(from, notEqual, to)
		held := m.both(changed, m.compare(now, greater, since))
		s.store(areas, m.choose(held, m.add(area, m.mul(from, m.sub(now, since))), area))
		s.store(sinces, m.choose(changed, now, since))
		s.store(lows, m.choose(changed, m.min(low, to), low))
		s.store(highs, m.choose(changed, m.max(high, to), high))
	})
}
