package random

// Atoms returns the values that a discrete distribution takes, ascending and
// perhaps repeated, or nil for a continuous one. A distribution of counts gives
// 1 and 2, of which all of its values are sums, and a mixture those of
// its discrete parts. The caller must not change them.
func Atoms(d Distribution) []float64 {
	switch d := d.(type) {
	case constant:
		return []float64{float64(d)}
	case *table:
		return d.values
	case *empirical:
		return d.values
	case bernoulli, binomial, geometric, poisson, negativeBinomial:
		return []float64{1, 2}
	case shifted:
		return d.atoms()
	case *mixture:
		return d.atoms()
	}
	return nil
}
