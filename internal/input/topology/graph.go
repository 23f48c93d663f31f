package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// graph gives the drawing of the named file its meaning.
func (d *drawing) graph(name string, o Options, readRate RateReader) (*Graph, error) {
	g := &Graph{}
	index, err := d.index()
	if err == nil {
		g.Nodes, g.Drawn, err = d.names(o.Label)
	}
	if err == nil {
		err = d.link(g, index, o, readRate)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	g.Facts = d.facts(name, g)
	for _, warning := range d.warnings {
		g.Warnings = append(g.Warnings, inFile(name, warning).Error())
	}
	g.NoPath = d.noPath
	if g.NoPath == "" && o.Directed == Unset && slices.ContainsFunc(g.Links, func(l Link) bool { return l.OneWay }) {
		g.NoPath = `the file's edges are directed, so if each runs both ways, add directed: false to "topology"`
	}
	return g, nil
}

// index returns each node's number, by id.
func (d *drawing) index() (map[string]int, error) {
	if len(d.nodes) == 0 {
		return nil, errorAt(1, "the file has no nodes; give one that holds a graph")
	}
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
	return index, nil
}

// mostLikely is the greatest bare capacity, in Mbit/s, that is not more likely in bit/s.
const mostLikely = 1e7 - 1

func (d *drawing) link(g *Graph, index map[string]int, o Options, readRate RateReader) error {
	doubted := false
	for _, e := range d.edges {
		for _, id := range []string{e.source, e.target} {
			if _, known := index[id]; !known {
				return errorAt(e.line, "an edge ends at %q, which is no node's id; add the node or remove the edge", id)
			}
		}
		if e.source == e.target {
			continue
		}
		capacity, err := d.capacity(e, readRate)
		if err != nil {
			return err
		}
		if capacity > mostLikely && !doubted {
			if f, text, unit := d.speedOf(e); unit == "" && isBareNumber(text) {
				doubted = true
				d.warnAt(e.line, `%s is %.40s, which is read as Mbit/s; say which is meant, with unit: bps or unit: Mbps`, f.title, text)
			}
		}
		g.Links = append(g.Links, Link{index[e.source], index[e.target], o.Directed.or(e.directed), capacity, e.line})
	}
	return nil
}

// facts says what became of the file's nodes, edges and fields.
func (d *drawing) facts(name string, g *Graph) []string {
	var oneWay, parallel int
	var capacities []float64
	seen := make(map[[2]int]bool, len(g.Links))
	for _, l := range g.Links {
		there, back := [2]int{l.From, l.To}, [2]int{l.To, l.From}
		if seen[there] || !l.OneWay && seen[back] {
			parallel++
		}
		seen[there] = true
		if l.OneWay {
			oneWay++
		} else {
			seen[back] = true
		}
		if l.Capacity > 0 {
			capacities = append(capacities, l.Capacity)
		}
	}
	facts := []string{fmt.Sprintf("%s and %s in %s", words.Count(len(g.Nodes), "node"), words.Count(len(d.edges), "edge"), name)}
	count := func(n int, noun, rest string) {
		if n > 0 {
			facts = append(facts, words.Count(n, noun)+rest)
		}
	}
	count(oneWay, "directed edge", "")
	count(parallel, "parallel edge", " added up")
	count(len(d.edges)-len(g.Links), "self-loop", " dropped")
	if len(capacities) > 0 {
		span := slices.Compact([]string{spell(slices.Min(capacities)), spell(slices.Max(capacities))})
		var sources []string
		for _, f := range d.speeds {
			unit := cmp.Or(f.unit, "Mbit/s")
			if d.unitKey != "" {
				unit = "each edge's unit"
			}
			sources = append(sources, f.title+" (read in "+unit+")")
		}
		facts = append(facts, fmt.Sprintf("capacities of %s Mbit/s from %s", strings.Join(span, " to "), strings.Join(sources, " or ")))
	}
	count(len(g.Links)-len(capacities), "edge", " with the study's capacity")
	if len(d.unread) > 0 {
		facts = append(facts, "not read: "+titles(d.unread, " and "))
	}
	return facts
}

func spell(x float64) string { return strconv.FormatFloat(x, 'g', 9, 64) }
