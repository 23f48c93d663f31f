package dealer

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// cutOff breaks a simulated worker's link. The leader may be slow to notice.
func (s *simulation) cutOff(w *simulatedWorker, noticed bool) {
	s.away = append(s.away, w)
	s.drop(w, func(w *Worker) {
		if noticed {
			s.dealer.Drop(w, s.now)
		} else {
			s.dealer.Goodbye(w)
		}
	})
}

// rejoin brings back a worker that was cut off, with the leases that it is
// running and its last reports, which may or may not have been committed.
func (s *simulation) rejoin() {
	i := s.IntN(len(s.away))
	w := s.away[i]
	s.away = slices.Delete(s.away, i, i+1)
	hello := proto.CloneOf(w.Hello)
	reports := slices.Clone(w.sent[max(0, len(w.sent)-3):])
	for _, report := range reports {
		hello.Held = append(hello.Held, &pb.Held{Lease: w.dealt[report.GetLease()], Finished: true})
	}
	for _, lease := range w.leases {
		hello.Held = append(hello.Held, &pb.Held{Lease: lease, AgeMs: s.Int64N(3000)})
	}
	held := hello.GetHeld()
	back := &simulatedWorker{Worker: s.dealer.Join(hello, s.now), dealt: map[uint64]*pb.Lease{}}
	s.workers = append(s.workers, back)
	ids := s.dealer.Adopt(back.Worker, s.now)
	for i, id := range ids {
		lease := proto.CloneOf(held[i].GetLease())
		lease.Id = id
		if id != 0 {
			back.dealt[id] = lease
		}
		switch {
		case held[i].GetFinished():
		case id == 0:
			s.wantUseless(back.Worker, held[i])
		default:
			back.leases = append(back.leases, lease)
			s.adopted++
		}
	}
	s.wantDisjointClaims()
	for i, report := range reports {
		if ids[i] != 0 {
			report = proto.CloneOf(report)
			report.Lease = ids[i]
			back.sent = append(back.sent, report)
			s.must(s.dealer.Report(back.Worker, report, s.now))
		}
	}
}

// wantUseless checks that a run which was not adopted is of no use, or has a rival at least as old.
func (s *simulation) wantUseless(w *Worker, h *pb.Held) {
	study, batches := s.dealer.find(h.GetLease().GetStudy()), h.GetLease().GetBatches()
	if study == nil || study.refusedBy(w, s.now) || !slices.ContainsFunc(batches, study.couldPool) {
		return
	}
	began := s.now.Add(-time.Duration(h.GetAgeMs()) * time.Millisecond)
	for _, other := range s.dealer.workers {
		for _, l := range other.leases {
			if l.study == study && !l.granted.After(began) && overlap(l.batches, batches) {
				return
			}
		}
	}
	s.Fatalf("schedule %d: %v was thrown away", s.seed, h)
}

func (s *simulation) wantDisjointClaims() {
	var claiming []*lease
	for _, w := range s.dealer.workers {
		for _, l := range w.leases {
			if !l.claiming {
				continue
			}
			if slices.ContainsFunc(claiming, func(other *lease) bool { return other.study == l.study && overlap(other.batches, l.batches) }) {
				s.Fatalf("schedule %d: %v is claimed twice", s.seed, l.batches)
			}
			claiming = append(claiming, l)
		}
	}
}

func overlap(these, those []*pb.Batch) bool {
	return slices.ContainsFunc(these, func(a *pb.Batch) bool {
		return slices.ContainsFunc(those, func(b *pb.Batch) bool {
			return a.GetPoint() == b.GetPoint() && max(a.GetFirst(), b.GetFirst()) < min(a.GetFirst()+a.GetCount(), b.GetFirst()+b.GetCount())
		})
	})
}
