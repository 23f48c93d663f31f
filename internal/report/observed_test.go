package report

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// observed has x at the steps from 0 to 300, spread evenly up to the step's number.
// From step 200 on it misses a value. The target is x.at7.
func observed(points int) *pb.Record {
	var names []string
	var columns [][]float64
	for step := range 301 {
		values := resulttest.Values(100, func(p float64) float64 { return p * float64(step) })
		if step >= 200 {
			values[0] = math.NaN()
		}
		names, columns = append(names, fmt.Sprint("x.at", step)), append(columns, values)
	}
	record := resulttest.Record(names...)
	layout := record.Plan.Layouts[0]
	layout.Goal.Targets[0].Metric = 7
	for step, m := range layout.Metrics {
		m.Observed = &pb.Observation{Variable: "x", At: float64(step), Steps: true}
	}
	for range points {
		resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET, columns...)
	}
	return record
}

func TestObservationsFloodOnlyTheDataFormats(t *testing.T) {
	hovers := regexp.MustCompile(`<title>[^<]*</title>`)
	for _, points := range []int{1, 9} {
		record := observed(points)
		for _, format := range []string{"table", "md", "html"} {
			text := hovers.ReplaceAllString(render(t, record, format, Options{}), "")
			contains(t, text, "x.at7", "at 301 steps from 0 to 300", "x.at200 had no finite value")
			if strings.Contains(text, "x.at201") || strings.Count(text, "x.at") > 15*points+20 {
				t.Errorf("%s of %d points names %d observations", format, points, strings.Count(text, "x.at"))
			}
		}
		if rows := strings.Count(render(t, record, "csv", Options{}), ",x.at"); rows != 301*points {
			t.Errorf("the CSV of %d points has %d observations", points, rows)
		}
	}
	contains(t, render(t, observed(1), "table", Options{}), "x.at50 ", "x.at250 ", "x.at300 ")
	contains(t, render(t, observed(9), "html", Options{}), "Mean of x", "7 of the 9 points", "load = 8")
}

func TestALevelIsDrawnOnItsVariablesChartAlone(t *testing.T) {
	record := resulttest.Record("x.at0", "x.at1", "limit.at0", "limit.at1")
	for i, m := range record.Plan.Layouts[0].Metrics {
		m.Observed = &pb.Observation{Variable: "x", At: float64(i % 2)}
		if i >= 2 {
			m.Observed.Variable, m.Observed.Beside = "limit", "x"
		}
	}
	spread, flat := resulttest.Values(100, func(p float64) float64 { return p }), resulttest.Values(100, func(float64) float64 { return 3 })
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET, spread, spread, flat, flat)
	page := render(t, record, "html", Options{})
	contains(t, page, "x against time", "The dashed line is limit")
	if strings.Contains(page, "limit against time") || strings.Contains(render(t, record, "table", Options{}), "limit.at") {
		t.Error("the level has a chart or a row of its own")
	}
	contains(t, render(t, record, "csv", Options{}), "limit.at1")
}

func TestASavedResultDrawsTheSameFan(t *testing.T) {
	record := observed(1)
	page, saved := render(t, record, "html", Options{}), render(t, record, "json", Options{})
	contains(t, page, "x against step", "25% to 75%", "5% to 95%")
	if count := strings.Count(saved, `"histogram"`); count != 1 {
		t.Errorf("there are %d histograms, want the target's alone", count)
	}
	r, err := result.Read("r.json", strings.NewReader(saved))
	if err != nil {
		t.Fatal(err)
	}
	var again strings.Builder
	if err := Write(&again, "html", r, Options{}); err != nil || again.String() != page {
		t.Errorf("the page differs, or failed with %v", err)
	}
}
