// Package topology reads a file that draws a network into named nodes and the
// links between them. It reads GraphML, GML and lists of edges.
//
// A format's reader only lists nodes, edges and their attributes. What those
// mean (names, speeds, directions) is decided here, once for all formats.
package topology

import (
	"errors"
	"fmt"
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
	// Drawn holds the names that igraph or yEd gave to nodes that have no label,
	// in the order of Nodes. It is nil if there are none.
	Drawn []string
	// Facts are short phrases that say what was read.
	Facts []string
	// Warnings are readings that the user may not have meant. Each names the file, and the remedy.
	Warnings []string
	// NoPath is the likely remedy if some nodes do not reach others, or "".
	NoPath string
}

// Options settle what a file leaves open. Each is a key of a study's topology.
type Options struct {
	// File says how the file is read. GraphML and GML take its encoding, missing values and bound.
	File datafile.Options
	// From and To name the columns of a list's ends. Both are set, or neither.
	From, To string
	// Speed names the column or attribute of the capacities, or is "none".
	Speed string
	// Unit is that of speeds for which the file gives none.
	Unit string
	// Label names the attribute that names the nodes, or is "id".
	Label string
	// Directed says whether every edge is one-way.
	Directed Choice
	// Filled is set when the study has a capacity for links that have none.
	Filled bool
}

// A Choice is a yes or no that may be left to the file.
type Choice uint8

// The choices.
const (
	Unset Choice = iota
	Yes
	No
)

func (c Choice) or(otherwise bool) bool { return c == Yes || c == Unset && otherwise }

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
func Read(name string, data []byte, o Options, readRate RateReader) (*Graph, error) {
	data, err := datafile.Unpack(data, o.File.MostBytes)
	if err != nil {
		return nil, ErrNoMarkup // The reader of tables gives the cause.
	}
	var d *drawing
	text, guessed, err := datafile.DecodeAs(data, o.File.Encoding)
	switch isXML := strings.HasPrefix(strings.TrimSpace(text), "<"); {
	case err != nil:
		return nil, ErrNoMarkup
	case isXML && o.File.Encoding != "":
		d, err = readGraphML(newXMLDecoder([]byte("\ufeff" + text))) // The mark overrules the declaration.
	case isXML:
		d, err = readGraphML(newXMLDecoder(data))
		guessed = false
	case isGML(text):
		d, err = readGML(text)
	default:
		return nil, ErrNoMarkup
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	if o.From != "" || o.File.Header != "" {
		return nil, inFile(name, errorAt(1, `the file is not a list of edges, so it has no columns; remove "from", "to" and "header"`))
	}
	if guessed {
		d.doubtEncoding()
	}
	if err := d.chooseAttributes(o, readRate); err != nil {
		return nil, inFile(name, err)
	}
	return d.graph(name, o, readRate)
}

// inFile puts a file's name before a lineError. A table's errors have it already.
func inFile(name string, err error) error {
	if _, own := errors.AsType[*lineError](err); !own {
		return err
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
	// speeds are the fields that give an edge's capacity: the first that it has counts.
	speeds []field
	// unitKey is that of the attribute that gives each edge's unit, or "".
	unitKey string
	// unread are the fields of edges that play no part.
	unread   []field
	warnings []error
	noPath   string
}

func (d *drawing) warnAt(line int, format string, args ...any) {
	d.warnings = append(d.warnings, errorAt(line, format, args...))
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
