package topology

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func plainRate(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

const backbone = `<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="Country"/>
<key id="d1" for="graph" attr.name="label"><default>Backbone</default></key>
<key id="d2" for="node" attr.name="label"/>
<key id="d3" for="edge" attr.name="LinkSpeedRaw"><default>1e9</default></key>
<key id="d4" for="edge" attr.name="capacity"/>
<graph edgedefault="undirected">
<edge source="0" target="1"><data key="d3">622000000.0</data><data key="d4">7</data></edge>
<node id="0"><data key="label">UK</data><data key="d2"> Leeds &amp; York </data></node>
<node id="1"><data key="d2">Hub</data></node>
<node id="2"><data key="d2">Hub</data></node>
<node id="n3"/>
<edge source="1" target="2" directed="true"><data key="d4">40</data></edge>
<edge source="2" target="2"><data key="d3">none</data></edge>
<edge source="2" target="n3"/>
</graph></graphml>`

func TestNamesSpeedsAndDirections(t *testing.T) {
	got, err := Read("b.graphml", []byte(backbone), Options{}, plainRate)
	want := Graph{
		Nodes: []string{"Leeds & York", "Hub#1", "Hub#2", "n3"},
		Links: []Link{{0, 1, false, 622, 9}, {1, 2, true, 40, 14}, {2, 3, false, 1000, 16}},
	}
	if err != nil || !slices.Equal(got.Nodes, want.Nodes) || !slices.Equal(got.Links, want.Links) {
		t.Fatalf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestDirectedAndNestedGraphs(t *testing.T) {
	got, err := Read("d.graphml", []byte(`<graphml><graph edgedefault="directed">
<node id="a"><graph edgedefault="undirected"><node id="b"/><edge source="a" target="b"/></graph></node>
<edge source="a" target="b"/><edge source="a" target="b" directed="false"/></graph></graphml>`), Options{}, plainRate)
	want := Graph{
		Nodes: []string{"b", "a"},
		Links: []Link{{1, 0, false, 0, 2}, {1, 0, true, 0, 3}, {1, 0, false, 0, 3}},
	}
	if err != nil || !slices.Equal(got.Nodes, want.Nodes) || !slices.Equal(got.Links, want.Links) {
		t.Fatalf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		declared string
		actual   encoding.Encoding
	}{
		{"UTF-8", unicode.UTF8},
		{"UTF-8", unicode.UTF8BOM},
		{"ISO-8859-1", unicode.UTF8BOM},
		{"ISO-8859-1", charmap.ISO8859_1},
		{"macintosh", charmap.Macintosh},
		{"UTF-16", unicode.UTF8},
		{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	} {
		data, err := c.actual.NewEncoder().String(`<?xml version="1.0" encoding="` + c.declared +
			`"?><graphml><graph><node id="Zürich"/></graph></graphml>`)
		if err != nil {
			t.Fatal(err)
		}
		if g, err := Read("e.graphml", []byte(data), Options{}, plainRate); err != nil || g.Nodes[0] != "Zürich" {
			t.Errorf("%v declared as %s: got %+v, %v", c.actual, c.declared, g, err)
		}
	}
}

func inGraph(body string) string {
	return "<graphml><graph><node id='a'/><node id='b'/>\n" + body + "</graph></graphml>"
}

var badFiles = map[string]string{
	"<!-- -->":                                    "f:1: there is no <graphml>",
	"\n<html/>":                                   `f:2: the first element is "html"`,
	"<graphml>\n<graph>":                          "f:2: the XML is malformed",
	"<graphml><graph/></graphml>":                 "f:1: the file has no nodes",
	"<graphml><graph/><graph/>":                   "second graph",
	"<graphml><key id='k'/><key id='k'/>":         `two keys have the id "k"`,
	"<graphml><graph edgedefault='both'>":         `edgedefault is "both"`,
	`<?xml version="1.0" encoding="morse"?>`:      "unknown encoding",
	inGraph("<node id='\xff'/>"):                  "f:2: the XML is malformed",
	inGraph("<node/>"):                            "f:2: a node has no id",
	inGraph("<node id='a'/>"):                     `f:2: two nodes have the id "a"`,
	inGraph("<edge source='a' target='c'/>"):      `f:2: an edge ends at "c"`,
	inGraph("<hyperedge/>"):                       "f:2: a hyperedge",
	inGraph(strings.Repeat("<node><graph>", 200)): "nested more than",
	inGraph("<edge source='a' target='b'><data key='LinkSpeedRaw'>NaN</data></edge>"): `f:2: LinkSpeedRaw is "NaN"`,
	inGraph("<edge source='a' target='b'><data key='capacity'>-1</data></edge>"):      `f:2: capacity is "-1"`,
	inGraph("<node id='c'><data key='label'>a</data></node><node id='a#c'/>"):         `would be named "a#c"`,
}

func TestBadFiles(t *testing.T) {
	for file, want := range allBadFiles() {
		if _, _, err := readAny(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", file, err, want)
		}
	}
}

func FuzzGraphML(f *testing.F) { fuzz(f, backbone, badFiles) }

// fuzz keeps to short inputs, since the engine stops fuzzing while it shrinks
// each new one, at a cost that grows with the square of its length.
func fuzz(f *testing.F, good string, bad map[string]string) {
	const longest = 1 << 10
	f.Add([]byte(good))
	for file := range bad {
		if len(file) <= longest {
			f.Add([]byte(file))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		g, _, err := readAny(string(data[:min(len(data), longest)]))
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") || strings.ContainsAny(err.Error(), "\x1b\n") {
				t.Fatalf("the error %q lacks its place or holds control characters", err)
			}
			return
		}
		seen := map[string]bool{"": true}
		for _, name := range g.Nodes {
			if seen[name] {
				t.Fatalf("the name %q is empty or repeated", name)
			}
			seen[name] = true
		}
		for _, l := range g.Links {
			if g.Nodes[l.From] == g.Nodes[l.To] || !(l.Capacity >= 0) || math.IsInf(l.Capacity, 0) {
				t.Fatalf("unusable link %+v", l)
			}
		}
	})
}
