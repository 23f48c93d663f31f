// Package schema describes the study file as a JSON Schema (draft-07), from
// which editors give completion and checking.
//
// It checks keys, keywords and shapes. Values, names and expressions are left to
// the parser, so a study that it accepts may still be refused. Its tests compare
// every set of keys and of keywords with those that the parser asks for.
package schema

import (
	"maps"
	"strings"
	"unicode"
)

// A shape is a schema, or a part of one.
type shape = map[string]any

// Document returns the schema, ready for encoding/json.
func Document() map[string]any {
	definitions := shape{
		"number":  about("A number, or an expression over params.", shape{"type": []string{"number", "string"}}),
		"text":    about("Text, in which ${name} stands for a parameter.", shape{"type": []string{"string", "number", "boolean"}}),
		"flag":    about("True or false, or an expression that gives 1 or 0.", shape{"type": []string{"boolean", "number", "string"}}),
		"numbers": oneOrMore(ref("number")),
		"texts":   oneOrMore(ref("text")),
	}
	for _, part := range []shape{studyParts(), distributionParts(), modelParts(), networkParts(), queueingParts()} {
		maps.Copy(definitions, part)
	}
	root := studyFile()
	root["$schema"] = "http://json-schema.org/draft-07/schema#"
	root["title"] = "Croupier study"
	root["definitions"] = definitions
	return root
}

// A field is one key of a map.
type field struct {
	name        string
	value       shape
	description string
}

func ref(name string) shape { return shape{"$ref": "#/definitions/" + name} }

// about describes s. Draft-07 ignores whatever stands beside a $ref, so that is wrapped.
func about(description string, s shape) shape {
	if _, ok := s["$ref"]; ok {
		return shape{"description": description, "allOf": []shape{s}}
	}
	s = maps.Clone(s)
	s["description"] = description
	return s
}

// object is a map with only these keys, in any letter case. The required ones
// are separated by spaces; with none, it may be left blank.
func object(required string, fields ...field) shape {
	s := withKeys(fields...)
	s["additionalProperties"] = false
	s["type"] = []string{"object", "null"}
	if required != "" {
		s["type"], s["allOf"] = "object", hasEach(required)
	}
	return s
}

// withKeys constrains these keys, and leaves any other alone. Editors complete
// from properties, and the patterns catch the other letter cases.
func withKeys(fields ...field) shape {
	properties, patterns := shape{}, shape{}
	for _, f := range fields {
		properties[f.name] = about(f.description, f.value)
		patterns["^(?:"+anyCase(f.name)+")$"] = f.value
	}
	return shape{"properties": properties, "patternProperties": patterns}
}

// has matches a map that holds the key in any letter case.
func has(key string) shape {
	otherCase := shape{"not": shape{"propertyNames": shape{"not": shape{"pattern": "^" + anyCase(key) + "$"}}}}
	return shape{"type": "object", "anyOf": []shape{{"required": []string{key}}, otherCase}}
}

func hasEach(keys string) []shape {
	var each []shape
	for key := range strings.FieldsSeq(keys) {
		each = append(each, has(key))
	}
	return each
}

// variant applies then to a map whose key holds the word.
func variant(key, word string, then shape) shape {
	test := has(key)
	test["patternProperties"] = shape{"^" + anyCase(key) + "$": shape{"type": "string", "pattern": "^" + anyCase(word) + "$"}}
	return shape{"if": test, "then": then}
}

// keyword is one of the words in any letter case, or text that a parameter fills in.
func keyword(words ...string) shape {
	pattern := "^(?:" + anyCase(strings.Join(words, "|")) + `)$|\$\{`
	return shape{"type": "string", "anyOf": []shape{{"enum": words}, {"pattern": pattern}}}
}

// anyCase spells a pattern out in both cases, since JSON Schema has no flag for that.
func anyCase(pattern string) string {
	var b strings.Builder
	for _, r := range pattern {
		if unicode.IsLetter(r) {
			b.WriteString("[" + string(r) + string(unicode.ToUpper(r)) + "]")
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// named is a map whose keys are the user's own names.
func named(value shape) shape {
	return shape{"type": []string{"object", "null"}, "additionalProperties": value}
}

func list(item shape) shape { return shape{"type": []string{"array", "null"}, "items": item} }

func pair(item shape) shape {
	return shape{"type": "array", "items": item, "minItems": 2, "maxItems": 2}
}

// oneOrMore is a list, for which a lone item may stand.
func oneOrMore(item shape) shape {
	return choose(shape{"type": []string{"array", "null"}}, list(item), item)
}

// choose picks one shape by a test, so that an editor reports only that one's faults.
func choose(test, then, otherwise shape) shape {
	return shape{"if": test, "then": then, "else": otherwise}
}

func mapOr(asMap, otherwise shape) shape { return choose(shape{"type": "object"}, asMap, otherwise) }
