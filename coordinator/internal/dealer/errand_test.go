package dealer

import (
	"testing"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (t *table) errand() (answers *int, failure *error) {
	answers, failure = new(int), new(error)
	t.models["a"] = toy.New(toy.Fixed(5))
	t.Add(Job{ID: "errands", Source: "a"})
	t.Send("errands", &Errand{Lease: &pb.Lease{Batches: []*pb.Batch{{Count: 5}}}, Done: func(_ *pb.Report, err error) { *answers, *failure = *answers+1, err }})
	return answers, failure
}

func TestAnErrandIsAnsweredOnceWhoeverIsLost(test *testing.T) {
	t := newTable(test)
	answers, failure := t.errand()
	t.Lose(t.join("dies", 1))
	frozen, other := t.join("frozen", 1), t.join("other", 1)
	t.wait(2*silence, other)
	t.report(other, &pb.Report{Lease: t.compute(other, 0).GetLease()})
	t.finish(other, time.Second)
	t.finish(frozen, time.Second)
	if *answers != 1 || *failure != nil || len(t.held[other])+len(t.held[frozen]) != 0 {
		t.Errorf("%d answers, the last with %v; leases %v", *answers, *failure, t.held)
	}
}

func TestADeadlyErrandIsGivenUp(test *testing.T) {
	t := newTable(test)
	answers, failure := t.errand()
	for deaths := range 10 {
		if deaths == 7 && *answers > 0 {
			t.Fatal("seven deaths, which may be chance, ended it")
		}
		w := t.join("w", 1)
		for i := 0; len(t.held[w]) == 0 && i < 20; i++ {
			t.pass(leaseTime)
		}
		t.lose(w)
	}
	if *answers != 1 || *failure == nil {
		t.Errorf("%d answers, the last with %v", *answers, *failure)
	}
}
