package network

import (
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

var graphFiles = spectest.Files{
	"yed.graphml": `<graphml xmlns:y="y"><key id="d" for="node"/><graph>
<node id="n0"><data key="d"><y:ShapeNode><y:NodeLabel>New
 York<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="d"><y:ShapeNode><y:NodeLabel>Hull</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"/></graph></graphml>`,
	"igraph.gml": `graph [ node [ id 0 name "Leeds" ] node [ id 1 name "York" ] edge [ source 0 target 1 ] ]`,
	"sites.csv":  "Site A,Site B\nLeeds,York\nYork,Hull\n",
	"gephi.csv":  "Source,Target,Type\na,b,Directed\n",
}

func TestNodesOfATopologyFile(t *testing.T) {
	for text, want := range map[string]string{
		"yed.graphml}":                          "n0|n1",
		"yed.graphml}\nhosts: [n0, n1]":         "n0|n1",
		"yed.graphml}\nhosts: [New York, Hull]": "Hull|New York",
		"yed.graphml}\nhosts: [n0, n7]":         `unknown node "n7"`,
		"yed.graphml}\nhosts: [Hull, New Yrok]": `"New York"`,
		"yed.graphml, label: NodeLabel}":        "Hull|New York",
		"igraph.gml}\nhosts: [Leeds, York]":     "Leeds|York",
		"sites.csv}":                            "header: 1",
		"sites.csv, header: 1}":                 "Hull|Leeds|York",
		"sites.csv, from: Site B, to: Site A}":  "Hull|Leeds|York",
		"sites.csv, from: Site B}":              "give both",
		"sites.csv, unit: km}":                  "unknown unit",
		"gephi.csv}":                            "directed: false",
		"gephi.csv, directed: false}":           "a|b",
	} {
		m, err := buildIn(spec.NewScope(graphFiles, limit.Default()), "messages: {size: 1}\nrate: share\ntopology: {capacity: 1, file: "+text)
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && strings.Join(m.names, "|") != want {
			t.Errorf("%s: got %+v, %v; want %s", text, m, err, want)
		}
	}
}

func TestWhatWasReadIsTold(t *testing.T) {
	scope := spec.NewScope(graphFiles, limit.Default())
	m, err := buildIn(scope, "messages: [{from: Leeds, to: Hull, size: 1}]\nrate: share\ntopology: {capacity: 1, file: sites.csv}")
	if err != nil {
		t.Fatal(err)
	}
	if facts := m.Describe().Facts; !slices.Contains(facts, "5 nodes and 3 edges in sites.csv") {
		t.Errorf("the facts are %q", facts)
	}
	if !slices.ContainsFunc(scope.Notes(), func(n spec.Note) bool { return n.Code == "reading" && strings.Contains(n.Message, "Site A") }) {
		t.Errorf("the notes are %q", scope.Notes())
	}
}
