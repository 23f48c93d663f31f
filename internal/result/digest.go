package result

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A digest hashes points in order. Each starts with a tag and says its own
// length, so different sums never make the same bytes.
type digest struct {
	hash    hash.Hash
	scratch []byte
}

func newDigest() *digest { return &digest{hash: sha256.New()} }

// addPoint takes the summaries in the given order.
func (d *digest) addPoint(replications uint64, summaries []*stats.Summary, order []int) {
	b := binary.BigEndian.AppendUint64(append(d.scratch[:0], 'P'), replications)
	b = binary.BigEndian.AppendUint64(b, uint64(len(order)))
	for _, i := range order {
		b = summaries[i].AppendDigest(b)
	}
	d.hash.Write(b)
	d.scratch = b
}

// addCompanions follows addPoint. With none it adds nothing.
func (d *digest) addCompanions(summaries []*stats.Summary, companions []*pb.Statistic) {
	for _, c := range companions {
		if s := stats.Behind(c, summaries); s != nil {
			d.scratch = s.AppendDigest(append(d.scratch[:0], 'C'))
			d.scratch = s.Cross(stats.ControlColumns(c)...).AppendDigest(d.scratch)
			d.hash.Write(d.scratch)
		}
	}
}

// digestedCompanions lists, once each and in order of name, the summaries that the
// study's estimates use beside the metrics' own.
func digestedCompanions(l *pb.Layout) (companions []*pb.Statistic) {
	byKey := map[string]*pb.Statistic{}
	for _, e := range l.GetEstimates() {
		for _, s := range e.GetStatistics() {
			if e.GetDigested() && (s.GetEach() || s.GetBaseline() || len(s.GetControls()) > 0) {
				byKey[fmt.Sprintf("%q %t %t %q", l.GetMetrics()[s.GetMetric()].GetName(), s.GetBaseline(), s.GetEach(), stats.ControlColumns(s))] = s
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		companions = append(companions, byKey[key])
	}
	return companions
}

// addFailure takes only the lowest failing index: what else was pooled by the
// time a point failed depends on timing.
func (d *digest) addFailure(replication uint64) {
	d.hash.Write(binary.BigEndian.AppendUint64([]byte{'F'}, replication))
}

func (d *digest) String() string { return fmt.Sprintf("sha256:%x", d.hash.Sum(nil)) }

// orderByName makes the digest independent of the order of a study's keys.
func orderByName(metrics []*pb.Metric) []int {
	order := make([]int, len(metrics))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(metrics[a].GetName(), metrics[b].GetName()) })
	return order
}
