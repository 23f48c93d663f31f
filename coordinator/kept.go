package coordinator

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// mostKept bounds the values that a leader keeps, over all studies: 64 MiB.
	mostKept = 8 << 20
	// chunkCharge is what a chunk counts for beyond its values.
	chunkCharge = 16
)

// keptSamples holds the values of pooled batches, so that slow replications need
// not be run twice for a file of samples. It is only a cache. When it is full,
// it drops the oldest study, or else keeps no more.
type keptSamples struct {
	studies []keptStudy
	size    int
}

type keptStudy struct {
	id     string
	chunks []*pb.GetSamplesResponse
	size   int
}

func chunkOf(outcome *pb.Outcome) *pb.GetSamplesResponse {
	b := outcome.GetBatch()
	return &pb.GetSamplesResponse{Point: b.GetPoint(), First: warmup.Index(b.GetFirst()), Count: b.GetCount(), Values: outcome.GetValues()}
}

func (k *keptSamples) index(id string) int {
	return slices.IndexFunc(k.studies, func(s keptStudy) bool { return s.id == id })
}

func (k *keptSamples) add(id string, outcome *pb.Outcome) {
	size := len(outcome.GetValues()) + chunkCharge
	for k.size+size > mostKept {
		if len(k.studies) == 0 || k.studies[0].id == id {
			return
		}
		k.drop(k.studies[0].id)
	}
	if k.index(id) < 0 {
		k.studies = append(k.studies, keptStudy{id: id})
	}
	s := &k.studies[k.index(id)]
	s.chunks, s.size, k.size = append(s.chunks, chunkOf(outcome)), s.size+size, k.size+size
}

func (k *keptSamples) drop(id string) {
	if i := k.index(id); i >= 0 {
		k.size -= k.studies[i].size
		k.studies = slices.Delete(k.studies, i, i+1)
	}
}

// of returns a study's chunks in order.
func (k *keptSamples) of(id string) []*pb.GetSamplesResponse {
	i := k.index(id)
	if i < 0 {
		return nil
	}
	return slices.SortedFunc(slices.Values(k.studies[i].chunks), func(a, b *pb.GetSamplesResponse) int {
		return cmp.Or(cmp.Compare(a.GetPoint(), b.GetPoint()), cmp.Compare(a.GetFirst(), b.GetFirst()))
	})
}
