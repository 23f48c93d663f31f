package spec

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/limit"
)

// A source is a study's name and its text, with \n ending every line.
type source struct{ name, text string }

func (s *source) errorf(line, column int, format string, args ...any) *Error {
	return &Error{File: s.name, Line: line, Column: column, Cause: fmt.Sprintf(format, args...)}
}

// Decode checks the size of a study file, and returns its text in UTF-8.
func Decode(file string, data []byte, limits limit.Limits) (string, error) {
	if int64(len(data)) > limits.StudyBytes {
		return "", TooLarge(file, limits)
	}
	text, guessed, err := datafile.DecodeAs(data, "")
	if err != nil {
		return "", &Error{File: file, Cause: err.Error(), Remedy: "a study is YAML or JSON text, saved as UTF-8"}
	}
	if guessed {
		if e := findGarbled(&source{file, text}); e != nil {
			return "", e
		}
	}
	return text, nil
}

// TooLarge is the error for a study file that is over the limit.
func TooLarge(file string, limits limit.Limits) *Error {
	return &Error{
		File:   file,
		Cause:  "the study is larger than the limit of " + limit.Bytes(limits.StudyBytes),
		Remedy: "move data into files of its own, replace a long list of states by the variables of kind: events, or raise the limit with --max-study-bytes",
	}
}

// Parse reads one YAML or JSON document. The file's name is for messages only.
func Parse(file string, data []byte, limits limit.Limits) (*Node, error) {
	text, err := Decode(file, data, limits)
	if err != nil {
		return nil, err
	}
	src := &source{file, strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)}
	var root *yaml.Node
	if json.Valid([]byte(src.text)) {
		root, err = parseJSON(src.text)
	} else {
		root, err = parseYAML(src, limits)
	}
	if err != nil {
		return nil, err
	}
	if root == nil {
		return nil, src.errorf(1, 1, "the study is empty").Hint("start from the output of: croupier init formula")
	}
	c := converter{source: src, limits: limits, sizes: map[*yaml.Node]int64{}}
	if _, err := c.measure(root); err != nil {
		return nil, err
	}
	return c.convert(root, "", 1)
}

// parseYAML returns the only document that is not blank, or nil if none is.
func parseYAML(src *source, limits limit.Limits) (*yaml.Node, error) {
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(src.text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, explainSyntax(src, err, limits)
		case len(document.Content) == 0 || isBlank(document.Content[0]):
		case root != nil:
			return nil, src.errorf(document.Line, 1, "the file holds more than one YAML document").
				Hint("remove this --- line, or give each study a file of its own")
		default:
			root = document.Content[0]
		}
	}
}

func isBlank(y *yaml.Node) bool { return y.Kind == yaml.ScalarNode && y.Value == "" && y.Style == 0 }

// A converter expands YAML's aliases and merge keys into a plain tree.
type converter struct {
	source *source
	limits limit.Limits
	// sizes holds the expanded size of each anchored node that has been left.
	sizes map[*yaml.Node]int64
}

// measure returns the fewest bytes that y could be written in without aliases.
// It expands nothing, so it refuses a study in time proportional to its text.
func (c *converter) measure(y *yaml.Node) (int64, error) {
	if y.Kind == yaml.AliasNode {
		size, closed := c.sizes[y.Alias]
		if !closed {
			return 0, c.errorf(y, "the alias *%s is inside its own anchor, so it has no end", y.Value).Hint("remove the alias")
		}
		return size, nil
	}
	size := int64(len(y.Value))
	for _, child := range y.Content {
		more, err := c.measure(child)
		if err != nil {
			return 0, err
		}
		if size += more + 1; len(c.sizes) > 0 && size > c.limits.StudyBytes {
			return 0, c.errorf(child, "with its aliases expanded, the study is larger than the limit of %s", limit.Bytes(c.limits.StudyBytes)).
				Hint("use fewer aliases, or raise the limit with --max-study-bytes")
		}
	}
	if y.Anchor != "" {
		c.sizes[y] = size
	}
	return size, nil
}

func (c *converter) errorf(y *yaml.Node, format string, args ...any) *Error {
	return c.source.errorf(y.Line, y.Column, format, args...)
}

func (c *converter) convert(y *yaml.Node, label string, depth int64) (*Node, error) {
	if y.Kind == yaml.AliasNode {
		y = y.Alias
	}
	if err := c.admit(y, depth); err != nil {
		return nil, err
	}
	n := &Node{source: c.source, line: y.Line, column: y.Column, label: label}
	if y.Kind == yaml.ScalarNode {
		n.text = y.Value
		n.quoted = y.Style&^yaml.TaggedStyle != 0 || y.Style != 0 && y.Tag == "!!str"
		if !n.quoted {
			n.number, n.numeric = ParseNumber(n.text)
		}
		return n, nil
	}
	if err := checkFlow(c.source, y); err != nil {
		return nil, err
	}
	if y.Kind == yaml.MappingNode {
		return n, c.fillMap(n, y, depth)
	}
	n.form, n.items = listForm, make([]*Node, len(y.Content))
	for i, item := range y.Content {
		var err error
		if n.items[i], err = c.convert(item, label, depth+1); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (c *converter) admit(y *yaml.Node, depth int64) error {
	if y.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(y.Tag, "!!") {
		return c.errorf(y, "YAML reads %s as a tag", quote(y.Tag)).Hint(`put the value in quotes; in an expression, write "not x" for !x`)
	}
	if depth > c.limits.Depth && y.Kind != yaml.ScalarNode {
		return tooDeep(c.source, y.Line, y.Column, c.limits)
	}
	return nil
}

func tooDeep(src *source, line, column int, limits limit.Limits) *Error {
	return src.errorf(line, column, "the study is nested deeper than the limit of %d levels", limits.Depth).
		Hint("flatten it, or raise the limit with --max-depth")
}

// fillMap gives a key that is written out precedence over a merged one, and an
// earlier merged map precedence over a later.
func (c *converter) fillMap(n *Node, y *yaml.Node, depth int64) error {
	n.form = mapForm
	seen := map[string]*Node{}
	var merged []Entry
	for i := 0; i < len(y.Content); i += 2 {
		key, err := c.convert(y.Content[i], "", depth+1)
		if err != nil {
			return err
		}
		if key.form != scalarForm || key.text == "" {
			return key.mismatch("a name", "put a single word before the colon; text that starts with { or [ needs quotes")
		}
		value, err := c.convert(y.Content[i+1], key.text, depth+1)
		if err != nil {
			return err
		}
		if key.text == "<<" && !key.quoted {
			if merged, err = appendMerged(merged, value); err != nil {
				return err
			}
			continue
		}
		if first := seen[key.text]; first != nil {
			return repeated(key, first)
		}
		seen[key.text] = key
		n.entries = append(n.entries, Entry{key.text, key, value})
	}
	n.entries = merge(merged, n.entries)
	return nil
}

func appendMerged(merged []Entry, value *Node) ([]Entry, error) {
	maps, _ := value.Items()
	for _, m := range maps {
		if !m.IsMap() {
			return nil, m.mismatch("a map or a list of maps", "merge an anchored map, as in <<: *defaults")
		}
		merged = append(merged, m.entries...)
	}
	return merged, nil
}

// merge puts merged keys first, since what is written out may build on them.
func merge(merged, own []Entry) []Entry {
	if len(merged) == 0 {
		return own
	}
	var all []Entry
	index := map[string]int{}
	for i, e := range append(merged, own...) {
		switch at, ok := index[e.Name]; {
		case !ok:
			index[e.Name] = len(all)
			all = append(all, e)
		case i >= len(merged):
			all[at] = e
		}
	}
	return all
}
