package topology

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// names returns the nodes' names by the attribute label, which may be "" for
// the usual one. In that case it also returns any that igraph or yEd gave.
func (d *drawing) names(label string) (names, drawn []string, err error) {
	has := func(n node) bool { return n.attributes.get(label) != "" }
	switch {
	case label == "":
		names, err = d.namesBy("label")
		// These names are a second choice, so a clash among them is no fault.
		drawn, _ = d.namesBy("label", "name", "NodeLabel")
		if slices.Equal(drawn, names) {
			drawn = nil
		}
	case slices.ContainsFunc(d.nodes, has):
		names, err = d.namesBy(label)
	case strings.EqualFold(label, "id"):
		names, err = d.namesBy()
	default:
		err = errorAt(d.nodes[0].line, `no node has the attribute %.40q; correct "label", or give label: id`, label)
	}
	return names, drawn, err
}

// namesBy names each node by the first of some attributes that it has, or by its id.
func (d *drawing) namesBy(keys ...string) ([]string, error) {
	names := make([]string, len(d.nodes))
	for _, key := range keys {
		usual := d.nodeDefaults.get(key)
		for i, n := range d.nodes {
			names[i] = cmp.Or(names[i], n.attributes.get(key), usual)
		}
	}
	uses := make(map[string]int, len(d.nodes))
	for i, n := range d.nodes {
		names[i] = cmp.Or(names[i], n.id)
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

// doubtEncoding warns of the first label that a guess at the code page may have garbled.
func (d *drawing) doubtEncoding() {
	for _, n := range d.nodes {
		if name := cmp.Or(n.attributes.get("label"), n.attributes.get("name"), n.id); utf8.RuneCountInString(name) < len(name) {
			d.warnAt(n.line, "the file is not UTF-8, and in Windows-1252 a node is called %.40q; name the code page, as in encoding: windows-1252", name)
			return
		}
	}
}

// nodesFromEdges lists the edges' ends in order of first mention. Nothing but
// its spelling declares such a node, so it warns of names that are nearly one.
func (d *drawing) nodesFromEdges() error {
	const mostWarnings = 5
	seen, alike, warned := map[string]bool{}, map[string]node{}, 0
	for _, e := range d.edges {
		for _, id := range []string{e.source, e.target} {
			if seen[id] {
				continue
			}
			if id == "--" || id == "->" || id == "<->" {
				return errorAt(e.line, `%q is not a node; write each edge as a,b, or name the columns of its ends under "from" and "to"`, id)
			}
			seen[id] = true
			n, plain := node{id: id, line: e.line}, plainName(id)
			d.nodes = append(d.nodes, n)
			if other, found := alike[plain]; !found {
				alike[plain] = n
			} else if warned < mostWarnings {
				warned++
				d.warnAt(e.line, "%.40q and %.40q (line %d) are read as two nodes; if they are one, spell them alike", id, other.id, other.line)
				d.noPath = cmp.Or(d.noPath, "if "+strconv.Quote(id)+" and "+strconv.Quote(other.id)+" are one node, spell them alike")
			}
		}
	}
	return nil
}

// plainName drops what a typist or a spreadsheet varies: letter case, spaces, the
// coding of accents, and the zeros in 07 and 7.0.
func plainName(name string) string {
	if whole := strings.TrimSuffix(name, ".0"); strings.Trim(whole, "0123456789") == "" {
		return strings.TrimLeft(whole, "0")
	}
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(name), "")))
}
