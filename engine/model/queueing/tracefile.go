package queueing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A logKey names a reading of a file, which is made once however many points use it.
type logKey struct {
	table *datafile.Table
	query string
}

// A fileTrace is a source's trace, as read from a file.
type fileTrace struct {
	source *system.Source
	path   string
	log    *datafile.Log
	// service says where the service times came from.
	service datafile.Origin
}

func (r *reader) readFileTrace(s *system.Source, n *spec.Node, f spec.Fields) error {
	for _, key := range []string{"arrivals", "services"} {
		if f.Has(key) {
			return f.Key(key).Errorf("%s lists times, but the trace has a file", key).Hint("name a column under %s", strings.TrimSuffix(key, "s"))
		}
	}
	path, table, err := dataspec.Open(n, r.scope)
	if err != nil {
		return err
	}
	query, err := r.readQuery(table, f)
	if err != nil {
		return err
	}
	var service formula
	if f.Has("service") {
		if service, err = r.readFormula(table, f.Get("service")); err != nil {
			return f.Get("service").Wrap(err)
		}
	}
	// Selecting the columns together keeps each arrival with its own service time.
	query.Values, query.Spans, query.Scaled = service.columns, service.spans, service.scaled
	log, err := spec.Memo(r.scope, logKey{table, fmt.Sprint(query)}, func() (*orderedLog, error) { return readLog(path, table, query) })
	if err != nil {
		return f.Get("arrival").Wrap(err)
	}
	trace := fileTrace{source: s, path: path, log: log.Log, service: datafile.Origin{Name: service.text}}
	s.Arrivals = log.Numbers[0]
	if f.Has("service") {
		s.Services = service.evaluate(log.Numbers[1:], len(log.Lines))
		if i := slices.IndexFunc(s.Services, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }); i >= 0 {
			return f.Get("service").Errorf("%s:%d: the service time is %v, but it must be finite and not negative", path, log.Lines[i], s.Services[i]).
				Hint("correct that row, or the expression; if a value stands for none, name it, as in missing: -1")
		}
		r.doubtConstant(path, table, f, query.Arrival[0])
	}
	if service.bare {
		trace.service = log.Columns[1]
		r.doubtUnit(path, table, log.Log)
	}
	if err := r.checkOrder(path, log, s.Services); err != nil {
		return f.Get("arrival").Wrap(err)
	}
	r.traces = append(r.traces, trace)
	return nil
}

// readQuery reads what a trace says of its arrivals.
func (r *reader) readQuery(table *datafile.Table, f spec.Fields) (q datafile.LogQuery, err error) {
	arrival := f.Need("arrival")
	items := []*spec.Node{arrival}
	if list, err := arrival.List(); err == nil && len(list) > 0 {
		items, q.Alone = list, true
	}
	if len(items) > 2 {
		return q, arrival.Errorf("arrival names %d columns", len(items)).Hint("name one, or a date and a time of day, as in arrival: [date, time]")
	}
	for _, item := range items {
		name, err := item.Text(r.scope)
		if err != nil {
			return q, err
		}
		index, err := table.Find(name)
		if err != nil {
			return q, item.Wrap(err)
		}
		q.Arrival = append(q.Arrival, index)
	}
	if n := f.Get("time_unit"); n != nil {
		word, err := n.Text(r.scope)
		if err != nil {
			return q, err
		}
		q.Unit = datafile.ParseTimeUnit(word)
		if q.Unit == 0 {
			return q, n.Errorf("%.40q is not a unit of time", word).Hint("give the unit that the model counts in: ns, us, ms, s, min, h or d")
		}
	}
	// readLength reports what is wrong with these. Small ones count as 0, so that a sweep over them reads the file once.
	for _, key := range []string{"warmup", "horizon"} {
		if x, err := r.model.Get(key).Or(0).Number(r.scope); err == nil && x > 5e5 && !math.IsInf(x, 0) {
			q.Until = max(q.Until, x)
		}
	}
	return q, nil
}

// doubtConstant warns of service: 2 where columns go by number.
func (r *reader) doubtConstant(path string, table *datafile.Table, f spec.Fields, arrival int) {
	n, err := strconv.Atoi(f.Get("service").Raw())
	if err != nil || n < 1 || n > len(table.Names()) || n == arrival+1 {
		return
	}
	if _, err := strconv.Atoi(f.Get("arrival").Raw()); err == nil || table.Names()[n-1] == "" {
		dataspec.Warn(r.scope, fmt.Sprintf("%s: service: %[2]d gives everyone a service time of %[2]d, and does not read column %[2]d; "+
			"for the column write service: \"`%[2]d`\", and for the constant service: %[2]d.0", path, n))
	}
}

// doubtUnit warns of a column of service times that seems to be in another unit than the arrivals.
func (r *reader) doubtUnit(path string, table *datafile.Table, log *datafile.Log) {
	name := log.Columns[1].Name
	unit := log.NamedUnit(1)
	// These are JMeter's columns.
	if table.Has("timeStamp") && slices.Contains([]string{"elapsed", "Latency", "Connect"}, name) && table.Has("label") {
		unit = datafile.ParseTimeUnit("ms")
	}
	if log.Plain[1] && log.Stamped && unit != 0 && unit != log.Unit {
		dataspec.Warn(r.scope, fmt.Sprintf("%s: column %q seems to be in %[3]v, but it is taken as %[4]v, like the arrivals; give time_unit: %[3]v, or convert it in service",
			path, name, unit, log.Unit))
	}
}

// joinTraces gives the traces of Unix times one origin, and tells what was read of each file.
func (r *reader) joinTraces() error {
	earliest, stamped := math.Inf(1), []string{}
	for _, t := range r.traces {
		if t.log.Epoch != 0 {
			earliest = min(earliest, t.log.Epoch)
		}
		if t.log.Stamped && !slices.Contains(stamped, t.path) {
			stamped = append(stamped, t.path)
		}
	}
	for _, t := range r.traces {
		s := t.source
		switch {
		case t.log.Epoch > earliest:
			s.Arrivals = t.log.ArrivalsFrom(earliest)
		case t.log.Epoch == 0 && t.log.Stamped && len(stamped) > 1:
			dataspec.Warn(r.scope, t.path+": its timestamps count from its own first, so it starts together with the other traces; to keep them apart, write them all as Unix times")
		}
		rows := *t.log.Selection
		rows.Numbers, rows.Columns = [][]float64{s.Arrivals}, []datafile.Origin{rows.Columns[0]}
		if s.Services != nil && len(t.log.Columns) > 1 {
			rows.Numbers, rows.Columns = append(rows.Numbers, s.Services), append(rows.Columns, t.service)
		}
		rows.Texts = make([][]string, len(rows.Numbers))
		for i := range rows.Columns {
			rows.Columns[i].Unit = cmp.Or(t.log.Unit.String(), rows.Columns[i].Unit)
		}
		dataspec.Tell(r.scope, t.path, &rows)
	}
	return nil
}
