package study

import (
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Sketches for the bands of observed variables are bounded at each point, where a
// thread holds tens of kilobytes for each, and over all the points of a study.
const pointBands, studyBands = 512, 20_000

// curves splits the observed metrics by variable. A model lists each one's together, in order of time.
// It leaves out those that are only drawn beside another.
func (l *layout) curves() (curves [][]metric) {
	for from, to := 0, 0; from < len(l.metrics); from = to {
		variable := l.metrics[from].observed.Variable
		for to < len(l.metrics) && l.metrics[to].observed.Variable == variable {
			to++
		}
		if variable != "" && l.metrics[from].observed.Beside == "" {
			curves = append(curves, l.metrics[from:to])
		}
	}
	return curves
}

// headlineLastObservations gives a model with no headline metric each variable's last observation.
func (l *layout) headlineLastObservations() {
	for _, m := range l.metrics {
		if m.headline {
			return
		}
	}
	for _, curve := range l.curves() {
		curve[len(curve)-1].headline = true
	}
}

// sketchBands sketches each curve's last observation and every stride-th, as far as there is
// room. The stride is a power of two, so that a study with more points can reuse this one's work.
func (l *layout) sketchBands(points int) {
	curves := l.curves()
	for _, curve := range curves {
		room, last := min(pointBands, studyBands/points)/len(curves), len(curve)-1
		if room < min(len(curve), 2) {
			continue
		}
		stride := 1
		for 1+(last+stride-1)/stride > room {
			stride *= 2
		}
		for i := range curve {
			if m := &curve[i]; !m.sketched && (i%stride == 0 || i == last) {
				m.sketched, m.banded = true, true
			}
		}
	}
}

func (m metric) observation() *pb.Observation {
	if m.observed.Variable == "" {
		return nil
	}
	o := m.observed
	return &pb.Observation{Variable: o.Variable, At: o.At, Steps: o.Steps, Beside: o.Beside, Asked: m.sketched && !m.banded}
}
