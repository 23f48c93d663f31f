package engine

// An Estimate is a quantile of the single values behind a metric, pooled over all
// replications, which a model offers of its own accord. It is a target only when
// the study names it, and is otherwise no part of the digest.
type Estimate struct {
	// Name is such as "response.each.p99". A metric of that name without ".each" is
	// the same quantile within each replication, and is checked against it.
	Name string
	// Metric names a metric that has Each, and Share is between 0 and 1.
	Metric string
	Share  float64
}

// An Itemizer is a Kernel that can give the single values behind its averages.
type Itemizer interface {
	// Itemize comes once, before any replication is run, and names metrics that have
	// Each. From then on, a replication passes emit exactly the values that it
	// averages for metrics[i], in blocks of bounded size which emit must not keep.
	// A replication that fails or is cancelled may have passed on some of its values.
	Itemize(metrics []int, emit func(i int, replication uint64, values []float64))
}
