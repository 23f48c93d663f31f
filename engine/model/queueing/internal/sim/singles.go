package sim

import "github.com/croupier-sim/croupier/engine/model/internal/ticks"

// tapSize is how many stays a tap gathers before it passes their values on.
const tapSize = 512

// A measure is one of an account's averages over customers.
type measure int

const (
	response measure = iota
	wait
	loss
	measureCount
)

// An outlet takes one metric's single values. It is nil if they are not wanted.
type outlet func(values []float64)

// A tap passes on the single values behind one account's averages.
type tap struct {
	*singles
	account *account
	outlets [measureCount]outlet
	stays   []stay
}

// singles holds the taps of a kernel whose single values are wanted. A tap is nil
// where none of its account's are.
type singles struct {
	whole             *tap
	stations, classes []*tap
	all               []*tap
	measures          []measureTap

	scale       ticks.Scale
	replication uint64
	// shut is set during the warm-up.
	shut   bool
	values [tapSize]float64
}

// An average says where the single values of a metric come from.
type average struct {
	tap     **tap
	account *account
	measure measure
}

// averages returns the metrics that are averages over customers, by name.
func (s *singles) averages(b *books) map[string]average {
	found := map[string]average{}
	list := func(prefix string, t **tap, a *account, names ...string) {
		for m, name := range names {
			found[prefix+name] = average{t, a, measure(m)}
		}
	}
	if !b.sys.Closed() {
		list("", &s.whole, &b.whole, "response", "wait", "loss")
	}
	for i := range b.stations {
		list(b.sys.Stations[i].Name+".", &s.stations[i], &b.stations[i].account, "response", "wait", "loss")
	}
	for i, class := range b.sys.Classes {
		if class != "" {
			list(class+".", &s.classes[i], &b.classes[i], "response", "wait")
		}
	}
	return found
}

func (k *kernel) Itemize(metrics []int, emit func(i int, replication uint64, values []float64)) {
	s := &singles{scale: k.sys.Scale, stations: make([]*tap, len(k.books.stations)), classes: make([]*tap, len(k.books.classes))}
	s.measures, k.books.singles = make([]measureTap, len(k.sys.Measures)), s
	names, averages := Metrics(k.sys), s.averages(k.books)
	_, fast := k.simulator.(*line)
	for i, m := range metrics {
		out := func(values []float64) { emit(i, s.replication, values) }
		if own := k.sys.MeasureIndex(names[m]); own >= 0 {
			s.measures[own].out = out
			continue
		}
		a := averages[names[m]]
		if *a.tap == nil {
			*a.tap = &tap{singles: s, account: a.account, stays: make([]stay, 0, tapSize)}
			s.all = append(s.all, *a.tap)
		}
		(*a.tap).outlets[a.measure] = out
		// A line loses nobody, and so does not count arrivals.
		fast = fast && a.measure != loss
	}
	if !fast {
		k.simulator = newLoop(k.sys, k.streams, k.books)
	}
}

// station returns a station's tap, or nil. So may s be.
func (s *singles) station(i int) *tap {
	if s == nil {
		return nil
	}
	return s.stations[i]
}

// pause shuts the taps or opens them. s may be nil.
func (s *singles) pause(shut bool) {
	if s != nil {
		s.shut = shut
	}
}

// begin forgets what a replication that failed has left.
func (s *singles) begin(replication uint64) {
	s.replication, s.shut = replication, false
	for _, t := range s.all {
		t.stays = t.stays[:0]
	}
	for i := range s.measures {
		s.measures[i].values = s.measures[i].values[:0]
	}
}

// depart takes the whole stays of customers of one class who have left.
func (s *singles) depart(class int, stays ...stay) {
	if t := s.whole; t != nil {
		t.addAll(stays)
	}
	if t := s.classes[class]; t != nil {
		t.addAll(stays)
	}
}

// end passes on the rest of a replication's values, once its books are closed.
func (s *singles) end() {
	for i := range s.measures {
		s.measures[i].flush()
	}
	for _, t := range s.all {
		t.flush()
		if out := t.outlets[loss]; out != nil {
			s.repeat(out, 1, t.account.lost)
			s.repeat(out, 0, t.account.arrived-t.account.lost)
		}
	}
}

func (s *singles) repeat(out outlet, x float64, count int64) {
	for ; count > 0; count -= tapSize {
		values := s.values[:min(count, tapSize)]
		for i := range values {
			values[i] = x
		}
		out(values)
	}
}

func (t *tap) add(s stay) {
	if len(t.stays) == tapSize {
		t.flush()
	}
	if !t.shut {
		t.stays = append(t.stays, s)
	}
}

func (t *tap) addAll(stays []stay) {
	for len(stays) > 0 && !t.shut {
		if len(t.stays) == tapSize {
			t.flush()
		}
		n := min(len(stays), tapSize-len(t.stays))
		t.stays, stays = append(t.stays, stays[:n]...), stays[n:]
	}
}

func (t *tap) flush() {
	values := t.values[:len(t.stays)]
	if out := t.outlets[response]; out != nil {
		for i, s := range t.stays {
			values[i] = t.scale.Time(s.waited + s.served)
		}
		out(values)
	}
	if out := t.outlets[wait]; out != nil {
		for i, s := range t.stays {
			values[i] = t.scale.Time(s.waited)
		}
		out(values)
	}
	t.stays = t.stays[:0]
}

// tapBlock passes on the visits of a block that a stage has booked.
func (l *line) tapBlock(t *tap) {
	b := l.block
	for i := b.firstAfter(l.window.open); i < len(b.time); i++ {
		t.add(stay{b.start[i] - b.arrival[i], b.service[i]})
	}
}
