package svg

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func check(t *testing.T, what, svg string, err error) {
	t.Helper()
	if err == nil {
		err = xml.Unmarshal([]byte(svg), new(struct{}))
	}
	if err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Contains(svg, "<b>") || len(svg) > 300_000 {
		t.Errorf("%s: error %v, in %d bytes: %.300s", what, err, len(svg), svg)
	}
}

func TestAwkwardValuesAndNamesAreDrawn(t *testing.T) {
	const name = "<b>\"&\x1b\xff\n"
	for _, v := range [][]float64{{0, 0}, {3, 3}, {-2, 5}, {1e-300, 1e300}, {-1e300, 1e300}, {1, 1 + 1e-15}, {5e-324, 1e-323}, {math.NaN(), math.Inf(1)}} {
		for _, log := range []bool{false, true} {
			a, what := Axis{Name: name, Unit: name, Log: log}, fmt.Sprint(v, log)
			for style := range Columns + 1 {
				svg, err := XY(a, a, Series{Name: name, X: append(v[:2:2], v[1]), Y: v, Low: v, High: v, Style: style, Mark: []int{0}}, Series{Name: "empty"})
				check(t, fmt.Sprint("style ", style, " of ", what), svg, err)
			}
			svg, err := Heat(Axis{Labels: []string{name}}, Axis{Labels: []string{"a", name}}, a, [][]float64{v}, 0, 1)
			check(t, "heat of "+what, svg, err)
		}
		svg, err := Bars(Axis{Name: name}, []Bar{{Name: name, Value: v[0], Low: v[0], High: v[1], Exact: v[1]}})
		check(t, fmt.Sprint("bars of ", v), svg, err)
	}
}

func TestGraphsOfAnyShapeStaySmall(t *testing.T) {
	for _, n := range []int{1, 2, 120} {
		var complete []Edge
		for i := range n * n {
			complete = append(complete, Edge{From: i / n, To: i % n, Weight: float64(i%3) / 2})
		}
		for _, edges := range [][]Edge{nil, complete} {
			svg, err := Graph(slices.Repeat([]string{"<b>"}, n), edges)
			check(t, fmt.Sprint(n, " nodes and ", len(edges), " edges"), svg, err)
		}
	}
}

func TestThinningKeepsOutliersAndMarks(t *testing.T) {
	s := Series{X: make([]float64, 100_000), Y: make([]float64, 100_000), Mark: []int{777}}
	s.Y[12_345], s.Y[54_321] = 1, -1
	shown := s.shown(Axis{}, Axis{})
	if len(shown) > MostValues+3 || !slices.Contains(shown, 777) || !slices.Contains(shown, 12_345) || !slices.Contains(shown, 54_321) {
		t.Errorf("kept %d: %v", len(shown), shown)
	}
}

func TestLongNumbersAcrossAreSpacedOut(t *testing.T) {
	short, long := spacedTicker{}.Ticks(0, 31), spacedTicker{}.Ticks(0, 0.00031)
	if len(short) != 7 || len(long) != 4 {
		t.Errorf("got %v and %v, want all seven short numbers and four long ones", short, long)
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, -0.01, 0.31, "0 0.05 0.1 0.15 0.2 0.25 0.3"},
		{Axis{Whole: true}, 0.9, 3.1, "1 2 3"},
		{Axis{Log: true}, 0.9, 2000, "1 10 100 1000"},
	} {
		var labels []string
		for _, tick := range (ticker{c.axis}).Ticks(c.low, c.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("from %g to %g: %s, want %s", c.low, c.high, got, c.want)
		}
	}
}
