package stats

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Proto encodes the summary. The same values give the same encoding, whatever
// their order and however they were batched. The two share their buckets, whose
// bytes must not be changed.
func (s *Summary) Proto() *pb.Summary {
	p := &pb.Summary{
		N: s.n, Missing: s.missing, Min: s.min, Max: s.max,
		Sum: s.sum.proto(), Squares: s.squares.proto(),
	}
	if s.sketched {
		p.Sketch = &pb.Sketch{Values: slices.Clone(s.values), Buckets: s.buckets}
	}
	s.encodeExtras(p)
	return p
}

func (a exact) proto() *pb.ExactSum {
	if a.mantissa == nil {
		return nil
	}
	return &pb.ExactSum{Negative: a.sign() < 0, Exponent: int32(a.exponent), Magnitude: a.mantissa.Bytes()}
}

// AppendDigest appends the counts and exact sums to b, in a form that no other
// counts and sums share and that marks its own end.
func (s *Summary) AppendDigest(b []byte) []byte {
	b = binary.AppendUvarint(binary.AppendUvarint(b, s.n), s.missing)
	return s.squares.appendDigest(s.sum.appendDigest(b))
}

func (a exact) appendDigest(b []byte) []byte {
	magnitude := a.proto().GetMagnitude()
	b = binary.AppendVarint(b, int64(a.sign()*len(magnitude)))
	return append(binary.AppendVarint(b, int64(a.exponent)), magnitude...)
}

// FromProto decodes a summary. It refuses one that is malformed, or whose
// counts, extremes, sums and sketch contradict each other. It shares p's buckets.
func FromProto(p *pb.Summary) (*Summary, error) {
	if p == nil {
		return nil, errors.New("bad summary: it is absent")
	}
	s := &Summary{n: p.GetN(), missing: p.GetMissing(), min: p.GetMin(), max: p.GetMax()}
	if err := s.decode(p); err != nil {
		return nil, fmt.Errorf("bad summary: %w", err)
	}
	return s, nil
}

func (s *Summary) decode(p *pb.Summary) (err error) {
	if s.missing > math.MaxUint64-s.n {
		return errors.New("its counts overflow")
	}
	if !isStored(s.min) || !isStored(s.max) || s.min > s.max {
		return fmt.Errorf("min %g and max %g are not a finite range", s.min, s.max)
	}
	if s.sum, err = decodeSum(p.GetSum(), 1); err != nil {
		return fmt.Errorf("its sum %w", err)
	}
	if s.squares, err = decodeSum(p.GetSquares(), 2); err != nil {
		return fmt.Errorf("its sum of squares %w", err)
	}
	if !s.possible() {
		return fmt.Errorf("no %d values from %g to %g have its sums", s.n, s.min, s.max)
	}
	if err := s.decodeExtras(p); err != nil {
		return err
	}
	if p.GetSketch() == nil {
		return nil
	}
	s.sketched = true
	if s.n <= keptValues {
		return s.decodeValues(p.GetSketch())
	}
	return s.decodeBuckets(p.GetSketch())
}

// isStored reports whether a summary can hold x: it is finite, and not -0.
func isStored(x float64) bool { return isFinite(x) && (x != 0 || !math.Signbit(x)) }

// decodeSum reads a sum of up to 2^64 floats, each raised to the given power.
func decodeSum(p *pb.ExactSum, power int64) (exact, error) {
	magnitude, exponent := p.GetMagnitude(), int64(p.GetExponent())
	size := len(magnitude)
	switch {
	case size == 0 && exponent == 0 && !p.GetNegative():
		return exact{}, nil
	case size == 0 || magnitude[0] == 0 || magnitude[size-1]%2 == 0:
		return exact{}, errors.New("is not in its shortest form")
	case exponent < power*leastExponent || exponent+8*int64(size-1) >= power*greatestExponent+64:
		return exact{}, errors.New("is out of range")
	}
	m := new(big.Int).SetBytes(magnitude)
	if p.GetNegative() {
		m.Neg(m)
	}
	return exact{m, int(exponent)}, nil
}

// possible reports whether the sums fit n values that include min and max.
func (s *Summary) possible() bool {
	low, high := exactFloat(s.min), exactFloat(s.max)
	switch s.n {
	case 0:
		return s.min == 0 && s.max == 0 && s.sum.sign() == 0 && s.squares.sign() == 0
	case 1:
		return s.min == s.max && s.sum.equal(low) && s.squares.equal(low.times(low))
	}
	// The values other than the two extremes must have a variance that is not
	// negative, and Σ(x-min)(max-x) ≥ 0. Together these put their mean in range.
	n, ends := exactCount(s.n-2), low.plus(high)
	sum := s.sum.minus(ends)
	squares := s.squares.minus(low.times(low).plus(high.times(high)))
	return squares.sign() >= 0 &&
		n.times(squares).minus(sum.times(sum)).sign() >= 0 &&
		ends.times(sum).minus(squares.plus(n.times(low).times(high))).sign() >= 0
}

func (s *Summary) decodeValues(p *pb.Sketch) error {
	values := p.GetValues()
	if uint64(len(values)) != s.n || len(p.GetBuckets()) > 0 {
		return fmt.Errorf("its sketch should hold %d values and no buckets", s.n)
	}
	if s.n == 0 {
		return nil
	}
	var sum, squares register
	for i, x := range values {
		if !isStored(x) || i > 0 && x < values[i-1] {
			return errors.New("its sketch's values are not finite and ascending")
		}
		sum.add(x)
		squares.addSquare(x)
	}
	if values[0] != s.min || values[s.n-1] != s.max || !sum.take().equal(s.sum) || !squares.take().equal(s.squares) {
		return errors.New("its sketch's values do not give its extremes and sums")
	}
	s.values = slices.Clone(values)
	return nil
}

func (s *Summary) decodeBuckets(p *pb.Sketch) error {
	if len(p.GetValues()) > 0 {
		return fmt.Errorf("its sketch should hold only buckets beyond %d values", keptValues)
	}
	r := bucketReader{rest: p.GetBuckets()}
	first, last := keyOf(s.min), keyOf(s.max)
	left, previous := s.n, first-1
	for r.next() {
		if r.key <= previous || r.key > last || left == s.n && r.key != first {
			return errors.New("its sketch's buckets do not ascend from min to max")
		}
		if r.count == 0 || r.count > left {
			return errors.New("its sketch has an empty bucket, or counts too many values")
		}
		left, previous = left-r.count, r.key
	}
	switch {
	case r.malformed:
		return errors.New("its sketch's buckets are malformed")
	case left > 0 || previous != last:
		return errors.New("its sketch's buckets leave out some values")
	}
	s.buckets = p.GetBuckets()
	return nil
}
