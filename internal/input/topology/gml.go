package topology

import (
	"html"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// gml reads one document: pairs of key and value, where a value is a word, a
// string in double quotes, or more pairs in square brackets.
type gml struct {
	rest  string
	line  int
	depth int
	drawing
}

// A token is a bracket, a word, or a string with its quotes. It is empty at the
// end of the text.
type token string

func (t token) isKey() bool {
	return t != "" && (t[0] == '_' || 'a' <= t[0] && t[0] <= 'z' || 'A' <= t[0] && t[0] <= 'Z')
}

func (t token) is(key string) bool { return strings.EqualFold(string(t), key) }

// entity needs the semicolon, so that a bare ampersand stands for itself.
var entity = lazy.Regexp(`&#?\w+;`)

func (t token) text() string {
	return strings.TrimSpace(entity().ReplaceAllStringFunc(strings.Trim(string(t), `"`), html.UnescapeString))
}

// isGML reports whether text opens a graph, after at most some plain pairs such
// as Creator and Version.
func isGML(text string) bool {
	r := gml{rest: text}
	for {
		key, _ := r.next() // A fault gives the empty token, which is no key.
		value, _ := r.next()
		if !key.isKey() || value == "[" {
			return key.is("graph")
		}
	}
}

func readGML(text string) (*drawing, error) {
	r := &gml{rest: text, line: 1}
	graphs := 0
	_, err := r.pairs(func(key token) error {
		if !key.is("graph") {
			return r.skip(key)
		}
		graphs++
		if graphs > 1 {
			return errorAt(r.line, "the file holds a second graph; keep one")
		}
		return r.graph()
	})
	return &r.drawing, err
}

func (r *gml) take(n int) token {
	t := r.rest[:n]
	r.rest, r.line = r.rest[n:], r.line+strings.Count(t, "\n")
	return token(t)
}

func (r *gml) takeUntil(ends string) token {
	if end := strings.IndexAny(r.rest, ends); end >= 0 {
		return r.take(end)
	}
	return r.take(len(r.rest))
}

func (r *gml) next() (token, error) {
	const blanks = " \t\n\f\v"
	for r.rest != "" {
		switch c := r.rest[0]; {
		case strings.IndexByte(blanks, c) >= 0:
			r.take(1)
		case c == '#':
			r.takeUntil("\n")
		case c == '[', c == ']':
			return r.take(1), nil
		case c == '"':
			end := strings.IndexByte(r.rest[1:], '"')
			if end < 0 {
				return "", errorAt(r.line, "a string is never closed; add the missing double quote, or write one inside a string as &quot;")
			}
			return r.take(end + 2), nil
		default:
			return r.takeUntil(blanks + `[]"#`), nil
		}
	}
	return "", nil
}

// pairs reads to the end of the open list, or of the file at the top level, and
// returns the plain values. It passes the key of each inner list to visit, which
// must read to that list's end.
func (r *gml) pairs(visit func(key token) error) (found attributes, err error) {
	opened := r.line
	r.depth++
	if r.depth > maxNesting {
		return nil, errorAt(opened, "lists are nested more than %d deep; flatten the graph", maxNesting)
	}
	for {
		key, err := r.next()
		switch top := r.depth == 1; {
		case err != nil:
			return nil, err
		case key == "" && top, key == "]" && !top:
			r.depth--
			return found, nil
		case key == "":
			return nil, errorAt(opened, "this list is never closed; add its ], or check that the file is whole")
		case !key.isKey():
			return nil, errorAt(r.line, "%.40q stands where a key should; check the brackets and double quotes before it", key)
		}
		line := r.line
		switch value, err := r.next(); {
		case err != nil:
			return nil, err
		case value == "", value == "]":
			return nil, errorAt(line, "the key %.40q has no value; give it one, and put text in double quotes", key)
		case value != "[":
			found = append(found, [2]string{string(key), value.text()})
		default:
			if err := visit(key); err != nil {
				return nil, err
			}
		}
	}
}

func (r *gml) skip(token) error {
	_, err := r.pairs(r.skip)
	return err
}

func (r *gml) graph() error {
	opened := r.line
	own, err := r.pairs(func(key token) error {
		line := r.line
		found, err := r.pairs(r.skip)
		switch {
		case key.is("node"):
			r.nodes = append(r.nodes, node{found.get("id"), found, line})
		case key.is("edge"):
			r.edges = append(r.edges, edge{source: found.get("source"), target: found.get("target"), attributes: found, line: line})
		}
		return err
	})
	if err != nil {
		return err
	}
	// The graph's own "directed" may come after its edges.
	usual, err := directedIn(own, opened, false)
	for i := 0; i < len(r.edges) && err == nil; i++ {
		e := &r.edges[i]
		e.directed, err = directedIn(e.attributes, e.line, usual)
	}
	return err
}

func directedIn(list attributes, line int, absent bool) (bool, error) {
	value := list.get("directed")
	switch strings.ToLower(value) {
	case "":
		return absent, nil
	case "1", "true":
		return true, nil
	case "0", "false":
		return false, nil
	}
	return false, errorAt(line, "directed is %.40q; write 1 or 0", value)
}
