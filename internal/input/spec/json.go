package spec

import (
	"encoding/json"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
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
