package stats

import (
	"encoding/binary"
	"errors"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// MostColumns is the most columns that a Cross may have.
const MostColumns = 9

// A Cross holds, for each section, the Moments of a few columns of the same
// replications. A replication counts only if every column has a value. It is immutable.
type Cross struct {
	columns  []string
	sections [Sections]Moments
}

// Moments are the count, the sums and the sums of products of some columns, with no rounding.
type Moments struct {
	n uint64
	// sums has, for each column i in turn, Σxᵢ and then Σxᵢxⱼ for each j ≤ i.
	sums []exact
}

// sumAt is the place of Σxᵢ among the sums. That of one past the last column is their number.
func sumAt(i int) int { return i * (i + 3) / 2 }

func productAt(i, j int) int { return sumAt(max(i, j)) + 1 + min(i, j) }

// N is the number of replications.
func (m Moments) N() uint64 { return m.n }

// Mean is a column's, correctly rounded. N must not be 0.
func (m Moments) Mean(i int) float64 { return nearest(m.sums[sumAt(i)].over(exactCount(m.n))) }

// scatter is n times the sum of the products of two columns about their means.
func (m Moments) scatter(i, j int) exact {
	return exactCount(m.n).times(m.sums[productAt(i, j)]).minus(m.sums[sumAt(i)].times(m.sums[sumAt(j)]))
}

// Plus returns the moments of both sets of replications.
func (m Moments) Plus(other Moments) Moments { return m.combine(m.n+other.n, other, exact.plus) }

// Minus leaves out some of m's replications, such as a section.
func (m Moments) Minus(part Moments) Moments { return m.combine(m.n-part.n, part, exact.minus) }

func (m Moments) combine(n uint64, other Moments, op func(a, b exact) exact) Moments {
	sums := make([]exact, len(m.sums))
	for i := range sums {
		sums[i] = op(m.sums[i], other.sums[i])
	}
	return Moments{n, sums}
}

// Section returns the moments of one section.
func (c *Cross) Section(i int) Moments { return c.sections[i] }

// Pooled returns the moments of all the sections.
func (c *Cross) Pooled() Moments {
	all := c.sections[0]
	for _, section := range c.sections[1:] {
		all = all.Plus(section)
	}
	return all
}

// AppendDigest appends the pooled count and sums to b. The cross may be nil.
func (c *Cross) AppendDigest(b []byte) []byte {
	if c == nil {
		return b
	}
	all := c.Pooled()
	b = binary.AppendUvarint(b, all.n)
	for _, sum := range all.sums {
		b = sum.appendDigest(b)
	}
	return b
}

// Cross returns the one with these columns, or nil. The summary may be nil.
func (s *Summary) Cross(columns ...string) *Cross {
	for _, c := range s.more().crosses.list() {
		if slices.Equal(c.columns, columns) {
			return c
		}
	}
	return nil
}

// RequireCross makes a carry ask for a Cross of these columns, unless it does already.
func RequireCross(carry *pb.Carry, columns ...string) {
	if !HasCross(carry, columns) {
		carry.Crosses = append(carry.Crosses, &pb.Cross{Columns: columns})
	}
}

// HasCross reports whether a carry asks for a Cross of these columns.
func HasCross(carry *pb.Carry, columns []string) bool {
	return slices.ContainsFunc(carry.GetCrosses(), func(c *pb.Cross) bool { return slices.Equal(c.GetColumns(), columns) })
}

// crosses are those of one summary, in the order of its Carry. A pointer to them is nil if there are none.
type crosses []*Cross

func (c *crosses) list() []*Cross {
	if c == nil {
		return nil
	}
	return *c
}

func (c *crosses) match(carry *pb.Carry) bool {
	return slices.EqualFunc(c.list(), carry.GetCrosses(), func(a *Cross, b *pb.Cross) bool { return slices.Equal(a.columns, b.GetColumns()) })
}

func mergeCrosses(a, b *crosses) *crosses {
	if a == nil || !slices.EqualFunc(a.list(), b.list(), func(x, y *Cross) bool { return slices.Equal(x.columns, y.columns) }) {
		return nil
	}
	merged := make(crosses, len(*a))
	for k, ours := range *a {
		merged[k] = &Cross{columns: ours.columns}
		for i, section := range ours.sections {
			merged[k].sections[i] = section.Plus((*b)[k].sections[i])
		}
	}
	return &merged
}

func (c *crosses) proto() (encoded []*pb.CrossSums) {
	for _, cross := range c.list() {
		p := &pb.CrossSums{Columns: slices.Clone(cross.columns)}
		for _, section := range cross.sections {
			p.Counts = append(p.Counts, section.n)
			for _, sum := range section.sums {
				e := sum.proto()
				if e == nil {
					e = &pb.ExactSum{}
				}
				p.Sums = append(p.Sums, e)
			}
		}
		encoded = append(encoded, p)
	}
	return encoded
}

func (s *Summary) decodeCrosses(encoded []*pb.CrossSums) (all *crosses, err error) {
	for _, p := range encoded {
		width, left := len(p.GetColumns()), s.n+s.missing
		if width == 0 || width > MostColumns || len(p.GetCounts()) != Sections || len(p.GetSums()) != Sections*sumAt(width) {
			return nil, errors.New("its cross-sums are of the wrong size")
		}
		c := &Cross{columns: slices.Clone(p.GetColumns())}
		for i, n := range p.GetCounts() {
			if n > left {
				return nil, errors.New("its cross-sums count too many replications")
			}
			left -= n
			if c.sections[i], err = decodeMoments(n, width, p.GetSums()[i*sumAt(width):]); err != nil {
				return nil, err
			}
		}
		all = new(crosses(append(all.list(), c)))
	}
	return all, nil
}

func decodeMoments(n uint64, width int, encoded []*pb.ExactSum) (m Moments, err error) {
	m = Moments{n, make([]exact, sumAt(width))}
	for i := range width {
		power := int64(1)
		for at := sumAt(i); at < sumAt(i+1); at++ {
			if m.sums[at], err = decodeSum(encoded[at], power); err != nil || n == 0 && m.sums[at].sign() != 0 {
				return m, errors.New("one of its cross-sums is malformed")
			}
			power = 2
		}
		if m.scatter(i, i).sign() < 0 {
			return m, errors.New("its cross-sums give a negative variance")
		}
	}
	return m, nil
}
