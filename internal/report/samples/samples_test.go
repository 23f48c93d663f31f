package samples

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type chunks = []*pb.GetSamplesResponse

// mixed has two layouts, clashing names, awkward text and a failed point.
func mixed() *pb.Record {
	point := func(layout uint32, text string, x float64) *pb.PlannedPoint {
		return &pb.PlannedPoint{Layout: layout, Params: []*pb.Value{{}, {Value: &pb.Value_Number{Number: x}}, {Value: &pb.Value_Text{Text: text}}}}
	}
	return &pb.Record{
		Plan: &pb.Plan{
			Params: []string{"fixed", "x", "replication"}, Swept: []string{"replication", "x"},
			Layouts: []*pb.Layout{
				{Metrics: []*pb.Metric{{Name: "x"}, {Name: "point"}}},
				{Metrics: []*pb.Metric{{Name: "metric.point"}, {Name: "x"}}},
			},
			Points: []*pb.PlannedPoint{point(0, "=1+1", -1), point(0, "", 0), point(1, `a,"b"`, 0.5)},
		},
		Points: []*pb.Progress{{Replications: 2}, {Replications: 9, State: pb.PointState_POINT_STATE_FAILED}, {Replications: 1}},
	}
}

// overwrite writes mixed over an old file, and returns what the file then holds.
func overwrite(t *testing.T, given chunks) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.CSV")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	failure := Write(path, mixed(), func(take func(*pb.GetSamplesResponse) error) error {
		for _, chunk := range given {
			if err := take(chunk); err != nil {
				return err
			}
		}
		return nil
	}, func(uint64) {})
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data), failure
}

func TestTheFileHoldsExactlyTheRecordsRows(t *testing.T) {
	got, err := overwrite(t, chunks{
		{Waiting: "no worker"},
		{Count: 1, Values: []float64{0.1, math.Inf(1)}},
		{First: 1, Count: 2, Values: []float64{1e-7, 3, 8, 8}},
		{First: 3, Count: 1, Values: []float64{8, 8}},
		{Point: 2, Count: 2, Values: []float64{4, 5, 8, 8}},
	})
	const want = `point,param.replication,param.x,replication,x,metric.metric.point,metric.point
0,'=1+1,-1,0,0.1,,
0,'=1+1,-1,1,1e-07,3,
2,"a,""b""",0.5,0,5,,4
`
	if err != nil || got != want {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestABrokenStreamLeavesTheOldFile(t *testing.T) {
	first := &pb.GetSamplesResponse{Count: 1, Values: []float64{1, 2}}
	for want, given := range map[string]chunks{
		"replication 0 of point 0": nil,
		"replication 1 of point 0": {first, {Point: 2, Count: 1, Values: []float64{1, 2}}},
		"did not give":             {first, first},
		"1 values for 2":           {{Count: 2, Values: []float64{1}}},
	} {
		if got, err := overwrite(t, given); err == nil || !strings.Contains(err.Error(), want) || got != "old" {
			t.Errorf("want %q; got %v, and the file holds %q", want, err, got)
		}
	}
}

func BenchmarkCSVRow(b *testing.B) {
	w, r := newCSV(io.Discard, header{}), rand.New(rand.NewPCG(1, 2))
	w.point(0, nil)
	cells := make([]float64, 2)
	for i := uint64(0); b.Loop(); i++ {
		cells[0], cells[1] = r.Float64(), r.Float64()
		if err := w.row(i, cells); err != nil {
			b.Fatal(err)
		}
	}
}
