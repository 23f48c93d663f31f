package random

import (
	"cmp"
)

// Erlang returns the sum of k equal exponential phases, with that mean in all.
// It is drawn as a gamma, so the cost does not grow with k.
func Erlang(k, mean float64) (Distribution, error) {
	err := cmp.Or(
		require(whole(k, 1), "k", k, "a whole number of phases from 1 to 1e15, or use a gamma"),
		require(mean/k > 0, "mean", mean, "a finite number above 0"))
	if err != nil {
		return nil, err
	}
	return Gamma(k, mean/k)
}
