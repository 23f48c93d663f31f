package spec

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A jsonReader turns valid JSON into YAML nodes. The YAML parser refuses some
// of it: surrogate pairs, a leading tab, a line break before a colon.
type jsonReader struct {
	text    string
	decoder *json.Decoder
	// line and column are those of the byte at offset.
	offset, line, column int
}

func parseJSON(text string) (*yaml.Node, error) {
	r := jsonReader{text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1, column: 1}
	r.decoder.UseNumber()
	return r.value()
}

// advance moves to the start of the next token.
func (r *jsonReader) advance() {
	rest := strings.TrimLeft(r.text[r.decoder.InputOffset():], " \t\n,:")
	end := len(r.text) - len(rest)
	for _, c := range r.text[r.offset:end] {
		if r.column++; c == '\n' {
			r.line, r.column = r.line+1, 1
		}
	}
	r.offset = end
}

func (r *jsonReader) value() (*yaml.Node, error) {
	r.advance()
	y := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line, Column: r.column}
	token, err := r.decoder.Token()
	if err != nil {
		return nil, err
	}
	switch t := token.(type) {
	case nil:
	case string:
		y.Value, y.Style = t, yaml.DoubleQuotedStyle
	case json.Delim:
		if y.Kind = yaml.SequenceNode; t == '{' {
			y.Kind = yaml.MappingNode
		}
		for r.decoder.More() {
			child, err := r.value()
			if err != nil {
				return nil, err
			}
			y.Content = append(y.Content, child)
		}
		_, err = r.decoder.Token()
	default:
		y.Value = fmt.Sprint(t)
	}
	return y, err
}

// jsonPiece matches a string, or in its group a comment as JavaScript writes it.
var jsonPiece = lazy.Regexp(`"(?:[^"\\\n]|\\.)*"|(//.*|(?s:/\*.*?(?:\*/|$)))`)

// findJSONComment blames the first comment in what is otherwise meant as JSON.
// YAML takes one for text, and fails on a later line.
func findJSONComment(src *source) *Error {
	var bare strings.Builder
	first, done := -1, 0
	for _, m := range jsonPiece().FindAllStringSubmatchIndex(src.text, -1) {
		// Unquoted, an address or a pattern of files is no comment.
		if at := m[2]; at == 0 || at > 0 && strings.ContainsRune(" \t\n,{}[]\"0123456789", rune(src.text[at-1])) {
			bare.WriteString(src.text[done:at])
			done = m[3]
			if first < 0 {
				first = at
			}
		}
	}
	members, isObject := strings.CutPrefix(strings.TrimSpace(bare.String()+src.text[done:]), "{")
	if first < 0 || !isObject || !strings.HasPrefix(strings.TrimSpace(members), `"`) {
		return nil
	}
	before := src.text[:first]
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return src.errorf(1+strings.Count(before, "\n"), column, "JSON has no %s comments", src.text[first:first+2]).
		Hint("remove the comment, or begin it with a space and #, as in YAML")
}
