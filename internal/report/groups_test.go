package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// queues is a network of stations s.0, s.1 and so on, each busier than the last.
// Nobody visits the first half of them, and nobody is lost.
func queues(points, stations int) *pb.Record {
	around := func(mean float64) []float64 {
		return resulttest.Values(10, func(p float64) float64 { return mean * (0.95 + p/10) })
	}
	names := []string{"response", "response.p99.9", "gold.response", "gold.wait"}
	columns := slices.Repeat([][]float64{around(4)}, len(names))
	for i := range stations {
		load, delay := float64(i)/float64(stations), 2.0
		if i < stations/2 {
			load, delay = 0, math.NaN()
		}
		for _, metric := range []string{"response", "wait", "in_system", "queue", "utilization", "throughput", "loss"} {
			names = append(names, fmt.Sprintf("s.%d.%s", i, metric))
		}
		columns = append(columns, around(delay), around(delay), around(load), around(load), around(load), around(load), around(0))
	}
	record := resulttest.Record(names...)
	record.Plan.Kind = "queueing" // With no guide, as the first release stored it.
	for _, m := range record.Plan.Layouts[0].Metrics[1:] {
		m.Sketched = false
	}
	for i := range points {
		for _, s := range resulttest.AddPoint(record, pb.PointState_POINT_STATE_FIXED, columns...).Summaries[1:] {
			s.Sketch = nil
		}
		record.Plan.Points[i].Exact = map[string]float64{"response": 4.03125, "s.3.wait": 2.0625}
	}
	return record
}

func TestQueueingTable(t *testing.T) {
	text := render(t, queues(1, 4), "table", Options{})
	contains(t, text, "4.03125", "2.0625", "\nresponse.p99.9 ", "\ngold ", "\ns.0 ", "finished, for s.0,", " s.1; ")
	for line := range strings.Lines(text) {
		if strings.Contains(line, "bottleneck") != strings.HasPrefix(line, "s.3 ") || strings.Contains(line, "loss") {
			t.Errorf("wrong line %q in:\n%s", line, text)
		}
	}
}

func TestManyStationsMakeAShortTable(t *testing.T) {
	text := render(t, queues(1, 1000), "table", Options{})
	contains(t, text, "\ns.999 ", "\ns.990 ", "990 more, none busier", " 495 ")
	if strings.Count(text, "\n") > 38 || strings.Count(text, "missing") != 1 {
		t.Errorf("too long:\n%s", text)
	}
}

func TestQueueingSweep(t *testing.T) {
	text := render(t, queues(3, 4), "table", Options{})
	if strings.Count(text, "4.03125") != 3 || strings.Contains(text, "s.3") || strings.Count(text, "missing") != 1 {
		t.Errorf("want each point's exact response, no stations and one footnote:\n%s", text)
	}
}
