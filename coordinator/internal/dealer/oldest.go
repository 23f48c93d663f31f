package dealer

import (
	"cmp"
	"slices"
	"time"

	"github.com/croupier-sim/croupier/internal/numeric/warmup"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Oldest describes the leases of a study that have been out longest, oldest
// first, and no more than most. It leaves the labels to the caller.
func (d *Dealer) Oldest(id string, most int, now time.Time) []*pb.InProgress {
	var held []*lease
	for _, w := range d.workers {
		for _, l := range w.leases {
			if l.study.id == id && len(l.batches) > 0 && !l.revoked && !w.silent {
				held = append(held, l)
			}
		}
	}
	slices.SortFunc(held, func(a, b *lease) int { return cmp.Or(a.granted.Compare(b.granted), cmp.Compare(a.id, b.id)) })
	var oldest []*pb.InProgress
	for _, l := range held[:min(most, len(held))] {
		b := l.batches[0]
		oldest = append(oldest, &pb.InProgress{
			Point: b.GetPoint(), Replication: warmup.Index(b.GetFirst()), Count: b.GetCount(), MorePoints: uint32(len(l.batches) - 1),
			Worker: l.worker.Hello.GetName(), Seconds: now.Sub(l.granted).Seconds(),
		})
	}
	return oldest
}
