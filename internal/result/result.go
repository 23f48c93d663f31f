// Package result turns a study's record into what users read: estimates,
// intervals, fits and warnings, as values that encode to the result's JSON and
// decode from it again.
//
// All but Result.Run and Result.Shard is a pure function of the study and the pooled summaries.
// Nothing here feeds a stopping decision.
package result

// Format is the version of the result's JSON.
const Format = 1

// The states of a study. Interrupted is for whoever stopped it to set.
const (
	Done        = "done"
	Running     = "running"
	Cancelled   = "cancelled"
	Interrupted = "interrupted"
)

// The states of a point, beside Running.
const (
	Met    = "met"
	Fixed  = "fixed"
	NotMet = "not_met"
	Failed = "failed"
	// Eliminated is for a point that a race ruled out.
	Eliminated = "eliminated"
	// Elsewhere is for a shard's result: other shards run all of the point.
	Elsewhere = "elsewhere"
)

// A Result is all that is reported of a study.
type Result struct {
	Format int    `json:"format"`
	Study  string `json:"study"`
	Kind   string `json:"kind"`
	Seed   uint64 `json:"seed"`
	// Generator is "philox" or "lcg", and Streams "common" or "independent".
	Generator string `json:"generator"`
	Streams   string `json:"streams"`
	State     string `json:"state"`
	Digest    string `json:"digest"`
	// Sampling is "sobol" or "antithetic", or empty for independent draws.
	Sampling string `json:"sampling,omitempty"`
	// Fingerprint says whose numbers these are. The first release stored none.
	Fingerprint map[string]string `json:"fingerprint,omitempty"`
	// Swept names the parameters that vary, slowest first.
	Swept []string `json:"swept"`
	// Grid holds the axes of the sweep, slowest first. Listed points vary slower still.
	Grid   []Axis  `json:"grid,omitempty"`
	Points []Point `json:"points"`
	// Best is nil unless the study asks for it.
	Best *Best `json:"best,omitempty"`
	// Effects gives, by metric, each factor's and each pair's share of the
	// variation among the points' means. It is nil unless there is a grid.
	Effects Object[Object[Number]] `json:"effects,omitzero"`
	// EffectsNoise names the metrics whose shares mean nothing, as their variation cannot be told from noise.
	EffectsNoise []string `json:"effects_noise,omitempty"`
	// Data says what was read of data files. The first release did not.
	Data []Reading `json:"data,omitempty"`
	// Fits are the distributions fitted to data files.
	Fits []SampleFit `json:"fits"`
	// Warnings concern the study as a whole.
	Warnings []Warning `json:"warnings"`
	// Groups say how the kind's metrics belong to the parts of its model.
	Groups []Group `json:"groups,omitempty"`
	// Network is the first point's. It is nil for other kinds, and for a graph too large to draw.
	Network *Network `json:"network,omitempty"`
	Source  Source   `json:"source"`
	Run     Run      `json:"run"`
	// Shard is nil for a whole study. With it, there is no Best and no Effects.
	Shard *Shard `json:"shard,omitempty"`
}

// A Run holds all that may differ between two runs of one study.
type Run struct {
	ID      string  `json:"id"`
	Seconds float64 `json:"seconds"`
	Workers uint32  `json:"workers"`
	// Reused counts the pooled replications that were taken from earlier work.
	Reused uint64 `json:"reused"`
	// Version is that of the program that turned the sums into this result.
	Version  string    `json:"version"`
	Warnings []Warning `json:"warnings"`
	// SuggestsSobol says that the run was long, and that sampling: sobol would apply. It is for people only.
	SuggestsSobol bool `json:"-"`
	// Sums is nil for a shard, and in a result of the first release.
	Sums *Sums `json:"sums,omitempty"`
}

// A Point is the result for one set of parameters.
type Point struct {
	Params Object[Value] `json:"params"`
	State  string        `json:"state"`
	// Replications is the count pooled, so 0 for a failed point.
	Replications uint64 `json:"replications"`
	// Rule gives the half-widths: "chebyshev", "student" or "bernstein".
	Rule string `json:"rule"`
	// Confidence is that of each interval and half-width.
	Confidence float64 `json:"confidence"`
	// JointConfidence holds for all the targets at once. It is 0 unless asked for.
	JointConfidence float64 `json:"joint_confidence,omitempty"`
	// Baseline says that the point is its own baseline, so its deltas are 0.
	Baseline bool `json:"baseline,omitempty"`
	// Window is nil unless the model has warmup: auto.
	Window *Window `json:"window,omitempty"`
	// Objective is nil unless best's is an expression of parameters.
	Objective *Number `json:"objective,omitempty"`
	// Constraints has a verdict for each of best's, in order.
	Constraints []Verdict `json:"constraints,omitempty"`
	// Race is nil unless the study is one.
	Race *Standing `json:"race,omitempty"`
	// Metrics is empty for a point that failed, or is elsewhere.
	Metrics Object[*Metric] `json:"metrics"`
	// Estimates is nil unless the study or its model has some, and where Metrics is empty.
	Estimates Object[*Estimate] `json:"estimates,omitzero"`
	// Sensitivity gives the indices by metric and then by input. It is nil unless the study asks for them.
	Sensitivity Object[Object[Indices]] `json:"sensitivity,omitzero"`
	Warnings    []Warning               `json:"warnings"`
	// Error and Replay concern a failed point's lowest failing replication.
	// Replay is a command for a POSIX shell.
	Error  string `json:"error,omitempty"`
	Replay string `json:"replay,omitempty"`
}

// A Metric is what a point's replications say of one number.
type Metric struct {
	N        uint64 `json:"n"`
	Missing  uint64 `json:"missing"`
	Mean     Number `json:"mean"`
	Variance Number `json:"variance"`
	Min      Number `json:"min"`
	Max      Number `json:"max"`
	// CILow and CIHigh are Student's interval, or Clopper and Pearson's.
	CILow  Number `json:"ci_low"`
	CIHigh Number `json:"ci_high"`
	DataInterval
	// HalfWidth is the stopping rule's own.
	HalfWidth     Number `json:"half_width"`
	ChebyshevRuns Number `json:"chebyshev_runs"`
	// StandardError is the mean's, from the sections. It is nil unless the values come from a design, and vary.
	StandardError *Number `json:"standard_error,omitempty"`
	// Quantiles is nil unless the metric has a sketch that can give them.
	Quantiles *Quantiles `json:"quantiles"`
	// Exact is the closed-form value, where the model has one.
	Exact Number `json:"exact"`
	// Note says why quantiles or fits that were asked for are absent, and which
	// quantiles lie beyond the sample.
	Note    string  `json:"note,omitempty"`
	Unit    string  `json:"unit,omitempty"`
	Derived bool    `json:"derived,omitempty"`
	Defined bool    `json:"defined,omitempty"`
	Delta   bool    `json:"delta,omitempty"`
	Target  *Target `json:"target,omitempty"`
	// Observed is nil unless the metric is a variable's value at one time.
	Observed *Observation `json:"observed,omitempty"`
	// Histogram and Survival come with Quantiles, if the values vary. They and
	// Looks are given only in a study of at most 200 points.
	Histogram *Histogram    `json:"histogram,omitempty"`
	Survival  []SurvivalRow `json:"survival,omitempty"`
	// Each is the distribution of the single values behind the metric, if an estimate pools them.
	Each *Distribution `json:"each,omitempty"`
	// Looks are a target's stopping decisions, in order. A fixed count has none.
	Looks []Look `json:"looks,omitempty"`
	// Fits is nil unless the model asks for them.
	*Fits
	// Estimate is nil but in those of Point.Figures that stand for one.
	Estimate *Estimate `json:"-"`
}

// A Target is the precision asked of a metric. Under a fixed count nothing may
// have been asked, and it only marks the metric as one of the study's main ones.
type Target struct {
	Relative float64 `json:"relative,omitempty"`
	Absolute float64 `json:"absolute,omitempty"`
	SD       float64 `json:"sd,omitempty"`
	// Wanted is the half-width that the above come to at this mean.
	Wanted Number `json:"wanted"`
	// Met is nil when nothing was asked.
	Met *bool `json:"met"`
}

// Fits describes a metric's distribution. A fit is nil when there is none.
type Fits struct {
	Weibull *Fit       `json:"weibull"`
	Frechet *Fit       `json:"frechet"`
	Curve   []CurveRow `json:"curve"`
}

// A Fit is a distribution fitted by maximum likelihood.
type Fit struct {
	Shape    Number `json:"shape"`
	Scale    Number `json:"scale"`
	Mean     Number `json:"mean"`
	Variance Number `json:"variance"`
	// KS is the greatest distance from the empirical distribution function.
	KS Number `json:"ks"`
}

// A CurveRow gives the empirical and fitted distribution functions at T.
type CurveRow struct {
	T          Number `json:"t"`
	CDF        Number `json:"cdf"`
	Survival   Number `json:"survival"`
	WeibullCDF Number `json:"weibull_cdf"`
	FrechetCDF Number `json:"frechet_cdf"`
}

// A Warning is a reason to read a result with care.
type Warning struct {
	Code string `json:"code"`
	// Metric is nil when the warning concerns no single one.
	Metric  *string `json:"metric"`
	Message string  `json:"message"`
}
