package svg

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A drawing is what a test reads back from an SVG.
type drawing struct {
	Hovers []string `xml:"g>path>title"`
	Texts  []struct {
		X     float64 `xml:"x,attr"`
		Y     float64 `xml:"y,attr"`
		Width float64 `xml:"textLength,attr"`
		Text  string  `xml:",chardata"`
	} `xml:"text"`
}

func readBack(t *testing.T, svg string, err error) (d drawing) {
	t.Helper()
	if err == nil {
		err = xml.Unmarshal([]byte(svg), &d)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestEveryKindOfMarkShowsItsValueOnHover(t *testing.T) {
	x, y := Axis{Name: "load"}, Axis{Name: "<b>", Unit: "s"}
	s := Series{X: []float64{1, 2}, Y: []float64{10.1234, 20}, Low: []float64{9.9, 19}, High: []float64{10.35, 21}}
	styled := func(style Style) Series {
		copied := s
		copied.Style = style
		return copied
	}
	bar := Bar{Name: "a&b", Value: 3, Low: 2.5, High: 3.5, Exact: 3.25}
	const first = "load: 1\n<b>: 10.12 s (9.9 to 10.35)"
	for _, c := range []struct {
		want string
		draw func() (string, error)
	}{
		{first, func() (string, error) { return XY(x, y, s) }},
		{first, func() (string, error) { return XY(x, y, styled(Dashed)) }},
		{first + "\nmost: 5 to 15 s", func() (string, error) {
			return Fan(x, y, styled(Line), Series{}, Band{"most", s.X, []float64{5, 6}, []float64{15, 25}})
		}},
		{"load: 1 to 2\n<b>: 7 s", func() (string, error) { return XY(x, y, Series{X: s.X, Y: []float64{7}, Style: Columns}) }},
		{"p99: 1234567", func() (string, error) { return XY(x, y, Series{Name: "p99", X: []float64{1234567}, Style: Upright}) }},
		{"a&b: 3 s (2.5 to 3.5), exact 3.25 s", func() (string, error) { return Bars(y, []Bar{bar}) }},
		{"a&b\nfirst: 3 (2.5 to 3.5), exact 3.25", func() (string, error) { return Tornado(x, [2]string{"total", "first"}, [][2]Bar{{bar, bar}}) }},
		{"p: a\nq: c\n<b>: 6 s", func() (string, error) {
			return Heat(Axis{Name: "p", Labels: []string{"a"}}, Axis{Name: "q", Labels: []string{"b", "c"}}, y, [][]float64{{5, 6}}, -1, -1)
		}},
		{"<up>\ndown", func() (string, error) {
			return Graph([]string{"a", "b"}, []Edge{{To: 1, Hover: []string{"<up>", "down"}}})
		}},
	} {
		svg, err := c.draw()
		if got := readBack(t, svg, err).Hovers; !slices.Contains(got, c.want) {
			t.Errorf("%q is not among %q", c.want, got)
		}
	}
}

func TestALongLineHasFewHovers(t *testing.T) {
	s := Series{Style: Line}
	for i := range 10_000 {
		s.X, s.Y = append(s.X, float64(i)), append(s.Y, math.Sin(float64(i)))
	}
	svg, err := XY(Axis{}, Axis{}, s)
	if got := len(readBack(t, svg, err).Hovers); got > mostStrips+1 || got < mostStrips/2 {
		t.Errorf("%d hovers, want about %d", got, mostStrips)
	}
}

func TestAMapsLabelsNeverOverlap(t *testing.T) {
	for n, fewest := range map[int]int{25: 25, 120: 30} {
		nodes, edges := []string{"root"}, []Edge(nil)
		for i := 1; i < n; i++ {
			nodes, edges = append(nodes, fmt.Sprint("router ", i)), append(edges, Edge{From: (i - 1) / 3, To: i})
		}
		svg, err := Graph(nodes, edges)
		texts := readBack(t, svg, err).Texts
		if len(texts) < fewest {
			t.Errorf("%d of %d nodes are named, want %d", len(texts), n, fewest)
		}
		for i, a := range texts {
			for _, b := range texts[:i] {
				if a.X < b.X+b.Width && b.X < a.X+a.Width && math.Abs(a.Y-b.Y) < 11 {
					t.Errorf("%v overlaps %v", a, b)
				}
			}
		}
	}
}

func TestTextIsDarkAloneAndFollowsADarkPage(t *testing.T) {
	svg, err := Bars(Axis{Name: "x"}, []Bar{{Name: "a", Value: 1}})
	if texts := len(readBack(t, svg, err).Texts); texts == 0 || strings.Count(svg, `fill="#22262b" class="fill-ink"`) != texts {
		t.Errorf("not every text has the ink's colour and class: %s", svg)
	}
	for _, class := range regexp.MustCompile(`class="(.*?)"`).FindAllStringSubmatch(svg, -1) {
		if !strings.Contains(CSS(), "."+class[1]+" ") {
			t.Errorf("the class %s has no rule", class[1])
		}
	}
}
