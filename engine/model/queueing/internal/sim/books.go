package sim

import (
	"math"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// Metrics names what a kernel measures, in order.
func Metrics(sys *system.System) []string {
	names := []string{"in_system"}
	if !sys.Closed() {
		names = []string{"response", "wait", "in_system", "throughput", "loss"}
		for _, p := range sys.Percentiles {
			names = append(names, "response"+PercentileSuffix(p))
		}
	}
	for _, s := range sys.Stations {
		for _, name := range []string{"response", "wait", "in_system", "queue", "utilization", "throughput", "loss"} {
			names = append(names, s.Name+"."+name)
		}
	}
	for _, class := range sys.Classes {
		if class != "" {
			names = append(names, class+".response", class+".wait")
		}
	}
	used, _ := extensionsOf(sys)
	for _, e := range used {
		if e.metrics != nil {
			names = append(names, e.metrics(sys)...)
		}
	}
	return names
}

// PercentileSuffix ends the name of a percentile, as in ".p99.9".
func PercentileSuffix(p float64) string { return ".p" + strconv.FormatFloat(p, 'f', -1, 64) }

// IsAverage reports whether one of the Metrics is an average over customers.
func IsAverage(metric string) bool {
	measure := metric[strings.LastIndexByte(metric, '.')+1:]
	return measure == "response" || measure == "wait" || measure == "loss"
}

// firstPercentile is the index of the first percentile among the metrics, which begin with response.
const firstPercentile = 5

// A stay is time spent waiting, and being served. Together they are a response.
type stay struct{ waited, served float64 }

// An account holds what happened at one place within the measured window.
type account struct {
	// stay sums over those who departed after service.
	stay
	departed, arrived, lost int64
	// forsaken is the waiting of those who left unserved, and wasted the service that they had.
	forsaken, wasted float64
}

func (a *account) add(s stay) {
	a.waited += s.waited
	a.served += s.served
	a.departed++
}

func (a *account) response() float64 { return (a.waited + a.served) / float64(a.departed) }
func (a *account) wait() float64     { return a.waited / float64(a.departed) }

// loss is at most 1, though some of the lost may have arrived before the window.
func (a *account) loss() float64 { return float64(a.lost) / float64(max(a.arrived, a.lost, 1)) }

// A stationBook is a station's account, with a census at each end of the window.
type stationBook struct {
	account
	opening, closing census
}

// books are one replication's sums.
type books struct {
	sys      *system.System
	whole    account
	classes  []account
	stations []stationBook
	// customers has only censuses, and only with forks: of all who are present but the copies.
	customers stationBook
	// sums are the extensions'. Each adds up over the window, so that the second
	// half's is the whole's less the first's.
	sums       []float64
	extensions []placedExtension
	// responses is nil unless percentiles are wanted.
	responses *histogram
	// singles is nil unless single values are wanted.
	singles *singles
	// start and end are when the window opened and closed.
	start, end float64
	// early is the books of the window's first half. It is nil unless they are wanted.
	early *books
}

// newPlainBooks returns books with no histogram.
func newPlainBooks(sys *system.System) *books {
	used, sums := extensionsOf(sys)
	return &books{
		sys: sys, start: sys.Warmup, extensions: used, sums: make([]float64, sums),
		classes: make([]account, len(sys.Classes)), stations: make([]stationBook, len(sys.Stations)),
	}
}

func newBooks(sys *system.System) *books {
	b := newPlainBooks(sys)
	if len(sys.Percentiles) > 0 {
		b.responses = &histogram{}
	}
	return b
}

func (b *books) clear() {
	b.whole, b.customers = account{}, stationBook{}
	clear(b.classes)
	clear(b.stations)
	clear(b.sums)
	if b.responses != nil {
		b.responses.clear()
	}
}

// present returns a station's mean number waiting, and in service. The time
// that customers spent there within the window is the whole stays of those who
// left in it, plus the stays so far at its end, less those at its start.
func (b *books) present(i int, span float64) stay {
	s := &b.stations[i]
	opening, closing := s.opening.total(b.start), s.closing.total(b.end)
	return stay{
		waited: max(s.waited+s.forsaken+(closing.waited-opening.waited), 0) / span,
		served: max(s.served+s.wasted+(closing.served-opening.served), 0) / span,
	}
}

// measure appends the metrics to row, in the order of Metrics.
func (b *books) measure(row []float64) []float64 {
	span := b.end - b.start
	if span <= 0 {
		span = math.NaN()
	}
	time := b.sys.Scale.Time
	var inSystem float64
	for i := range b.stations {
		present := b.present(i, span)
		inSystem += present.waited + present.served
	}
	if b.sys.Closed() {
		row = append(row, inSystem)
	} else {
		row = append(row, time(b.whole.response()), time(b.whole.wait()), inSystem, float64(b.whole.departed)/time(span), b.whole.loss())
		for _, p := range b.sys.Percentiles {
			row = append(row, time(b.responses.percentile(p)))
		}
	}
	for i := range b.stations {
		s, present, utilization := &b.stations[i], b.present(i, span), 0.0
		if b.sys.Stations[i].Servers != system.Unlimited {
			utilization = shareOf(present.served, b.onDuty(i, span))
		}
		row = append(row, time(s.response()), time(s.wait()), present.waited+present.served, present.waited, utilization, float64(s.departed)/time(span), s.loss())
	}
	for i, class := range b.sys.Classes {
		if class != "" {
			row = append(row, time(b.classes[i].response()), time(b.classes[i].wait()))
		}
	}
	for _, e := range b.extensions {
		if e.measure != nil {
			row = e.measure(b, e.first, span, row)
		}
	}
	return row
}
