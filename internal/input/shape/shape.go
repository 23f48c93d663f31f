// Package shape builds the parts of the study file's JSON Schema (draft-07), so
// that each kind of model can describe its own keys.
package shape

import (
	"maps"
	"strings"
	"unicode"
)

// A Shape is a schema, or a part of one, ready for encoding/json.
type Shape = map[string]any

// A Field is one key of a map.
type Field struct {
	Name        string
	value       Shape
	description string
}

// Key makes a Field. Editors show the description.
func Key(name string, value Shape, description string) Field { return Field{name, value, description} }

// Ref refers to a definition. Every study has number, text, flag, numbers, texts and distribution.
func Ref(name string) Shape { return Shape{"$ref": "#/definitions/" + name} }

// About describes s. Draft-07 ignores whatever stands beside a $ref, so that is wrapped.
func About(description string, s Shape) Shape {
	if _, ok := s["$ref"]; ok {
		return Shape{"description": description, "allOf": []Shape{s}}
	}
	s = maps.Clone(s)
	s["description"] = description
	return s
}

// Object is a map with only these keys, in any letter case. The required ones
// are separated by spaces; with none, it may be left blank.
func Object(required string, fields ...Field) Shape {
	s := WithKeys(fields...)
	s["additionalProperties"] = false
	s["type"] = []string{"object", "null"}
	if required != "" {
		s["type"], s["allOf"] = "object", HasEach(required)
	}
	return s
}

// WithKeys constrains these keys, and leaves any other alone. Editors complete
// from properties, and the patterns catch the other letter cases.
func WithKeys(fields ...Field) Shape {
	properties, patterns := Shape{}, Shape{}
	for _, f := range fields {
		properties[f.Name] = About(f.description, f.value)
		patterns["^(?:"+anyCase(f.Name)+")$"] = f.value
	}
	return Shape{"properties": properties, "patternProperties": patterns}
}

// Has matches a map that holds the key in any letter case.
func Has(key string) Shape {
	otherCase := Shape{"not": Shape{"propertyNames": Shape{"not": Shape{"pattern": "^" + anyCase(key) + "$"}}}}
	return Shape{"type": "object", "anyOf": []Shape{{"required": []string{key}}, otherCase}}
}

// HasEach is Has for each of the keys, which are separated by spaces.
func HasEach(keys string) []Shape {
	var each []Shape
	for key := range strings.FieldsSeq(keys) {
		each = append(each, Has(key))
	}
	return each
}

// Variant applies then to a map whose key holds the word.
func Variant(key, word string, then Shape) Shape {
	test := Has(key)
	test["patternProperties"] = Shape{"^" + anyCase(key) + "$": Shape{"type": "string", "pattern": "^" + anyCase(word) + "$"}}
	return Shape{"if": test, "then": then}
}

// Keyword is one of the words in any letter case, or text that a parameter fills in.
func Keyword(words ...string) Shape {
	pattern := "^(?:" + anyCase(strings.Join(words, "|")) + `)$|\$\{`
	return Shape{"type": "string", "anyOf": []Shape{{"enum": words}, {"pattern": pattern}}}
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

// Named is a map whose keys are the user's own names.
func Named(value Shape) Shape {
	return Shape{"type": []string{"object", "null"}, "additionalProperties": value}
}

// List is a list, which may be left blank.
func List(item Shape) Shape { return Shape{"type": []string{"array", "null"}, "items": item} }

// Pair is a list of two.
func Pair(item Shape) Shape {
	return Shape{"type": "array", "items": item, "minItems": 2, "maxItems": 2}
}

// OneOrMore is a list, for which a lone item may stand.
func OneOrMore(item Shape) Shape {
	return Choose(Shape{"type": []string{"array", "null"}}, List(item), item)
}

// Choose picks one shape by a test, so that an editor reports only that one's faults.
func Choose(test, then, otherwise Shape) Shape {
	return Shape{"if": test, "then": then, "else": otherwise}
}

// MapOr is one shape for a map, and another for anything else.
func MapOr(asMap, otherwise Shape) Shape { return Choose(Shape{"type": "object"}, asMap, otherwise) }
