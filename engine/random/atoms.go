package random

// Atoms returns the values that a discrete distribution takes, ascending and
// perhaps repeated, or nil for a continuous one. A distribution of counts gives
// 1 and 2, of which all of its values are sums. The caller must not change them.
func Atoms(d Distribution) []float64 {
	switch d := d.(type) {
	case constant:
		return []float64{float64(d)}
	case *table:
		return d.values
	case *empirical:
		return d.values
	case bernoulli, binomial, geometric, poisson:
		return []float64{1, 2}
	}
	return nil
}
