package result

// An Estimate is a figure worked out from all of a point's replications at
// once, such as a quantile or a ratio of means.
type Estimate struct {
	Value Number `json:"value"`
	// CILow and CIHigh are Student's interval, from how the sections differ.
	CILow  Number `json:"ci_low"`
	CIHigh Number `json:"ci_high"`
	DataInterval
	// HalfWidth is the stopping rule's own.
	HalfWidth Number `json:"half_width"`
	// StandardError is the jackknife's, over the sections.
	StandardError Number `json:"standard_error"`
	// Worth is how many independent replications would give as precise a plain mean. It is nil
	// unless the estimate rests on one controlled mean alone, whose controls are sound.
	Worth *Number `json:"equivalent_replications,omitempty"`
	// Target is nil for an estimate that is none.
	Target *Target `json:"target"`
	// Exact is the closed-form value, where the model has one.
	Exact *Number `json:"exact,omitempty"`
	// Expression is the estimate as the study, or its model, wrote it.
	Expression string `json:"expression,omitempty"`
	Unit       string `json:"unit,omitempty"`
	Delta      bool   `json:"delta,omitempty"`
	// Offered marks an estimate that the model gives, and not the study's estimates key.
	Offered bool `json:"offered,omitempty"`
	// Statistic is nil unless the estimate is one function of one metric, and nothing more.
	Statistic *Statistic `json:"statistic,omitempty"`
	// Looks are as a Metric's.
	Looks []Look `json:"looks,omitempty"`
}

// The functions of a Statistic that stand for a place in a distribution.
const (
	Quantile = "quantile"
	TailMean = "tail_mean"
)

// A Statistic is a function of all the values of a metric.
type Statistic struct {
	// Function is spelt as in a study.
	Function string `json:"function"`
	Metric   string `json:"metric"`
	// Each says that it is of the single values behind the metric, whose distribution is not the metric's.
	Each bool `json:"each,omitempty"`
	// Level is that of a Quantile or a TailMean.
	Level float64 `json:"level,omitempty"`
}

// A DataInterval also allows for the finite samples behind a model's inputs.
// Its ends are nil unless the study asks for data_uncertainty.
type DataInterval struct {
	DataCILow  *Number `json:"data_ci_low,omitempty"`
	DataCIHigh *Number `json:"data_ci_high,omitempty"`
}
