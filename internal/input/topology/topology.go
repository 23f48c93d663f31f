// Package topology reads a file that draws a network into named nodes and the
// links between them. It reads GraphML, GML and lists of edges.
//
// A format's reader only lists nodes, edges and their attributes. What those
// mean (names, speeds, directions) is decided here, once for all formats.
package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/datafile"
)

// A Graph is a network as its file gives it.
type Graph struct {
	// Nodes holds distinct names: a node's label, or its id when it has none.
	// Nodes that share a label are each named label#id.
	Nodes []string
	// Links may run in parallel, but never from a node to itself.
	Links []Link
}

// A Link joins two nodes, given as indexes into Graph.Nodes.
type Link struct {
	From, To int
	// OneWay is false when the link also runs from To to From.
	OneWay bool
	// Capacity is in Mbit/s, or 0 when the file gives no speed.
	Capacity float64
	// Line is the link's place in the file.
	Line int
}

// A RateReader turns the text of a capacity, such as "10 Gbps", into Mbit/s.
type RateReader func(text string) (float64, error)

// ErrNoMarkup says that a file is neither GraphML nor GML, so may be one for
// ReadEdges.
var ErrNoMarkup = errors.New("the file is neither GraphML nor GML")

// Read reads GraphML or GML, whichever the content is. Its errors, ErrNoMarkup
// apart, name the file and the line.
func Read(name string, data []byte, readRate RateReader) (*Graph, error) {
	var d *drawing
	text, err := datafile.Decode(data)
	switch {
	case err != nil:
		return nil, ErrNoMarkup
	case strings.HasPrefix(strings.TrimSpace(text), "<"):
		d, err = readGraphML(data)
	case isGML(text):
		d, err = readGML(text)
	default:
		return nil, ErrNoMarkup
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	g, err := d.graph(readRate)
	return g, inFile(name, err)
}

// inFile puts a file's name before a lineError.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s:%w", name, err)
}

// A lineError is a fault at a line of the file.
type lineError struct {
	line  int
	cause string
}

func (e *lineError) Error() string { return fmt.Sprintf("%d: %s", e.line, e.cause) }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// A drawing is what a format's reader finds in a file.
type drawing struct {
	nodes []node
	edges []edge
	// The defaults stand in for the attributes that a node or an edge lacks.
	nodeDefaults, edgeDefaults attributes
}

type node struct {
	id         string
	attributes attributes
	line       int
}

type edge struct {
	source, target string // node ids
	directed       bool
	attributes     attributes
	line           int
}

// attributes are pairs of name and value.
type attributes [][2]string

// get returns the first value that is not empty, matching the name in any case.
func (list attributes) get(name string) string {
	for _, a := range list {
		if a[1] != "" && strings.EqualFold(a[0], name) {
			return a[1]
		}
	}
	return ""
}

func (d *drawing) graph(readRate RateReader) (*Graph, error) {
	index := make(map[string]int, len(d.nodes))
	for i, n := range d.nodes {
		if n.id == "" {
			return nil, errorAt(n.line, "a node has no id; give it one")
		}
		if _, repeated := index[n.id]; repeated {
			return nil, errorAt(n.line, "two nodes have the id %q; give each its own", n.id)
		}
		index[n.id] = i
	}
	names, err := d.names()
	if err != nil {
		return nil, err
	}
	g := &Graph{Nodes: names}
	usual := speedOf(d.edgeDefaults)
	for _, e := range d.edges {
		for _, id := range []string{e.source, e.target} {
			if _, known := index[id]; !known {
				return nil, errorAt(e.line, "an edge ends at %q, which is no node's id; add the node or remove the edge", id)
			}
		}
		if e.source == e.target {
			continue
		}
		capacity, err := cmp.Or(speedOf(e.attributes), usual).megabits(readRate)
		if err != nil {
			return nil, errorAt(e.line, "%v", err)
		}
		g.Links = append(g.Links, Link{index[e.source], index[e.target], e.directed, capacity, e.line})
	}
	return g, nil
}

func (d *drawing) names() ([]string, error) {
	if len(d.nodes) == 0 {
		return nil, errorAt(1, "the file has no nodes; give one that holds a graph")
	}
	names := make([]string, len(d.nodes))
	uses := make(map[string]int, len(d.nodes))
	usual := d.nodeDefaults.get("label")
	for i, n := range d.nodes {
		names[i] = cmp.Or(n.attributes.get("label"), usual, n.id)
		uses[names[i]]++
	}
	taken := make(map[string]bool, len(d.nodes))
	for i, n := range d.nodes {
		if uses[names[i]] > 1 {
			names[i] += "#" + n.id
		}
		if taken[names[i]] {
			return nil, errorAt(n.line, "two nodes would be named %q; change the label of one", names[i])
		}
		taken[names[i]] = true
	}
	return names, nil
}

// rawSpeed is the attribute that gives a capacity in bit/s.
const rawSpeed = "LinkSpeedRaw"

// A speed is the text of the two attributes that can give an edge's capacity.
type speed struct{ raw, capacity string }

func speedOf(list attributes) speed {
	return speed{list.get(rawSpeed), list.get("capacity")}
}

// megabits returns 0 when there is no speed.
func (s speed) megabits(readRate RateReader) (float64, error) {
	usable := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	switch {
	case s.raw != "":
		bits, err := strconv.ParseFloat(s.raw, 64)
		if err != nil || !usable(bits/1e6) {
			return 0, fmt.Errorf("LinkSpeedRaw is %q; give a positive number of bit/s, or leave it out", s.raw)
		}
		return bits / 1e6, nil
	case s.capacity != "":
		rate, err := readRate(s.capacity)
		if err != nil || !usable(rate) {
			return 0, fmt.Errorf("capacity is %q; give a positive rate such as 100 (Mbit/s) or 10 Gbps, or leave it out", s.capacity)
		}
		return rate, nil
	}
	return 0, nil
}
