package topology

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxNesting bounds the depth of elements or lists, and so a reader's stack.
const maxNesting = 256

// graphML reads one document. Elements and attributes match by local name,
// whatever their namespace.
type graphML struct {
	*xml.Decoder
	drawing
	keys     map[string]graphMLKey // by id
	keyOrder []string              // ids, as declared
	graphs   int                   // at the top level
	depth    int
}

// A graphMLKey declares an attribute. Its id means nothing: files number
// their keys as they please, and only attr.name says what one holds.
type graphMLKey struct {
	name, domain, fallback string
}

// readGraphML reads the nodes and edges of a GraphML document. Those of nested
// graphs join the outer one.
func readGraphML(decoder *xml.Decoder) (*drawing, error) {
	r := &graphML{Decoder: decoder, keys: map[string]graphMLKey{}}
	err := r.document()
	var own *lineError
	var syntax *xml.SyntaxError
	switch {
	case err == nil:
		return &r.drawing, nil
	case errors.As(err, &own):
		return nil, err
	case errors.As(err, &syntax) && strings.Contains(syntax.Msg, "UTF-8"):
		return nil, errorAt(syntax.Line, "the XML is malformed (%q); save it in UTF-8, or name its code page, as in encoding: windows-1250", syntax.Msg)
	case errors.As(err, &syntax):
		return nil, errorAt(syntax.Line, "the XML is malformed (%q)", syntax.Msg)
	}
	return nil, errorAt(r.line(), "the XML cannot be read (%q); save it as XML 1.0 in UTF-8, or name its code page under \"encoding\"", err.Error())
}

// newXMLDecoder decodes by the byte-order mark if there is one, else by the
// XML declaration.
func newXMLDecoder(data []byte) *xml.Decoder {
	var sniffed encoding.Encoding
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case has("\xef\xbb\xbf"):
		sniffed = unicode.UTF8BOM
	case has("\xff\xfe"), has("<\x00"):
		sniffed = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff"), has("\x00<"):
		sniffed = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	var input io.Reader = bytes.NewReader(data)
	if sniffed != nil {
		input = transform.NewReader(input, sniffed.NewDecoder())
	}
	settled := sniffed != nil
	d := xml.NewDecoder(input)
	d.CharsetReader = func(label string, rest io.Reader) (io.Reader, error) {
		// A declaration that could be read byte by byte is not in UTF-16,
		// whatever it claims.
		if settled || strings.HasPrefix(strings.ToLower(label), "utf-16") {
			return rest, nil
		}
		settled = true
		declared, err := htmlindex.Get(label)
		if err != nil {
			return nil, errors.New("unknown encoding")
		}
		return transform.NewReader(rest, declared.NewDecoder()), nil
	}
	return d
}

func (r *graphML) line() int {
	line, _ := r.InputPos()
	return line
}

func (r *graphML) document() error {
	for {
		token, err := r.Token()
		if errors.Is(err, io.EOF) {
			return errorAt(1, "there is no <graphml> element; give a GraphML file")
		}
		if err != nil {
			return err
		}
		root, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if root.Name.Local != "graphml" {
			return errorAt(r.line(), "the first element is %q, not \"graphml\"; give a GraphML file", root.Name.Local)
		}
		if _, err := r.content(r.topLevel); err != nil {
			return err
		}
		r.resolveKeys()
		return nil
	}
}

// content reads to the end of the open element and returns its own text. It
// passes each child to visit, which must read to that child's end.
func (r *graphML) content(visit func(xml.StartElement) error) (string, error) {
	r.depth++
	if r.depth > maxNesting {
		return "", errorAt(r.line(), "elements are nested more than %d deep; flatten the graph", maxNesting)
	}
	var text []byte
	for {
		token, err := r.Token()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if err := visit(t); err != nil {
				return "", err
			}
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			r.depth--
			return string(bytes.TrimSpace(text)), nil
		}
	}
}

func (r *graphML) skip(xml.StartElement) error {
	_, err := r.content(r.skip)
	return err
}

func (r *graphML) topLevel(e xml.StartElement) error {
	switch e.Name.Local {
	case "key":
		return r.key(e)
	case "graph":
		r.graphs++
		if r.graphs > 1 {
			return errorAt(r.line(), "the file holds a second graph; keep one")
		}
		return r.graph(e)
	}
	return r.skip(e)
}

func (r *graphML) key(e xml.StartElement) error {
	id := attribute(e, "id")
	if _, repeated := r.keys[id]; repeated {
		return errorAt(r.line(), "two keys have the id %q; give each its own", id)
	}
	key := graphMLKey{name: attribute(e, "attr.name"), domain: attribute(e, "for")}
	_, err := r.content(func(child xml.StartElement) (err error) {
		if child.Name.Local != "default" {
			return r.skip(child)
		}
		key.fallback, err = r.content(r.skip)
		return err
	})
	r.keys[id] = key
	r.keyOrder = append(r.keyOrder, id)
	return err
}

func (r *graphML) graph(e xml.StartElement) error {
	directed, err := r.choice(e, "edgedefault", "directed", "undirected", false)
	if err != nil {
		return err
	}
	_, err = r.content(func(child xml.StartElement) error {
		switch child.Name.Local {
		case "node":
			return r.node(child)
		case "edge":
			return r.edge(child, directed)
		case "hyperedge":
			return errorAt(r.line(), "a hyperedge is not a link; replace it with a node and edges")
		}
		return r.skip(child)
	})
	return err
}

func (r *graphML) node(e xml.StartElement) (err error) {
	n := node{id: attribute(e, "id"), line: r.line()}
	n.attributes, err = r.data()
	r.nodes = append(r.nodes, n)
	return err
}

func (r *graphML) edge(e xml.StartElement, directed bool) (err error) {
	d := edge{source: attribute(e, "source"), target: attribute(e, "target"), line: r.line()}
	if d.directed, err = r.choice(e, "directed", "true", "false", directed); err != nil {
		return err
	}
	d.attributes, err = r.data()
	r.edges = append(r.edges, d)
	return err
}

// data reads the inside of a node or an edge. The attributes it returns are
// named by key id until resolveKeys has run.
func (r *graphML) data() (attributes, error) {
	var found attributes
	_, err := r.content(func(child xml.StartElement) error {
		switch child.Name.Local {
		case "graph":
			return r.graph(child)
		case "data":
			text, err := r.content(func(e xml.StartElement) error { return r.graphics(e, &found) })
			found = append(found, [2]string{attribute(child, "key"), text})
			return err
		}
		return r.skip(child)
	})
	return found, err
}

// graphics finds the labels in yEd's drawing of a node or an edge, and lists
// each under its element's name.
func (r *graphML) graphics(e xml.StartElement, found *attributes) error {
	text, err := r.content(func(child xml.StartElement) error { return r.graphics(child, found) })
	if name := e.Name.Local; name == "NodeLabel" || name == "EdgeLabel" {
		*found = append(*found, [2]string{name, strings.Join(strings.Fields(text), " ")})
	}
	return err
}

// resolveKeys names each attribute, and collects the keys' defaults. An id
// with no attr.name stands for itself.
func (r *graphML) resolveKeys() {
	rename := func(list attributes) {
		for i := range list {
			list[i][0] = cmp.Or(r.keys[list[i][0]].name, list[i][0])
		}
	}
	for _, n := range r.nodes {
		rename(n.attributes)
	}
	for _, e := range r.edges {
		rename(e.attributes)
	}
	for _, id := range r.keyOrder {
		key := r.keys[id]
		fallback := [2]string{cmp.Or(key.name, id), key.fallback}
		domain := cmp.Or(key.domain, "all")
		if domain == "node" || domain == "all" {
			r.nodeDefaults = append(r.nodeDefaults, fallback)
		}
		if domain == "edge" || domain == "all" {
			r.edgeDefaults = append(r.edgeDefaults, fallback)
		}
	}
}

// choice reads an XML attribute that has two values.
func (r *graphML) choice(e xml.StartElement, name, yes, no string, absent bool) (bool, error) {
	value := attribute(e, name)
	switch strings.ToLower(value) {
	case "":
		return absent, nil
	case yes, "1":
		return true, nil
	case no, "0":
		return false, nil
	}
	return false, errorAt(r.line(), "%s is %q; write %q or %q", name, value, yes, no)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
