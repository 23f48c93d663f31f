package report

import (
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func addAround(record *pb.Record, mean, spread float64) {
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_FIXED,
		resulttest.Values(100, func(p float64) float64 { return mean + spread*(p-0.5) }))
}

func TestChanges(t *testing.T) {
	record := resulttest.Record("x.delta")
	record.Plan.Layouts[0].Metrics[0].Delta = true
	addAround(record, 0, 0)
	addAround(record, 2, 1)
	addAround(record, -2, 1)
	record.Plan.Points[0].Baseline = true
	text := render(t, record, "table", Options{})
	contains(t, text, "baseline", "+2.000 ± 0.058", "-2.000 ± 0.058")
	if strings.Contains(text, digits.NoChange) {
		t.Errorf("every change is plain in:\n%s", text)
	}
	addAround(record, 0.01, 1)
	contains(t, render(t, record, "table", Options{}), "  ~  ", "~ no detectable change")
}

func TestUnrankedPointsAreNamed(t *testing.T) {
	record := mixed()
	record.Plan.Best = &pb.Best{Metric: "cost"}
	contains(t, render(t, record, "table", Options{}), "best: point 0 (load = 0) has the least cost",
		"points 1, 2 and 3 cannot be ruled out at 95% confidence",
		"not ranked (failed): point 2", "not ranked (target not met): point 1", "not ranked (unfinished): point 3")
	record.Points[0].State = pb.PointState_POINT_STATE_NOT_MET
	contains(t, render(t, record, "table", Options{}), "best: none")
}

func TestLongSweepShowsTheBest(t *testing.T) {
	record := resulttest.Record("x")
	record.Plan.Best = &pb.Best{Metric: "x", Maximize: true}
	record.Plan.Grid = []*pb.Axis{{Param: "a", Size: 20}, {Param: "b", Size: 20}}
	for i := range 400 {
		addAround(record, -math.Abs(float64(i-321))/100, 1)
	}
	text := render(t, record, "table", Options{})
	contains(t, text, "\n  321   321", "\n  325   325", "  best\n", "  candidate\n", "380 more points", "variation in x: a 100%")
	if lines := strings.Count(text, "\n"); lines > 40 {
		t.Errorf("%d lines", lines)
	}
}

func TestDoubtfulDecisionsSaySo(t *testing.T) {
	record := resulttest.Record("x")
	record.Plan.Best, record.Plan.Grid = &pb.Best{Metric: "x"}, []*pb.Axis{{Param: "load", Size: 2}}
	addAround(record, 100, 0)
	addAround(record, 500, 0)
	text := render(t, record, "table", Options{})
	contains(t, text, "no other point came close, but the metric never varied")
	if strings.Contains(text, "ruled out") {
		t.Errorf("constants rule nothing out in:\n%s", text)
	}
	record.Points, record.Plan.Points = nil, nil
	addAround(record, 1, 1)
	addAround(record, 1.01, 2)
	contains(t, render(t, record, "table", Options{}), "variation in x: cannot be told from noise")
}

func TestARunningStudyHasNotFailedToFindTheBest(t *testing.T) {
	record := mixed()
	record.Plan.Best = &pb.Best{Metric: "cost"}
	record.Study = &pb.Study{State: pb.StudyState_STUDY_STATE_RUNNING}
	contains(t, render(t, record, "table", Options{}), "best so far: point 0")
	record.Points[0].State = pb.PointState_POINT_STATE_RUNNING
	contains(t, render(t, record, "table", Options{}), "best: points are ranked by the least cost as they end")
}
