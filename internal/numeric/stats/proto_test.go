package stats

import (
	"bytes"
	"math"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestFromProtoRefusesDamage(t *testing.T) {
	damage := map[string]func(*pb.Summary){
		"count":           func(p *pb.Summary) { p.N++ },
		"no count":        func(p *pb.Summary) { p.N, p.Sketch = 0, nil },
		"overflow":        func(p *pb.Summary) { p.Missing = math.MaxUint64 },
		"NaN min":         func(p *pb.Summary) { p.Min = math.NaN() },
		"negative zero":   func(p *pb.Summary) { p.Min = negativeZero },
		"infinite max":    func(p *pb.Summary) { p.Max = math.Inf(1) },
		"crossed":         func(p *pb.Summary) { p.Min, p.Max = p.Max, p.Min },
		"max moved":       func(p *pb.Summary) { p.Max *= 1.1 },
		"mean below min":  func(p *pb.Summary) { p.Sum.Negative, p.Sketch = true, nil },
		"variance < 0":    func(p *pb.Summary) { p.Squares.Exponent -= 9; p.Sketch = nil },
		"variance great":  func(p *pb.Summary) { p.Squares.Exponent += 9; p.Sketch = nil },
		"great exponent":  func(p *pb.Summary) { p.Sum.Exponent = math.MaxInt32 },
		"least exponent":  func(p *pb.Summary) { p.Squares.Exponent = math.MinInt32 },
		"long magnitude":  func(p *pb.Summary) { p.Sum.Magnitude = bytes.Repeat([]byte{1}, 1<<20) },
		"leading zero":    func(p *pb.Summary) { p.Sum.Magnitude = append([]byte{0}, p.Sum.Magnitude...) },
		"even magnitude":  func(p *pb.Summary) { p.Sum.Magnitude = append(p.Sum.Magnitude, 0); p.Sum.Exponent -= 8 },
		"empty sketch":    func(p *pb.Summary) { p.Sketch = &pb.Sketch{} },
		"extra value":     func(p *pb.Summary) { p.Sketch.Values = append(p.Sketch.Values, p.Max) },
		"extra bucket":    func(p *pb.Summary) { p.Sketch.Buckets = append(p.Sketch.Buckets, 2, 1) },
		"trailing varint": func(p *pb.Summary) { p.Sketch.Buckets = append(p.Sketch.Buckets, 0x80) },
	}
	for name, apply := range damage {
		for _, n := range []int{50, 1000} {
			p := summarise(sample("payoff", n)...).Proto()
			apply(p)
			if _, err := FromProto(p); err == nil {
				t.Errorf("%s, with %d values, was accepted", name, n)
			}
		}
	}
	if _, err := FromProto(nil); err == nil {
		t.Error("nil was accepted")
	}
}

// Whatever is accepted must be safe to use, and still valid once merged.
func FuzzFromProto(f *testing.F) {
	for shape := range shapes {
		f.Add(encode(f, summarise(sample(shape, 3)...)))
		f.Add(encode(f, summarise(sample(shape, 300)...)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var p pb.Summary
		if proto.Unmarshal(data, &p) != nil {
			return
		}
		s, err := FromProto(&p)
		if err != nil {
			return
		}
		if s.Mean() < s.Min() || s.Mean() > s.Max() || s.Variance() < 0 {
			t.Fatalf("accepted mean %g in [%g, %g], variance %g", s.Mean(), s.Min(), s.Max(), s.Variance())
		}
		if k := s.Sketch(); k != nil && (k.Quantile(0.5) < s.Min() || k.Quantile(0.5) > s.Max()) {
			t.Fatalf("median %g is out of range", k.Quantile(0.5))
		}
		if low, high := (Mean{Of: s}).Interval(0.95); low > high {
			t.Fatalf("interval [%g, %g]", low, high)
		}
		if max(s.N(), s.Missing()) < 1<<62 {
			s.Merge(summarise(1, -2.5))
			if _, err := FromProto(s.Proto()); err != nil {
				t.Fatal(err)
			}
		}
	})
}
