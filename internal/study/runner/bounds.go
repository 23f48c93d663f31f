package runner

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Bounds hold every value of a metric that is not missing, ends included.
type Bounds struct {
	// Metric is an index among the job's metrics, and Name is for messages.
	Metric    int
	Name      string
	Low, High float64
}

// check returns the first row that is outside the bounds, with an error, if any is.
func (b Bounds) check(values []float64) (int, error) {
	if low, high, finite := vec.Extent(values); finite && low >= b.Low && high <= b.High {
		return 0, nil
	}
	for row, x := range values {
		if (x < b.Low || x > b.High) && !math.IsInf(x, 0) {
			return row, fmt.Errorf("the metric %q is %s, outside its bounds [%s, %s]: widen them under precision",
				b.Name, spec.FormatNumber(x), spec.FormatNumber(b.Low), spec.FormatNumber(b.High))
		}
	}
	return 0, nil
}
