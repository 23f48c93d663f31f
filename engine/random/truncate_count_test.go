package random

import (
	"math"
	"testing"
)

func TestATruncatedCountIsConditionedOnItsRange(t *testing.T) {
	for _, c := range []struct{ mean, sd, low, high float64 }{
		{6, 4, 1, math.Inf(1)}, {6, 4, 2.5, 9}, {4, 2, math.Inf(-1), 3}, {2000, 100, 1900, math.Inf(1)},
	} {
		whole, err := NegativeBinomial(c.mean, c.sd)
		if err != nil {
			t.Fatal(err)
		}
		d, err := Truncate(whole, c.low, c.high)
		if err != nil {
			t.Fatal(err)
		}
		below := whole.CDF(math.Ceil(c.low) - 1)
		for k := max(0, math.Ceil(c.low)); k <= min(c.high, c.mean+3*c.sd); k++ {
			if got, want := d.CDF(k), (whole.CDF(k)-below)/(whole.CDF(c.high)-below); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%v: the CDF at %v is %v, want %v", c, k, got, want)
			}
		}
		if _, err := Truncate(whole, 1.2, 1.8); err == nil {
			t.Errorf("%v: a range with no whole number was accepted", c)
		}
	}
}

func TestATruncatedMixtureWeighsItsCount(t *testing.T) {
	whole := must(Mixture([]Distribution{must(NegativeBinomial(3, 2)), must(Normal(3, 1))}, nil))
	below := whole.CDF(math.Nextafter(1, 0))
	got, want := must(Truncate(whole, 1, 4)).CDF(2.5), (whole.CDF(2.5)-below)/(whole.CDF(4)-below)
	if math.Abs(got-want) > 1e-9 {
		t.Errorf("the CDF at 2.5 is %v, want %v", got, want)
	}
}
