package dashboard

import (
	"fmt"
	"strings"
	"testing"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestTheClustersThroughputIsTheSumOfItsWorkers(t *testing.T) {
	var m meter
	var total trace
	for second := range uint64(4) {
		_, total = m.rates(time.Unix(int64(second), 0), []*pb.ConnectedWorker{{Name: "a", Replications: 30 * second}, {Name: "b", Replications: 12 * second}})
	}
	view, err := total.view(time.Unix(3, 0))
	if want := "time from now: −2 s\nreplications/s: 42<"; err != nil || view.Rate != "42" || !strings.Contains(string(view.Chart), want) {
		t.Errorf("got %+v and %v, want a rate of 42 and a chart with %q", view, err, want)
	}
}

func TestTracesAreBounded(t *testing.T) {
	var m studyMeter
	var last trace
	for tick := range int64(2000) {
		last = m.read(time.UnixMilli(250*tick), &pb.Status{Study: &pb.Study{Id: "long"}, Replications: uint64(25 * tick)})
		m.read(time.UnixMilli(250*tick), &pb.Status{Study: &pb.Study{Id: fmt.Sprint(tick)}})
	}
	if want := int(charted/spacing) + 1; len(last) != want || last[0].rate != 100 || len(m.studies) != mostTraces {
		t.Errorf("%d samples from %v, of %d studies; want %d at 100 a second, of %d", len(last), last[0], len(m.studies), want, mostTraces)
	}
}
