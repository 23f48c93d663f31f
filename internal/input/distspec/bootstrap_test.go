package distspec

import (
	"math"
	"slices"
	"testing"
)

func rowsOf(file string, values ...float64) *Sample {
	s := &Sample{File: file, Values: values}
	for i := range values {
		s.Lines = append(s.Lines, i+1)
	}
	return s
}

// The means of resamples vary by s²/n, where s² divides by n-1.
func TestResampledMeansHaveTheUnbiasedVariance(t *testing.T) {
	const resamples, want = 20_000, 3.5 / 6
	sample, squares := rowsOf("a.txt", 1, 2, 3, 4, 5, 6), 0.0
	for number := 1; number <= resamples; number++ {
		drawn, mean := resample{1, number}.of(sample), 0.0
		for _, x := range drawn {
			mean += x / float64(len(drawn))
		}
		squares += (mean - 3.5) * (mean - 3.5)
	}
	if got := squares / resamples; math.Abs(got/want-1) > 0.04 {
		t.Errorf("the means have a variance of %v, want %v", got, want)
	}
}

func TestColumnsOfOneTableAreResampledByRow(t *testing.T) {
	values := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	first := resample{1, 1}.of(rowsOf("a.csv", values...))
	column := rowsOf("a.csv", values...)
	column.Label = `column "b"`
	if got := (resample{1, 1}).of(column); !slices.Equal(got, first) {
		t.Errorf("two columns drew the rows %v and %v", first, got)
	}
	for name, other := range map[string][]float64{
		"file":   resample{1, 1}.of(rowsOf("b.csv", values...)),
		"seed":   resample{2, 1}.of(column),
		"number": resample{1, 2}.of(column),
	} {
		if slices.Equal(other, first) {
			t.Errorf("another %s drew the same rows, %v", name, first)
		}
	}
}
