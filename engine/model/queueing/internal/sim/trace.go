package sim

import "strconv"

var traceHeader = []string{"time", "event", "customer", "class", "station", "present"}

// A tracer writes a row for each event.
type tracer struct {
	emit func(row ...string) error
	err  error
	// numbers holds those present, counted from 1 in order of arrival.
	numbers map[*customer]int
	last    int
}

// note records an event. The customer or the station may be nil.
func (l *loop) note(event string, c *customer, s *station) {
	if l.tracer != nil {
		l.write(event, c, s)
	}
}

func (l *loop) write(event string, c *customer, s *station) {
	t := l.tracer
	if t.err != nil {
		return
	}
	var number, class, name, present string
	if c != nil {
		if event == "depart" && c.parent != nil {
			event = "done"
		}
		if t.numbers[c] == 0 {
			t.last++
			t.numbers[c] = t.last
		}
		number, class = strconv.Itoa(t.numbers[c]), l.sys.Classes[c.class]
	}
	if s != nil {
		name, present = s.Name, strconv.Itoa(s.present)
	}
	t.err = t.emit(strconv.FormatFloat(l.time(), 'g', -1, 64), event, number, class, name, present)
	if t.err != nil {
		l.fail(t.err)
	}
}
