// Package schema describes the study file as a JSON Schema (draft-07), from
// which editors give completion and checking.
//
// It checks keys, keywords and shapes. Values, names and expressions are left to
// the parser, so a study that it accepts may still be refused. Its tests compare
// every set of keys and of keywords with those that the parser's errors offer.
package schema

import (
	"fmt"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

// Document returns the schema with the registered kinds in it, ready for encoding/json.
func Document() map[string]any {
	definitions := shape.Shape{
		"number":  shape.About("A number, or an expression over params.", shape.Shape{"type": []string{"number", "string"}}),
		"text":    shape.About("Text, in which ${name} stands for a parameter.", shape.Shape{"type": []string{"string", "number", "boolean"}}),
		"flag":    shape.About("True or false, or an expression that gives 1 or 0.", shape.Shape{"type": []string{"boolean", "number", "string"}}),
		"numbers": shape.OneOrMore(shape.Ref("number")),
		"texts":   shape.OneOrMore(shape.Ref("text")),
	}
	for _, part := range append(modelParts(engine.Kinds()), studyParts(), distributionParts()) {
		for name, definition := range part {
			if definitions[name] != nil {
				panic(fmt.Sprintf("schema: %q is defined twice; a kind's definitions need names of their own", name))
			}
			definitions[name] = definition
		}
	}
	root := studyFile()
	root["$schema"] = "http://json-schema.org/draft-07/schema#"
	root["title"] = "Croupier study"
	root["definitions"] = definitions
	return root
}
