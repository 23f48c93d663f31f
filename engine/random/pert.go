package random

// PERT returns the beta distribution over [low, high] that has that mode and
// the mean (low + 4·mode + high)/6. A study calls the ends min and max.
func PERT(low, mode, high float64) (Distribution, error) {
	if err := peaked(low, mode, high); err != nil {
		return nil, err
	}
	if low == high {
		return Constant(low), nil
	}
	lean := float64(4 * ((mode - low) / (high - low)))
	return scaledBeta{newUnitGamma(1 + lean), newUnitGamma(5 - lean), low, high}, nil
}
