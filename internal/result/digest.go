package result

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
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
