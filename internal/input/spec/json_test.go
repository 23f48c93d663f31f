package spec

import (
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func TestJSONCommentIsBlamedOnItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"u\": \"a://b\",\n\"a\": 1,\n  // why\n\"b\": 2\n}": "s.yaml:4:3: JSON has no // comments",
		"{\n\"a\": {\n\"é\": 1, // why\n\"b\": 2}}":              "s.yaml:3:9: JSON has no // comments",
		"// study\n{\n\"a\": 1\n}":                               "s.yaml:1:1: JSON has no // comments",
		"{\n/* two\nlines */\n\"a\": 1}":                         "s.yaml:2:1: JSON has no /* comments",
	} {
		_, err := Parse("s.yaml", []byte(text), limit.Default())
		wantError(t, err, want)
	}
	for _, text := range []string{"{y: a // b, c: [}", "{\"u\": http://h, \"c\": [}", "y: a // b\n c: ["} {
		if _, err := Parse("s.yaml", []byte(text), limit.Default()); err == nil || strings.Contains(err.Error(), "comment") {
			t.Errorf("%q gave %v, want another error", text, err)
		}
	}
}
