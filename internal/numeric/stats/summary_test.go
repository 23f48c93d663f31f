package stats

import (
	"bytes"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"
)

var negativeZero = math.Copysign(0, -1)

// shapes are the kinds of metric that take different paths.
var shapes = map[string]func(*rand.Rand) float64{
	"any bits":  func(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64()) },
	"subnormal": func(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64() &^ (0x7ff << 52)) },
	"huge":      func(r *rand.Rand) float64 { return (2*r.Float64() - 1) * math.MaxFloat64 },
	"tiny":      func(r *rand.Rand) float64 { return r.NormFloat64() * 1e-200 },
	"wide":      func(r *rand.Rand) float64 { return math.Ldexp(r.NormFloat64(), r.IntN(45)) },
	"normal":    (*rand.Rand).NormFloat64,
	"positive":  (*rand.Rand).ExpFloat64,
	"negative":  func(r *rand.Rand) float64 { return -r.ExpFloat64() },
	"payoff":    func(r *rand.Rand) float64 { return max(0, 20*r.NormFloat64()) },
	"offset":    func(r *rand.Rand) float64 { return 1e12 + float64(2*r.IntN(2)-1) },
	"binary":    func(r *rand.Rand) float64 { return float64(r.IntN(2)) },
	"whole":     func(r *rand.Rand) float64 { return float64(r.IntN(513) - 256) },
	"constant":  func(*rand.Rand) float64 { return 0.2345 },
	"zeros":     func(r *rand.Rand) float64 { return math.Copysign(0, r.NormFloat64()) },
	"gaps": func(r *rand.Rand) float64 {
		return []float64{math.NaN(), math.Inf(1), math.Inf(-1), negativeZero, r.Float64(), -1}[r.IntN(6)]
	},
}

func sample(shape string, n int) []float64 {
	r := rand.New(rand.NewPCG(2, uint64(n)))
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = shapes[shape](r)
	}
	return xs
}

func eachSample(t *testing.T, check func(t *testing.T, xs []float64)) {
	for _, shape := range slices.Sorted(maps.Keys(shapes)) {
		t.Run(shape, func(t *testing.T) {
			for _, n := range []int{0, 1, 2, 3, 17, keptValues, keptValues + 1, 3000} {
				check(t, sample(shape, n))
			}
		})
	}
}

func summarise(xs ...float64) *Summary {
	a := NewAccumulator(true)
	a.Add(xs)
	return a.Take()
}

func finiteSorted(xs []float64) []float64 {
	xs = slices.DeleteFunc(slices.Clone(xs), func(x float64) bool { return !isFinite(x) })
	slices.Sort(xs)
	return xs
}

func encode(t testing.TB, s *Summary) []byte {
	t.Helper()
	b, err := proto.Marshal(s.Proto())
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

func (a exact) rat() *big.Rat {
	if a.mantissa == nil {
		return new(big.Rat)
	}
	f := new(big.Float).SetInt(a.mantissa)
	r, _ := f.SetMantExp(f, a.exponent).Rat(nil)
	return r
}

func bigSums(xs []float64) (sum, squares *big.Rat) {
	s, q := new(big.Float).SetPrec(4400), new(big.Float).SetPrec(4400)
	for _, x := range xs {
		f := big.NewFloat(x).SetPrec(106)
		s.Add(s, f)
		q.Add(q, f.Mul(f, f))
	}
	sum, _ = s.Rat(nil)
	squares, _ = q.Rat(nil)
	return sum, squares
}

func TestSumsAndMomentsAgreeWithBig(t *testing.T) {
	eachSample(t, func(t *testing.T, all []float64) {
		s, xs := summarise(all...), finiteSorted(all)
		n := int64(len(xs))
		sum, squares := bigSums(xs)
		if s.N() != uint64(n) || s.Missing() != uint64(len(all)-len(xs)) || s.sum.rat().Cmp(sum) != 0 || s.squares.rat().Cmp(squares) != 0 {
			t.Fatalf("counts or sums of %d values are wrong", len(all))
		}
		if n < 2 {
			if !math.IsNaN(s.Variance()) || math.IsNaN(s.Mean()+s.Min()+s.Max()) != (n == 0) {
				t.Fatalf("%d values have mean %g and variance %g", n, s.Mean(), s.Variance())
			}
			return
		}
		mean := new(big.Rat).Quo(sum, big.NewRat(n, 1))
		variance := squares.Quo(squares.Sub(squares, sum.Mul(sum, mean)), big.NewRat(n-1, 1))
		m, _ := mean.Float64()
		v, _ := variance.Float64()
		sd, _ := new(big.Float).Sqrt(new(big.Float).SetRat(variance)).Float64()
		if s.Mean() != m || s.Variance() != v || !near(s.SD(), sd, 1e-14) || s.Min() != xs[0] || s.Max() != xs[n-1] {
			t.Fatalf("n %d: mean, variance, sd are %g %g %g, want %g %g %g", n, s.Mean(), s.Variance(), s.SD(), m, v, sd)
		}
	})
}

func TestBatchingAndOrderChangeNoByte(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	a := NewAccumulator(true)
	eachSample(t, func(t *testing.T, xs []float64) {
		want := encode(t, summarise(xs...))
		for _, longest := range []int{1, 40, 700, 3000} {
			r.Shuffle(len(xs), func(i, j int) { xs[i], xs[j] = xs[j], xs[i] })
			parts := []*Summary{{}}
			for rest := xs; len(rest) > 0; {
				size := min(len(rest), 1+r.IntN(longest))
				a.Add(rest[:size])
				rest = rest[size:]
				if r.IntN(3+100/longest) == 0 {
					parts = append(parts, a.Take())
				}
			}
			parts = append(parts, a.Take())
			for len(parts) > 1 {
				r.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
				decoded, err := FromProto(parts[0].Proto())
				if err != nil {
					t.Fatal(err)
				}
				parts = parts[1:]
				parts[0].Merge(decoded)
			}
			if !bytes.Equal(encode(t, parts[0]), want) {
				t.Fatalf("%d values in batches of up to %d encode differently", len(xs), longest)
			}
		}
	})
}

func TestFullRegistersAreEmptied(t *testing.T) {
	xs := sample("normal", 100)
	a := NewAccumulator(true)
	a.Add(xs[:50])
	a.pending = registerTerms
	a.Add(xs[50:])
	if a.pending != 50 || !bytes.Equal(encode(t, a.Take()), encode(t, summarise(xs...))) {
		t.Error("emptying the registers was skipped, or changed the summary")
	}
}

func TestMergeLeavesCopiesAlone(t *testing.T) {
	for _, n := range []int{10, 200, 1000} {
		s := summarise(sample("normal", n)...)
		before, kept := encode(t, s), *s
		s.Merge(s)
		if s.N() != 2*kept.N() || s.Mean() != kept.Mean() || !bytes.Equal(encode(t, &kept), before) {
			t.Errorf("merging %d values with themselves went wrong", n)
		}
	}
}

func TestMergeDropsAnIncompleteSketch(t *testing.T) {
	plain := NewAccumulator(false)
	plain.Add([]float64{1})
	s := summarise(2, 3)
	s.Merge(plain.Take())
	if s.Sketch() != nil || s.Mean() != 2 {
		t.Errorf("sketch %v, mean %g", s.Sketch(), s.Mean())
	}
}

func TestBinary(t *testing.T) {
	for want, lists := range map[bool][][]float64{
		true:  {{0}, {1, 1}, {0, 1, math.NaN()}},
		false: {{}, {0, 1, 0.5}, {0, 1, 5e-324}, {0, 2}, {-1, 0}},
	} {
		for _, xs := range lists {
			if summarise(xs...).Binary() != want {
				t.Errorf("Binary of %v is not %v", xs, want)
			}
		}
	}
}

func TestDigestTellsSummariesApart(t *testing.T) {
	seen := map[string][]float64{}
	for _, xs := range [][]float64{{}, {0}, {math.NaN()}, {1}, {-1}, {2}, {1, 3}, {2, 2}, {1e300, 1e-300}, {1e300, 0}} {
		digest := string(summarise(xs...).AppendDigest(nil))
		if other, ok := seen[digest]; ok {
			t.Errorf("%v and %v share a digest", xs, other)
		}
		seen[digest] = xs
	}
}

func BenchmarkAdd(b *testing.B) {
	for _, shape := range []string{"positive", "normal", "payoff", "binary", "wide", "gaps"} {
		b.Run(shape, func(b *testing.B) {
			xs, a := sample(shape, 1<<16), NewAccumulator(true)
			for b.Loop() {
				a.Add(xs)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(xs)), "ns/value")
		})
	}
}

func BenchmarkSmallAccumulator(b *testing.B) {
	xs := sample("normal", 10)
	for b.Loop() {
		summarise(xs...)
	}
}

func BenchmarkPoolBatch(b *testing.B) {
	batch, pooled := summarise(sample("payoff", 100000)...), &Summary{}
	for b.Loop() {
		s, err := FromProto(batch.Proto())
		if err != nil {
			b.Fatal(err)
		}
		pooled.Merge(s)
	}
}
