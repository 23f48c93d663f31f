package result

// A Window is the warm-up and horizon that warmup: auto chose for a point. While
// the search goes on, they are the next round's.
type Window struct {
	Warmup  float64 `json:"warmup"`
	Horizon float64 `json:"horizon"`
	// Steady says that the search has ended, and found a steady state.
	Steady bool `json:"steady"`
	// Rounds are the trials that led to it, in order. They are given only in a study of at most 200 points.
	Rounds []Round `json:"rounds,omitempty"`
}

// A Round is one trial of a window, by pilot replications that are then discarded.
type Round struct {
	Warmup  float64 `json:"warmup"`
	Horizon float64 `json:"horizon"`
	// Metric is the one in which the start showed most, so it may differ between rounds.
	Metric string `json:"metric"`
	// WarmupMean is its mean over the warm-up alone, and WindowMean that over the window.
	WarmupMean Number `json:"warmup_mean"`
	WindowMean Number `json:"window_mean"`
	// StandardError is that of their difference, paired by replication.
	StandardError Number `json:"standard_error"`
	// Agrees says that the start showed in no metric.
	Agrees bool `json:"agrees"`
	// Needed is how many replications the precision would need with this window. It is 0 under a fixed count.
	Needed uint64 `json:"needed,omitempty"`
}
