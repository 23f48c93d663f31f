package result

import (
	"bytes"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestSumsAreReadBackWhetherHeldOrStreamed(t *testing.T) {
	for _, points := range []int{IndentedPoints, IndentedPoints + 1} {
		record := &pb.Record{Source: &pb.Source{Text: "\n      \"record\": \"", Overrides: &pb.Overrides{}}, Plan: &pb.Plan{Seed: 7}}
		for i := range uint32(points) {
			record.Plan.Points = append(record.Plan.Points, &pb.PlannedPoint{Layout: i})
			record.Points = append(record.Points, &pb.Progress{Point: i, Replications: uint64(i)})
		}
		var text bytes.Buffer
		if err := (&Result{Source: sourceOf(record.GetSource()), Run: Run{Sums: sumsOf(record)}}).WriteJSON(&text); err != nil {
			t.Fatal(err)
		}
		if got, err := ReadSums(&text); err != nil || !proto.Equal(got, record) {
			t.Errorf("the sums of %d points did not come back: %v", points, err)
		}
	}
}
