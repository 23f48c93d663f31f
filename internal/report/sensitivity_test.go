package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

func TestEveryFormatHasTheIndices(t *testing.T) {
	index := func(x float64) result.Index {
		return result.Index{Value: result.Number(x), CILow: result.Number(x - 0.015625), CIHigh: result.Number(x + 0.015625)}
	}
	var inputs result.Object[result.Indices]
	for i := range 12 {
		inputs = append(inputs, result.Member[result.Indices]{Name: fmt.Sprint("x", i), Value: result.Indices{First: index(0.03125), Total: index(float64(i) / 16)}})
	}
	r := searched(t, 1)
	r.Points[0].Sensitivity = result.Object[result.Object[result.Indices]]{{Name: "y", Value: inputs}}
	r, err := result.Read("result.json", strings.NewReader(written(t, "json", r)))
	if err != nil {
		t.Fatal(err)
	}
	table := written(t, "table", r)
	contains(t, table, "sensitivity of y", "0.688 ± 0.016", "2 more inputs")
	lacks(t, table, "\nx1 ")
	if strings.Index(table, "\nx11") > strings.Index(table, "\nx2") {
		t.Errorf("the greatest does not lead:\n%s", table)
	}
	contains(t, written(t, "csv", r), `"total(y, x4)",,,0.25,,,,0.234375,0.265625,0.015625,`)
	contains(t, written(t, "md", r), "| first(y, x0) |")
	contains(t, written(t, "html", r), "What drives y", ">x11</text>", "Indices of y")
}
