package topology

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

func rateWithUnit(text string) (float64, error) {
	number, unit, _ := strings.Cut(strings.TrimSpace(text), " ")
	size, known := map[string]float64{"": 1, "Mbps": 1, "Mbit/s": 1, "Gbps": 1000, "gbps": 1000, "Gbit/s": 1000, "MB/s": 8, "bit/s": 1e-6}[unit]
	if !known {
		return 0, errors.New("unknown unit")
	}
	x, err := plainRate(number)
	return size * x, err
}

func readAny(file string) (*Graph, datafile.Skipped, error) { return readWith(file, Options{}) }

func readWith(file string, o Options) (*Graph, datafile.Skipped, error) {
	data := []byte(file)
	g, err := Read("f", data, o, rateWithUnit)
	if !errors.Is(err, ErrNoMarkup) {
		return g, datafile.Skipped{}, err
	}
	table, err := datafile.Read("f", data, o.File)
	if err != nil {
		return nil, datafile.Skipped{}, err
	}
	g, rows, err := ReadEdges("f", data, table, o, rateWithUnit)
	if err != nil {
		return nil, datafile.Skipped{}, err
	}
	return g, rows.Skipped, nil
}

func describe(g *Graph) string {
	var links []string
	for _, l := range g.Links {
		links = append(links, fmt.Sprint(g.Nodes[l.From], map[bool]string{true: ">", false: "-"}[l.OneWay], g.Nodes[l.To], ":", l.Capacity))
	}
	return strings.Join(links, " ")
}

const ring = `# a comment
Creator "x [" graph [ multigraph 1
node [ id 0 label "R&D &amp; Z&#252;rich" graphics [ label "no" ] ]
node [ id 1 label "Hub" ] node [ id 2 label "Hub" ]
edge [ source 0 target 1 LinkSpeedRaw 1.0E9 ] # another
edge [ source 1 target 1 ] edge [ source 1 target 2 capacity "2 Gbps" ]
edge [ source 1 target 2 directed 0 ] directed 1 ]`

func TestGMLAndEdgeLists(t *testing.T) {
	for file, want := range map[string]string{
		ring:              "R&D & Zürich>Hub#1:1000 Hub#1>Hub#2:2000 Hub#1-Hub#2:0",
		"a,b\nb,c\n":      "a-b:0 b-c:0",
		"1 2\n2 3\n3 3\n": "1-2:0 2-3:0",
		"Our big network\n# from to capacity\n1 2 5\n2 3 6\n": "1-2:5 2-3:6",
		"u,v\n1,2\n2,3\n":                                        "1-2:0 2-3:0",
		"a,b,\nb,c,5\n":                                          "a-b:0 b-c:5",
		"a,b\nb,c,5\n":                                           "a-b:0 b-c:5",
		"a,b,1 Gbps\nb,c,2 Gbps\nc,d,5\n":                        "a-b:1000 b-c:2000 c-d:5",
		"from,to,capacity\na,b,1 Gbps\nb,c,2 Gbps\n":             "a-b:1000 b-c:2000",
		"from,to,capacity\na,b,1 Gbps\nb,c,2 Gbps\nc,d,5\n":      "a-b:1000 b-c:2000 c-d:5",
		"Our links\n\nCapacity;Target;Source\n1,5;b;a\nNA;c;b\n": "a-b:1.5 b-c:0",
		"source,target,km,LinkSpeedRaw\n1,2,9,1e9\n2,3,9,\n":     "1-2:1000 2-3:0",
		"from,to,capacity (Gbps)\na,b,2\n":                       "a-b:2000",
		"here,there,how fast\na,b,2\n":                           "a-b:2",
	} {
		if g, skipped, err := readAny(file); err != nil {
			t.Errorf("%q: %v", file, err)
		} else if got := describe(g); got != want || skipped.Count > 0 {
			t.Errorf("%q: got %s and %v, want %s", file, got, skipped, want)
		}
	}
}

func TestSkippedEdgesAreCounted(t *testing.T) {
	g, skipped, err := readAny("from,to,capacity\na,b,1\nc,,2\nb,c,3\n")
	if err != nil || describe(g) != "a-b:1 b-c:3" || skipped.Count != 1 || skipped.Lines[0] != 3 {
		t.Fatalf("got %+v, %v, %v", g, skipped, err)
	}
}

var badGML = map[string]string{
	"graph [\nnode [ id 0":  "f:2: this list is never closed",
	"graph [\nlabel \"x ]":  "f:2: a string is never closed",
	"graph [ ]\n]":          `f:2: "]" stands where a key should`,
	"graph [ node [ id ] ]": `"id" has no value`,
	"graph [ ] graph [ ]":   "second graph",
	"graph [ directed 2 ]":  `directed is "2"`,
	"graph [ node [ id 0 ]\nedge [ source 0 target 1 ] ]": `f:2: an edge ends at "1"`,
	"graph [" + strings.Repeat("inner [ ", 300):           "nested more than",
}

var badEdges = map[string]string{
	"rate\n1\n2\n":                        "f:1: the file is not GraphML",
	"1,2,3,4\n5,6,7,8\n":                  "two or three columns",
	"from,to,capacity\na,b,1\nb,c,fast\n": `f:3: capacity is "fast"`,
	"from,to,capacity\na,b,fast\nb,c,1\n": `f:2: capacity is "fast"`,
	"from,to,capacity\na,b,0\n":           `f:2: capacity is "0"`,
	"from\tto\tcapacity\na\tb\t1,234\n":   "decimal",
}

func allBadFiles() map[string]string {
	all := maps.Clone(badFiles)
	maps.Copy(all, badGML)
	maps.Copy(all, badEdges)
	return all
}

func FuzzGML(f *testing.F) { fuzz(f, ring, badGML) }

func FuzzEdges(f *testing.F) { fuzz(f, "from,to,capacity\na,b,1 Gbps\nb,c,\nc,a,5\n", badEdges) }
