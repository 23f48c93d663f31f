package topology

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

func inGML(edge string) string {
	return `graph [ node [ id 0 label "a" city "x" ] node [ id 1 label "b" city "y" ] edge [ source 0 target 1 ` + edge + " ] ]"
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestReadings(t *testing.T) {
	const (
		kiev    = "\xca\xe8\xe5\xe2"
		kievGML = `graph [ node [ id 0 label "` + kiev + `" ] node [ id 1 ] edge [ source 0 target 1 ] ]`
		kievXML = `<graphml><graph><node id="` + kiev + `"/><node id="b"/><edge source="b" target="` + kiev + `"/></graph></graphml>`
	)
	header := func(line string) Options { return Options{File: datafile.Options{Header: line}} }
	none, cyrillic := Options{}, Options{File: datafile.Options{Encoding: "windows-1251"}}
	for _, c := range []struct {
		file    string
		options Options
		// links is "" for a file that is refused. says is in the error or the one warning.
		links, says string
	}{
		{"from,to,capacity\n,,Gbps\na,b,10\nb,c,40\n", none, "a-b:10000 b-c:40000", ""},
		{"from,to,capacity\n-,-,[Gbps]\na,b,10\n", none, "a-b:10000", ""},
		{"from,to,speed\n,,km/h\na,b,10\n", none, "", `"km/h", which is no unit of speed`},
		{"from,to,capacity,unit\na,b,10,Gbps\nb,c,5,Mbps\n", none, "a-b:10000 b-c:5", ""},
		{"from,to,Link speed in Gbit\na,b,10\n", none, "a-b:10000", ""},
		{"from,to,bw\na,b,10\nb,c,1 Mbps\n", Options{Unit: "Gbps"}, "a-b:10000 b-c:1", ""},
		{"from,to,capacity (Mbps)\na,b,10\n", Options{Unit: "Gbps"}, "", `remove "unit"`},
		{"from,to,capacity\na,b,1e9\n", none, "a-b:1e+09", "unit: bps"},
		{"from,to,rate\na,b,5%\n", none, "", `capacity is "5%"`},

		{"x,y,distance_km\na,b,40\n", none, "", "distance_km"},
		{"# x y km\n1 2 40\n", none, "", `"km"`},
		{"x,y,distance_km\na,b,40\n", Options{Speed: "none"}, "a-b:0", ""},
		{"x,y,weight\na,b,40\n", none, "a-b:40", `speed: "weight"`},
		{"x,y,weight\na,b,40\n", Options{Filled: true}, "", `speed: "weight"`},
		{"x,y,weight\na,b,40\nb,c,\n", Options{Filled: true}, "a-b:40 b-c:0", `speed: "weight"`},
		{"from,to,weight\na,b,40\n", none, "a-b:0", `not taken from "weight"`},
		{"from,to,weight\na,b,40\n", Options{Speed: "Weight"}, "a-b:40", ""},
		{"from,to,latency_ms\na,b,40\n", none, "a-b:0", ""},
		{"from,to,rate,capacity\na,b,4,5\nb,c,6,\n", none, "a-b:5 b-c:6", `"capacity", "rate"`},

		{"Site A,Site B\na,b\nb,c\n", none, "Site A-Site B:0 a-b:0 b-c:0", "header: 1"},
		{"Site A,Site B\na,b\nb,c\n", header("1"), "a-b:0 b-c:0", ""},
		{"x,y\na,b\n", header("none"), "x-y:0 a-b:0", ""},
		{"1,2\n3,4\n", header("1"), "3-4:0", ""},
		{"From node,To node\na,b\n", none, "a-b:0", ""},
		{"id,src_ip,dst_ip,bw\n1,a,b,5\n", none, "a-b:5", ""},
		{"n,x,y,z\n1,a,b,5\n", Options{From: "y", To: "2", Speed: "z"}, "b-a:5", ""},
		{"a,b,unknown\nb,c,5\n", none, "", `capacity is "unknown"`},
		{",x,y\n0,1,2\n1,2,3\n", none, "", `"from" and "to"`},
		{"a,b,5,\nb,c,6,\n", none, "a-b:5 b-c:6", ""},
		{"x,y,km\na,b,40\n", Options{Speed: "km"}, "a-b:40", ""},
		{"Leeds,York\nYork,Hull,5\n", none, "Leeds-York:0 York-Hull:5", ""},
		{"a,b,c\nb,c\nc,a\n", none, "b-c:0 c-a:0", "f:1: this row is taken for a title"},
		{"from,to,capacity\na,b,1\n\nfrom,to,delay\na,b,5\n", none, "", "second table"},
		{"from,to,capacity\na,b,1\nfrom,to,capacity\nb,c,5\n", none, "a-b:1 b-c:5", ""},
		{"from,to,traffic (Mbps)\na,b,5\n", none, "a-b:0", "traffic"},
		{"x,y,z\n,,Gbps\na,b,5\n", Options{Filled: true}, "a-b:5000", ""},
		{"Source,Target,Weight\na,b,1.0\n", none, "a-b:0", ""},
		{"1 -- 2\n2 -- 3\n", none, "", "is not a node"},

		{"Source,Target,Type\na,b,Directed\nb,c,Undirected\n", none, "a>b:0 b-c:0", ""},
		{"Source,Target,Type\na,b,Directed\n", Options{Directed: No}, "a-b:0", ""},
		{"Source,Target,Type\na,b,fibre\n", none, "a-b:0", ""},
		{"Source,Target,Type\na,b,Directed\nb,c,Direkt\n", none, "", `f:3: "Type" is "Direkt"`},
		{"from,to,bidirectional\na,b,no\nb,c,yes\n", none, "a>b:0 b-c:0", ""},
		{"from,to\na,b\nb,a\n", none, "a-b:0 b-a:0", "directed: true"},
		{"from,to\na,b\nb,a\n", Options{Directed: Yes}, "a>b:0 b>a:0", ""},
		{"from,to\na,Hull\nHULL,b\n", none, "a-Hull:0 HULL-b:0", `f:3: "HULL" and "Hull" (line 2)`},
		{"from,to\n1,2.0\n2,3\n", none, "1-2.0:0 2-3:0", "two nodes"},

		{inGML("bandwidth 10"), none, "a-b:10", ""},
		{inGML("bandwidth 10"), Options{Filled: true}, "a-b:10", `speed: "bandwidth"`},
		{inGML("speed_gbps 10"), none, "a-b:10000", ""},
		{inGML(`capacity 10 unit "Gbps"`), none, "a-b:10000", ""},
		{inGML("bandwidth 10 capacity 5"), none, "a-b:5", `not taken from "bandwidth"`},
		{inGML("weight 7"), none, "a-b:0", `not taken from "weight"`},
		{inGML("weight 1.0"), none, "a-b:0", ""},
		{inGML("weight 7"), Options{Speed: "weight", Label: "city"}, "x-y:7", ""},
		{inGML("weight 7"), Options{Speed: "wait"}, "", `give "weight" or none`},
		{inGML(`LinkSpeed "10" LinkSpeedUnits "G" LinkLabel "10 Gbps" LinkSpeedRaw 1e10`), none, "a-b:10000", ""},
		{inGML("capacity -1.0"), Options{Label: "id", File: datafile.Options{Missing: "-1"}}, "0-1:0", ""},
		{inGML(""), Options{Label: "town"}, "", `no node has the attribute "town"`},
		{inGML(""), header("1"), "", "no columns"},

		{kievGML, cyrillic, "Киев-1:0", ""},
		{kievGML, none, "Êèåâ-1:0", "encoding"},
		{kievXML, cyrillic, "b-Киев:0", ""},
		{kievXML, none, "", "encoding"},
		{`<?xml version="1.0" encoding="windows-1251"?>` + kievXML, none, "b-Киев:0", ""},
		{`<?xml version="1.0" encoding="iso-8859-1"?>` + kievXML, cyrillic, "b-Киев:0", ""},
		{gzipped(t, kievXML), cyrillic, "b-Киев:0", ""},
		{gzipped(t, inGML("capacity 5")), none, "a-b:5", ""},
		{gzipped(t, "a,b,1 Gbps\nb,c,\nc,d,5\n"), none, "a-b:1000 b-c:0 c-d:5", ""},
	} {
		g, skipped, err := readWith(c.file, c.options)
		if err != nil {
			if c.links != "" || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%q: got %v; want %q and %q", c.file, err, c.links, c.says)
			}
			continue
		}
		said := strings.Join(g.Warnings, "\n")
		if describe(g) != c.links || skipped.Count > 0 || len(g.Warnings) != min(len(c.says), 1) || !strings.Contains(said, c.says) {
			t.Errorf("%q: got %q, %v and %q; want %q and %q", c.file, describe(g), skipped, said, c.links, c.says)
		}
	}
}

func TestFacts(t *testing.T) {
	g, _, err := readAny("from,to,capacity (Gbps),km\na,b,1,9\na,b,2.5,9\nb,b,7,0\nb,c,,9\n")
	want := []string{
		"3 nodes and 4 edges in f", "1 parallel edge added up", "1 self-loop dropped",
		`capacities of 1000 to 2500 Mbit/s from "capacity (Gbps)" (read in Gbps)`, "1 edge with the study's capacity", `not read: "km"`,
	}
	if err != nil || !slices.Equal(g.Facts, want) {
		t.Fatalf("got %+v, %v; want %q", g, err, want)
	}
}
