package fuzz

import (
	"bytes"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const earlierStudy = `
sweep: {a: [1, 2]}
replications: 4
derive: {d: x > a}
model: {kind: formula, inputs: {u: {dist: exponential, mean: a}}, outputs: {x: u}}
`

// finished runs a study, and returns a larger one that can start from its record.
func finished(f *testing.F) (*study.Study, *pb.Record) {
	f.Helper()
	s, plan, err := seed{text: earlierStudy}.load(f.Context())
	if err != nil {
		f.Fatal(err)
	}
	record := &pb.Record{Study: &pb.Study{State: pb.StudyState_STUDY_STATE_DONE}, Source: s.Bundle().Source, Plan: plan}
	for i := range plan.GetPoints() {
		r, err := s.NewRunner(i)
		if err != nil {
			f.Fatal(err)
		}
		batch := study.Encode(nil, r.Run(f.Context(), 0, 4, nil)).GetBatch()
		r.Close()
		record.Points = append(record.Points, &pb.Progress{
			Point: uint32(i), State: pb.PointState_POINT_STATE_FIXED, Replications: batch.GetCount(), Summaries: batch.GetSummaries(),
		})
	}
	later, _, err := seed{text: strings.Replace(earlierStudy, "4", "8", 1)}.load(f.Context())
	if err != nil {
		f.Fatal(err)
	}
	if earlier, err := later.Earlier(f.Context(), record); err != nil || len(earlier.GetBatches()) != len(plan.GetPoints()) {
		f.Fatalf("the record is not taken up whole: %v, %v", earlier, err)
	}
	return later, record
}

// startFrom holds a record to a refusal, or to batches of the study's own points.
func startFrom(t *testing.T, later *study.Study, record *pb.Record) {
	t.Helper()
	earlier, _ := later.Earlier(t.Context(), record)
	for _, batch := range earlier.GetBatches() {
		if batch.GetPoint() > 1 {
			t.Errorf("a study of two points is given a batch of point %d", batch.GetPoint())
		}
	}
}

// FuzzResult changes the JSON that --from and report read.
func FuzzResult(f *testing.F) {
	later, record := finished(f)
	built, err := result.Build(record)
	var text bytes.Buffer
	if err == nil {
		err = built.WriteJSON(&text)
	}
	if err != nil {
		f.Fatal(err)
	}
	f.Add(text.Bytes())
	f.Fuzz(func(t *testing.T, text []byte) {
		if _, err := result.Read("name", bytes.NewReader(text)); err != nil && !strings.HasPrefix(err.Error(), "name: ") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if record, err := result.ReadSums(bytes.NewReader(text)); err == nil {
			startFrom(t, later, record)
		}
	})
}

// FuzzRecord changes the sums themselves, which their checksum keeps FuzzResult from.
func FuzzRecord(f *testing.F) {
	later, record := finished(f)
	data, err := proto.Marshal(record)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if record := new(pb.Record); proto.Unmarshal(data, record) == nil {
			startFrom(t, later, record)
			_, _ = result.Build(record) // It may refuse, but must not panic.
		}
	})
}
