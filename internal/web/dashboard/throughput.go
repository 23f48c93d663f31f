package dashboard

import (
	"html/template"
	"slices"
	"sync"
	"time"

	"github.com/croupier-sim/croupier/internal/report/svg"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// charted is how far back a chart of throughput goes. With spacing, it bounds a trace.
	charted = 5 * time.Minute
	// mostTraces bounds the studies whose throughput is kept.
	mostTraces = 64
)

// A sample is the replications a second at one time.
type sample struct {
	at   time.Time
	rate float64
}

// A trace is recent throughput, oldest first.
type trace []sample

// with returns a copy of the trace that has the sample, unless that comes too
// soon, and has nothing too old to chart.
func (t trace) with(s sample) trace {
	if len(t) > 0 && s.at.Sub(t[len(t)-1].at) < spacing {
		return t
	}
	return append(slices.DeleteFunc(slices.Clone(t), func(old sample) bool { return s.at.Sub(old.at) > charted }), s)
}

// A throughputView is the latest rate, and a chart once there are two.
type throughputView struct {
	Rate  string
	Chart template.HTML
}

// view breaks the line wherever nobody was watching.
func (t trace) view(now time.Time) (throughputView, error) {
	v := throughputView{Rate: noRate}
	if len(t) > 0 && now.Sub(t[len(t)-1].at) <= window {
		v.Rate = rateText(t[len(t)-1].rate)
	}
	if len(t) < 2 {
		return v, nil
	}
	var lines []svg.Series
	for i, s := range t {
		if i == 0 || s.at.Sub(t[i-1].at) > window {
			lines = append(lines, svg.Series{Style: svg.Line})
		}
		line := &lines[len(lines)-1]
		line.X, line.Y = append(line.X, s.at.Sub(now).Round(spacing/5).Seconds()), append(line.Y, s.rate)
	}
	chart, err := svg.Low(svg.Axis{Name: "time from now", Unit: "s", Whole: true}, svg.Axis{Name: "replications/s", Zero: true}, lines...)
	v.Chart = template.HTML(chart)
	return v, err
}

// A studyMeter traces the running studies whose pages were read most recently.
type studyMeter struct {
	mu      sync.Mutex
	studies []studyTrace // The one read last is last.
}

type studyTrace struct {
	id       string
	readings readings
	trace    trace
}

// read notes a running study's count, and returns its trace.
func (m *studyMeter) read(now time.Time, status *pb.Status) trace {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := studyTrace{id: status.GetStudy().GetId()}
	if i := slices.IndexFunc(m.studies, func(kept studyTrace) bool { return kept.id == s.id }); i >= 0 {
		s = m.studies[i]
		m.studies = slices.Delete(m.studies, i, i+1)
	} else if len(m.studies) == mostTraces {
		m.studies = slices.Delete(m.studies, 0, 1)
	}
	if rate, known := s.readings.add(now, status.GetReplications()); known {
		s.trace = s.trace.with(sample{now, rate})
	}
	m.studies = append(m.studies, s)
	return s.trace
}
