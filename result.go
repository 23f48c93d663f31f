package croupier

import (
	"bytes"

	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A State says where a study or a point stands.
type State string

// The states of a study.
const (
	Done        State = "done"
	Interrupted State = "interrupted"
)

// The states of a point.
const (
	Met     State = "met"     // it has the precision asked for
	Fixed   State = "fixed"   // it has the count asked for
	NotMet  State = "not_met" // it reached precision.max first
	Failed  State = "failed"  // a replication failed
	Running State = "running" // the study was interrupted

	Eliminated State = "eliminated" // a race ruled it out
)

// A Result is what a study found.
type Result struct {
	Study string
	Seed  uint64
	State State
	// Digest covers every point's count and exact sums.
	Digest string
	Points []Point
	// Reused counts the replications that were taken from Options.From.
	Reused uint64
	// Best is nil unless the study asks for it and some point can be ranked,
	// and is shown to keep the constraints.
	Best *Best
	// Warnings concern the study as a whole, or this run of it.
	Warnings []Warning
	// JSON is the whole result, as --format json prints it.
	JSON []byte
}

// A Point is the result for one set of parameters.
type Point struct {
	// Params holds a float64 or a string for each parameter.
	Params       map[string]any
	State        State
	Replications uint64
	// Metrics is empty for a failed point.
	Metrics map[string]Estimate
	// Estimates holds those of the study's estimates key, and those that the model gives.
	Estimates map[string]Figure
	// Sensitivity holds Sobol's indices by metric and then by input. It is nil unless the study asks for them.
	Sensitivity map[string]map[string]Indices
	Warnings    []Warning
	// Error says why a failed point's lowest failing replication failed.
	Error string
	// Warmup and Horizon are those that warmup: auto chose. Without it they are 0.
	Warmup, Horizon float64
	// Infeasible says that the point is shown to break one of best's constraints.
	Infeasible bool
}

// An Estimate is what a point's replications say of one metric. What has no value is NaN.
type Estimate struct {
	// N counts the replications that gave a value, and Missing the rest.
	N, Missing               uint64
	Mean, Variance, Min, Max float64
	// Low and High are Student's interval, or Clopper and Pearson's for a 0/1 metric.
	Low, High float64
	// HalfWidth is the stopping rule's own.
	HalfWidth float64
	// Quantiles is keyed by 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99 and 0.999. Only
	// targets and the study's distributions can have them.
	Quantiles map[float64]float64
}

// A Figure is worked out from all of a point's replications at once, as a quantile
// or a ratio of means is. What has no value is NaN.
type Figure struct {
	Value float64
	// Low and High are Student's interval.
	Low, High float64
	// HalfWidth is the stopping rule's own.
	HalfWidth float64
}

// Indices say how much of a metric's variance is due to one input: First alone, and Total with all its interactions.
type Indices struct{ First, Total Figure }

// Best answers a study's best key, with indices into Result.Points.
type Best struct {
	Point int
	// Candidates cannot be ruled out at the study's confidence. They include Point.
	Candidates []int
	// Low and High bound Point's true objective, and allow for its having been chosen.
	Low, High float64
	// Answer says it in one sentence.
	Answer string
}

// A Warning is a reason to read a result with care.
type Warning struct {
	// Metric is empty when the warning concerns no single one.
	Code, Metric, Message string
}

func newResult(record *pb.Record) (*Result, error) {
	full, err := result.Build(record)
	if err != nil {
		return nil, err
	}
	if full.State == result.Running {
		full.State = result.Interrupted
	}
	var text bytes.Buffer
	if err := report.Write(&text, "json", full, report.Options{}); err != nil {
		return nil, err
	}
	res := &Result{
		Study: full.Study, Seed: full.Seed, State: State(full.State), Digest: full.Digest, JSON: text.Bytes(), Reused: full.Run.Reused,
		Warnings: append(newWarnings(full.Warnings), newWarnings(full.Run.Warnings)...),
	}
	for _, p := range full.Points {
		res.Points = append(res.Points, newPoint(p))
	}
	if b := full.Best; b != nil && b.Point != nil {
		res.Best = &Best{*b.Point, b.Candidates, number(b.CILow), number(b.CIHigh), b.Answer}
	}
	return res, nil
}

func newPoint(p result.Point) Point {
	point := Point{
		Params: map[string]any{}, State: State(p.State), Replications: p.Replications,
		Metrics: map[string]Estimate{}, Estimates: map[string]Figure{}, Warnings: newWarnings(p.Warnings), Error: p.Error,
		Infeasible: p.Feasibility() == result.Broken,
	}
	if p.Window != nil {
		point.Warmup, point.Horizon = p.Window.Warmup, p.Window.Horizon
	}
	for _, param := range p.Params {
		if param.Value.IsText {
			point.Params[param.Name] = param.Value.Text
		} else {
			point.Params[param.Name] = float64(param.Value.Number)
		}
	}
	for _, metric := range p.Metrics {
		point.Metrics[metric.Name] = newEstimate(metric.Value)
	}
	for _, estimate := range p.Estimates {
		e := estimate.Value
		point.Estimates[estimate.Name] = Figure{number(e.Value), number(e.CILow), number(e.CIHigh), number(e.HalfWidth)}
	}
	if p.Sensitivity != nil {
		point.Sensitivity = map[string]map[string]Indices{}
	}
	for _, metric := range p.Sensitivity {
		point.Sensitivity[metric.Name] = map[string]Indices{}
		for _, input := range metric.Value {
			point.Sensitivity[metric.Name][input.Name] = Indices{newIndex(input.Value.First), newIndex(input.Value.Total)}
		}
	}
	return point
}

func newIndex(x result.Index) Figure {
	return Figure{number(x.Value), number(x.CILow), number(x.CIHigh), number((x.CIHigh - x.CILow) / 2)}
}

func newEstimate(m *result.Metric) Estimate {
	e := Estimate{
		N: m.N, Missing: m.Missing, Mean: number(m.Mean), Variance: number(m.Variance), Min: number(m.Min), Max: number(m.Max),
		Low: number(m.CILow), High: number(m.CIHigh), HalfWidth: number(m.HalfWidth),
	}
	if m.Quantiles != nil {
		e.Quantiles = map[float64]float64{}
		for i, level := range result.Levels() {
			e.Quantiles[level] = number(m.Quantiles[i])
		}
	}
	return e
}

// number is NaN wherever the JSON has null.
func number(n result.Number) float64 {
	if !n.Valid() {
		n = result.None()
	}
	return float64(n)
}

func newWarnings(warnings []result.Warning) []Warning {
	var list []Warning
	for _, w := range warnings {
		warning := Warning{Code: w.Code, Message: w.Message}
		if w.Metric != nil {
			warning.Metric = *w.Metric
		}
		list = append(list, warning)
	}
	return list
}
