// Package resulttest makes records for tests, from real summaries.
package resulttest

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Record returns a finished study with no points yet. It sweeps "load", and its
// metrics are sketched. The first is a target, to within 1%.
func Record(metrics ...string) *pb.Record {
	layout := &pb.Layout{Goal: &pb.Goal{Min: 100, Max: 1e8, Confidence: 0.95, Targets: []*pb.Target{{Relative: 0.01}}}}
	for _, name := range metrics {
		layout.Metrics = append(layout.Metrics, &pb.Metric{Name: name, Sketched: true})
	}
	return &pb.Record{
		Study:  &pb.Study{Id: "s1", State: pb.StudyState_STUDY_STATE_DONE, SubmittedMs: 1000, UpdatedMs: 2500, Workers: 2},
		Source: &pb.Source{FileName: "tills.yaml"},
		Plan: &pb.Plan{
			Name: "tills", Kind: "formula", Seed: 7,
			Params: []string{"load"}, Swept: []string{"load"}, Layouts: []*pb.Layout{layout},
		},
	}
}

// AddPoint adds a point, with a column of values for each metric. Its load is its index.
func AddPoint(r *pb.Record, state pb.PointState, columns ...[]float64) *pb.Progress {
	index := len(r.Points)
	progress := &pb.Progress{Point: uint32(index), State: state}
	for _, values := range columns {
		a := stats.NewAccumulator(true)
		a.Add(values)
		progress.Summaries = append(progress.Summaries, a.Take().Proto())
		progress.Replications = uint64(len(values))
	}
	r.Points = append(r.Points, progress)
	r.Plan.Points = append(r.Plan.Points, &pb.PlannedPoint{Params: []*pb.Value{{Value: &pb.Value_Number{Number: float64(index)}}}})
	return progress
}

// Values returns a distribution's quantiles at n evenly spread probabilities.
func Values(n int, quantile func(p float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = quantile((float64(i) + 0.5) / float64(n))
	}
	return values
}

// Frechet returns the quantile function of a Fréchet distribution.
func Frechet(shape, scale float64) func(p float64) float64 {
	return func(p float64) float64 { return scale * math.Pow(-math.Log(p), -1/shape) }
}
