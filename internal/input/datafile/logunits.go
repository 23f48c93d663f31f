package datafile

import (
	"cmp"
	"slices"
	"time"
)

const microsecond = TimeUnit(time.Microsecond)

// fromSeconds counts seconds from an origin, in a unit.
func fromSeconds(times []float64, origin float64, unit TimeUnit) {
	if origin != 0 || unit != Second {
		recount(times, origin, Second, unit, TimeUnit(time.Nanosecond))
	}
}

func (r *logReader) convertArrivals(l *Log) error {
	times, index := l.Numbers[0], r.columns[0].Index
	l.Stamped = !r.isPlain(index)
	l.Dated = l.Stamped && (r.forms[index] >= dateForm || len(r.moments) > 0 && r.dated(0))
	if !l.Stamped && r.kinds[index] == timeKind {
		// These are durations since the start.
		l.Unit = cmp.Or(l.Unit, Second)
		fromSeconds(times, 0, l.Unit)
		return nil
	}
	if !l.Stamped {
		serial, err := r.areSerials(index, times, l.Lines[0])
		if err != nil {
			return err
		}
		if !serial {
			return r.convertUnix(l)
		}
		l.Stamped, l.Dated = true, true
		recount(times, times[0], TimeUnit(day), Second, serialStep)
	}
	for i := 1; i < len(times) && !l.Dated; i++ {
		if times[i]-times[i-1] > day.Seconds()/2 {
			r.warn(l.Lines[i], "this time of day is taken as over 12 hours after the one before it, and not as earlier; to settle it, add a column of dates")
			break
		}
	}
	l.Unit = cmp.Or(l.Unit, Second)
	fromSeconds(times, slices.Min(times), l.Unit)
	return nil
}

// convertUnix counts Unix times from the earliest, and leaves other numbers as they are.
func (r *logReader) convertUnix(l *Log) error {
	times, index := l.Numbers[0], r.columns[0].Index
	first, last := slices.Min(times), slices.Max(times)
	unit := l.unixColumn(0)
	l.Plain[0] = true
	switch {
	case unit == 0 && first <= 0 && len(times) > 2 && unixUnit(last) != 0 && !slices.ContainsFunc(times, func(x float64) bool { return x > 0 && x < 0.9*last }):
		return r.errorf(l.Lines[slices.Index(times, first)], "the arrival is at %v, but the others are Unix times; if it stands for none, give missing: %[1]v", first)
	case unit == 0:
		if first > 1e6 && first > 100*(last-first) && r.Until < first/2 {
			r.warn(0, "column %s is read as plain numbers, so nobody arrives until %.0f; count them from 0, write them as timestamps, or give that time as the warmup", r.label(index), first)
		}
		return nil
	case l.Unit == 0 && r.Until >= first/2:
		l.Dated = true
		r.warn(0, "column %s holds Unix times, and they count from 1970 since the warmup or horizon does; to count from the first, give time_unit: %v and shorten those", r.label(index), unit)
		return nil
	}
	switch {
	case l.Unit == 0:
		r.warn(0, "column %s holds Unix times in %[2]v, so they count from the first and not from 1970, and the model's times are in %[2]v; "+
			"give time_unit: %[2]v to confirm it, or the unit that the model counts in", r.label(index), unit)
	case l.NamedUnit(0) == 0 && l.Unit < unit:
		r.warn(0, "column %s is read as Unix times in %[2]v, and converted to %[3]v; end its name with (%[2]v) to confirm it, or with (%[3]v) if it is in that unit", r.label(index), unit, l.Unit)
	}
	l.Unit, l.Stamped, l.Dated, l.Plain[0] = cmp.Or(l.Unit, unit), true, true, false
	l.Epoch = first * float64(unit) / float64(microsecond)
	recount(times, first, unit, l.Unit, microsecond)
	return nil
}

// NamedUnit returns the unit that the file gives for a column of a log, or 0.
func (l *Log) NamedUnit(i int) TimeUnit {
	return cmp.Or(ParseTimeUnit(l.Columns[i].Unit), unitInName(l.Columns[i].Name))
}

// unixColumn returns the unit in which all of a column are Unix times, or 0. In
// a finer unit the same digits count from some other start, such as a machine's.
func (l *Log) unixColumn(i int) TimeUnit {
	times := l.Numbers[i]
	unit := unixUnit(times[0])
	if unit == 0 || cmp.Or(l.NamedUnit(i), unit) < unit || unixUnit(slices.Min(times)) != unit || unixUnit(slices.Max(times)) != unit {
		return 0
	}
	return unit
}

// convertSpans converts the ends of spans that are Unix times, or a spreadsheet's dates.
func (r *logReader) convertSpans(l *Log) {
	// All share one origin, in seconds, since a column may be in two spans.
	origin := 0.0
	for _, span := range r.Spans {
		for _, i := range span {
			times, index := l.Numbers[i+1], r.Values[i]
			if !l.Plain[i+1] || !l.Stamped {
				continue
			}
			unit, step := l.unixColumn(i+1), microsecond
			if l.Epoch == 0 && r.columns[0].Type == Number && slices.Min(times) >= firstSerial && slices.Max(times) <= lastSerial {
				unit, step = TimeUnit(day), serialStep
			}
			switch {
			case unit == 0:
			case r.Scaled && r.LogQuery.Unit == 0 && unit != l.Unit:
				r.warn(0, "column %s counts in %v, and service takes it so, though the arrivals count in %v; to have it converted, give time_unit: %[3]v", r.label(index), unit, l.Unit)
			default:
				origin = cmp.Or(origin, float64(int64(times[0]*float64(unit)/float64(day)))*day.Seconds())
				recount(times, origin*float64(Second)/float64(unit), unit, l.Unit, step)
				l.Plain[i+1] = false
			}
		}
	}
}

// ArrivalsFrom returns the arrivals of a log of Unix times, counted from an earlier Epoch than its own.
func (l *Log) ArrivalsFrom(epoch float64) []float64 {
	times := slices.Clone(l.Numbers[0])
	recount(times, (epoch-l.Epoch)*float64(microsecond)/float64(l.Unit), l.Unit, l.Unit, microsecond)
	return times
}
