package samples

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/parquet-go/parquet-go"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestParquetHasTypedColumnsAndNulls(t *testing.T) {
	const many = 5000 // more than one call of the library takes
	record, values := mixed(), make([]float64, 2*many)
	record.Points[0].Replications = many
	for i := range many {
		values[2*i], values[2*i+1] = float64(-i), math.Inf(1)
	}
	path := filepath.Join(t.TempDir(), "s.parquet")
	err := Write(path, record, func(take func(*pb.GetSamplesResponse) error) error {
		if err := take(&pb.GetSamplesResponse{Count: many, Values: values}); err != nil {
			return err
		}
		return take(&pb.GetSamplesResponse{Point: 2, Count: 1, Values: []float64{4, 5}})
	}, func(uint64) {})
	if err != nil {
		t.Fatal(err)
	}
	type row struct {
		Point       int64    `parquet:"point,optional"`
		Text        string   `parquet:"param.replication,optional"`
		Number      float64  `parquet:"param.x,optional"`
		Replication int64    `parquet:"replication,optional"`
		X           float64  `parquet:"x,optional"`
		Missing     *float64 `parquet:"metric.metric.point,optional"`
	}
	rows, err := parquet.ReadFile[row](path)
	if err != nil || len(rows) != many+1 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for i, got := range rows[:many] {
		if want := (row{0, "=1+1", -1, int64(i), float64(-i), nil}); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	if got := fmt.Sprint(rows[many]); got != `{2 a,"b" 0.5 0 5 <nil>}` {
		t.Errorf("the last row is %s", got)
	}
}
