package distspec

import (
	"math"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// An Input is a distribution that was read from a map. Parse tells its scope of each.
type Input struct {
	Node *spec.Node
	Law  random.Distribution
	// Sample is nil unless the distribution was fitted to a file, or draws from one.
	Sample *Sample
}

func (a arguments) tell(d random.Distribution) (err error) {
	input := Input{Node: a.Node, Law: d}
	if a.Has("file") {
		input.Sample, err = a.column()
	}
	a.scope.Tell(input)
	return err
}

// Moments returns a sample's mean and standard deviation, worked out once a study.
// The latter is 0 for a single value.
func Moments(sample *Sample, s *spec.Scope) (mean, sd float64) {
	type key struct{ *Sample }
	moments, _ := spec.Memo(s, key{sample}, func() ([2]float64, error) {
		n, mean, squares := float64(len(sample.Values)), 0.0, 0.0
		for i, x := range sample.Values {
			step := x - mean
			mean += step / float64(i+1)
			squares += float64(step * (x - mean))
		}
		return [2]float64{mean, math.Sqrt(squares / max(n-1, 1))}, nil
	})
	return moments[0], moments[1]
}
