package stats

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var carryAll = &pb.Carry{Sections: true, Tails: LightTails}

// awkward lists values that stretch the tails in different ways.
var awkward = map[string]source{
	"lognormal":    lognormal(1),
	"signed":       (*rand.Rand).NormFloat64,
	"offset":       func(r *rand.Rand) float64 { return 1e12 + r.NormFloat64() },
	"whole":        func(r *rand.Rand) float64 { return float64(r.IntN(200) - 50) },
	"payoff":       func(r *rand.Rand) float64 { return max(r.NormFloat64(), 0) },
	"capped":       func(r *rand.Rand) float64 { return min(max(r.NormFloat64(), -0.7), 0.7) },
	"constant":     func(*rand.Rand) float64 { return -0.1 },
	"any bits":     func(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64()) },
	"signed zeros": func(r *rand.Rand) float64 { return float64(r.IntN(2)) * r.NormFloat64() },
	"losses":       func(r *rand.Rand) float64 { return -max(r.NormFloat64(), 0) },
	"gaps": func(r *rand.Rand) float64 {
		return []float64{math.NaN(), math.Inf(1), math.Copysign(0, -1), math.MaxFloat64, -5e-324, r.Float64()}[r.IntN(6)]
	},
}

func drawn(r *rand.Rand, from source, n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = from(r)
	}
	return xs
}

func carrying(carry *pb.Carry, first uint64, xs []float64) *Summary {
	a := NewAccumulator(false).Carry(carry)
	a.AddFrom(first, xs)
	return a.Take()
}

func TestSectionsAndTailsMergeInAnyOrder(t *testing.T) {
	for name, from := range awkward {
		r := rand.New(rand.NewPCG(1, 2))
		xs := drawn(r, from, 12_000)
		whole := carrying(carryAll, 0, xs)
		a := NewAccumulator(false).Carry(carryAll)
		parts := []*Summary{a.Take(), {}}
		for first := 0; first < len(xs); {
			end := min(first+1+r.IntN(1<<r.IntN(14)), len(xs))
			middle := (first + end) / 2
			a.AddFrom(uint64(middle), xs[middle:end])
			for i := first; i < middle; i++ {
				a.AddWithin(uint64(i), xs[i:i+1])
			}
			part, err := FromProto(a.Take().Proto())
			if err == nil {
				err = part.Carries(carryAll, uint64(first), uint64(end-first))
			}
			if err != nil {
				t.Fatalf("%s from %d to %d: %v", name, first, end, err)
			}
			parts, first = append(parts, part), end
		}
		for len(parts) > 1 {
			r.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
			parts[1].Merge(parts[0])
			parts = parts[1:]
		}
		if !bytes.Equal(encode(t, parts[0]), encode(t, whole)) {
			t.Errorf("%s: the parts do not merge to the whole", name)
		}
		if !bytes.Equal(whole.AppendDigest(nil), carrying(nil, 0, xs).AppendDigest(nil)) {
			t.Errorf("%s: sections change the digest", name)
		}
	}
}

func TestTailsAreTheFinestThatFit(t *testing.T) {
	for name, from := range awkward {
		xs := drawn(rand.New(rand.NewPCG(3, 4)), from, 8000)
		got := carrying(carryAll, 5, xs).extras.tails
		counted := func(shift uint) map[int64][]uint64 {
			counts := map[int64][]uint64{}
			for i, x := range xs {
				if key := tailKey(x, shift); isFinite(x) {
					counts[key] = append(counts[key], uint64(i+5)%Sections)
				}
			}
			return counts
		}
		rows := got.unpackRows()
		inBucket, inRow := counted(got.shift), counted(got.rowShift)
		if got.shift > 0 && len(counted(got.shift-1)) <= got.limitAt(got.shift-1) || got.rowShift > 0 && len(counted(got.rowShift-1)) <= mostRows {
			t.Errorf("%s: shifts %d and %d are not the least", name, got.shift, got.rowShift)
		}
		for r := (bucketReader{rest: got.buckets}); r.next(); {
			if r.count != uint64(len(inBucket[r.key])) {
				t.Fatalf("%s: bucket %d counts %d, not %d", name, r.key, r.count, len(inBucket[r.key]))
			}
		}
		for i, key := range rows.keys {
			want := make([]uint64, Sections)
			for _, section := range inRow[key] {
				want[section]++
			}
			if !slices.Equal(rows.counts[i][:], want) {
				t.Fatalf("%s: row %d counts %v, not %v", name, key, rows.counts[i], want)
			}
		}
	}
}

func TestContradictoryExtrasAreRefused(t *testing.T) {
	s := carrying(carryAll, 0, drawn(rand.New(rand.NewPCG(5, 6)), lognormal(1), 1000))
	for name, spoil := range map[string]func(p *pb.Summary){
		"a section less":    func(p *pb.Summary) { p.Sections = p.Sections[1:] },
		"a section twice":   func(p *pb.Summary) { p.Sections[0] = p.Sections[1] },
		"rows cut short":    func(p *pb.Summary) { p.Tails.Rows = p.Tails.Rows[1:] },
		"a row's count":     func(p *pb.Summary) { p.Tails.Rows[40]++ },
		"no buckets":        func(p *pb.Summary) { p.Tails.Buckets = nil },
		"another shift":     func(p *pb.Summary) { p.Tails.Shift++ },
		"another row shift": func(p *pb.Summary) { p.Tails.RowShift++ },
		"no limit":          func(p *pb.Summary) { p.Tails.Limit = 0 },
		"a crowded extreme": func(p *pb.Summary) { p.Tails.AtMax = 500 },
		"a short baseline":  func(p *pb.Summary) { p.Baseline = p.Sections[0] },
		"each within each":  func(p *pb.Summary) { p.Each = &pb.Summary{Each: &pb.Summary{}} },
	} {
		p := s.Proto()
		spoil(p)
		if _, err := FromProto(p); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	withEach := proto.CloneOf(carryAll)
	withEach.Each = &pb.Carry{}
	for _, carry := range []*pb.Carry{nil, {Sections: true}, {Sections: true, Tails: FineTails}, withEach} {
		if s.Carries(carry, 0, 1000) == nil {
			t.Errorf("it passes for %v", carry)
		}
	}
	if s.Carries(carryAll, 1, 1000) == nil {
		t.Error("it passes for other replications")
	}
}

func BenchmarkCarry(b *testing.B) {
	xs := drawn(rand.New(rand.NewPCG(1, 1)), awkward["payoff"], 1<<17)
	for name, carry := range map[string]*pb.Carry{"none": nil, "sections": {Sections: true}, "light": {Tails: LightTails}, "fine": {Tails: FineTails}} {
		b.Run(name, func(b *testing.B) {
			a := NewAccumulator(false).Carry(carry)
			b.SetBytes(128 * int64(len(xs)))
			for b.Loop() {
				for range 128 {
					a.AddFrom(0, xs)
				}
				a.Take()
			}
		})
	}
}
