package queueing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
)

// An orderedLog has its rows in order of arrival.
type orderedLog struct {
	*datafile.Log
	// places has the place here of each row of the file. It is nil if the file was in order.
	places []int
	// early is the first line that arrives before the one above it, which is above.
	early, above int
	// near is set when the rows moved, on average, at most an eighth of the file. In a shuffle they move a third.
	near bool
}

// readLog sorts a log by arrival. Rows that tie keep their order.
func readLog(path string, table *datafile.Table, query datafile.LogQuery) (*orderedLog, error) {
	log, err := table.Log(query)
	if err != nil {
		return nil, err
	}
	l, times := &orderedLog{Log: log}, log.Numbers[0]
	for i, x := range times {
		if x < 0 {
			return nil, fmt.Errorf("%s:%d: the arrival is at %v, but it must not be negative; count the times from 0, or if it stands for none give missing: %[3]v", path, log.Lines[i], x)
		}
		if l.early == 0 && i > 0 && x < times[i-1] {
			l.early, l.above = log.Lines[i], log.Lines[i-1]
		}
	}
	if l.early == 0 {
		return l, nil
	}
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(times[a], times[b]), a-b) })
	l.places = make([]int, len(order))
	var moved int64
	for place, row := range order {
		l.places[row] = place
		moved += int64(max(place-row, row-place))
	}
	l.near = 8*moved <= int64(len(order))*int64(len(order))
	log.Lines = pick(log.Lines, order)
	for i, column := range log.Numbers {
		log.Numbers[i] = pick(column, order)
	}
	return l, nil
}

func pick[T any](list []T, order []int) []T {
	picked := make([]T, len(order))
	for i, from := range order {
		picked[i] = list[from]
	}
	return picked
}

// checkOrder tells of a log that was sorted. Numbers may be gaps, and times of day may
// be of several days, so those must have been nearly in order, or in order of finishing.
func (r *reader) checkOrder(path string, l *orderedLog, services []float64) error {
	if l.places == nil {
		return nil
	}
	finish := func(place int) float64 { return l.Numbers[0][place] + services[place] }
	fault := fmt.Sprintf("%s:%d: the trace is out of order: this arrival is earlier than that on line %d", path, l.early, l.above)
	switch {
	case l.Dated:
	case l.near, services != nil && slices.IsSortedFunc(l.places, func(a, b int) int { return cmp.Compare(finish(a), finish(b)) }):
	case l.Stamped:
		return fmt.Errorf("%s; sort the rows, or if they are of several days name their dates, as in arrival: [date, time]", fault)
	default:
		return fmt.Errorf("%s; sort the rows, and give times of arrival, not gaps", fault)
	}
	dataspec.Warn(r.scope, fmt.Sprintf("%s:%d: this arrival is earlier than that on line %d, so the rows were sorted by time of arrival; to silence this, sort the file", path, l.early, l.above))
	return nil
}
