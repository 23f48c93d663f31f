package spec

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func mustParse(t *testing.T, text string) *Node {
	t.Helper()
	n, err := Parse("s.yaml", []byte(text), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// wantError checks that err has a remedy, and that its text holds each part.
func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Remedy == "" {
		t.Errorf("got %v, want an error with a remedy and %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("got %q, want it to hold %q", err, part)
		}
	}
}

// dump writes a tree on one line, with numbers as #value.
func dump(n *Node) string {
	var parts []string
	for _, item := range n.items {
		parts = append(parts, dump(item))
	}
	for _, e := range n.entries {
		parts = append(parts, e.Name+":"+dump(e.Value))
	}
	switch {
	case n.numeric:
		return "#" + FormatNumber(n.number)
	case n.IsScalar():
		return n.text
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"[NO, y, on, 010, 1_000_000, 1e6, -.5, '7', !!str 8, 0x10, 1_, .inf]": "(NO y on #10 #1000000 #1000000 #-0.5 7 8 0x10 1_ .inf)",
		"a: &x {p: 1}\nb: *x":                                  "(a:(p:#1) b:(p:#1))",
		"a: &x {p: 1, q: 2}\nb: {r: 3, q: 4, <<: *x}":          "(a:(p:#1 q:#2) b:(p:#1 q:#4 r:#3))",
		"- &x {p: 1}\n- &y {p: 2, q: 2}\n- <<: [*x, *y]":       "((p:#1) (p:#2 q:#2) (p:#1 q:#2))",
		"\t{\n\t\"a\"\n\t: [1, \"\\ud83c\\udfb2\", true]\n}\n": "(a:(#1 🎲 true))",
		"\ufeff---\r\na: 1\r\n---\r\n":                         "(a:#1)",
		"\xff\xfea\x00:\x00 \x001\x00":                         "(a:#1)",
		"{a: f(x), b: (, c: )}":                                "(a:f(x) b:( c:))",
	} {
		if got := dump(mustParse(t, text)); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func TestParseExplainsTraps(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 30; i++ {
		laughs += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	deepAliases := "a0: &a0 []\n"
	for i := 1; i < 70; i++ {
		deepAliases += fmt.Sprintf("a%d: &a%d [*a%d]\n", i, i, i-1)
	}
	for _, c := range [][]string{
		{"a: 1\nb:\n\tc: 1\n", "s.yaml:3:1", "tab", "spaces"},
		{"a:\n  b: 1\n  c: 2\n\td: 1\n", "s.yaml:4:1", "tab"},
		{"a:\n  - 1\n\t- 2\n", "s.yaml:3:1", "tab"},
		{"a:\n  b: [1]\n  \tc: 2\n", "s.yaml:3:3", "tab"},
		{"a: 1\nb: {x: max(a, b)}\n", "s.yaml:2:8", "comma", `"max(a, b)"`},
		{"b: {x: where(a, 1, 1), y: 2}\n", "s.yaml:1:8", `"where(a, 1, 1)"`},
		{"b: [1, min(f(a), max(b, c)) + 1]\n", "s.yaml:1:8", `"min(f(a), max(b, c)) + 1"`},
		{"a: ${ok}\nb: {p: '${ok}',\n  file: x${name}.csv}\n", "s.yaml:3:10", "quotes"},
		{"a: 1\nb: [${name}]\n", "s.yaml:2:5", "${name}"},
		{"a: 1\nb:\n  c: 'x: `'\n  d: `a b` + 1\n", "s.yaml:4:6", "start with `", "quotes"},
		{"a: {b: 1, c: %d}\n", "s.yaml:1:14", "start with %"},
		{"a: &x 1\nb: *x\nc: 2 * 3\nd: *y\n", "s.yaml:4:4", "alias"},
		{"a: 1\nd: * 2\n", "s.yaml:2:4", "alias"},
		{"a: 1\nd: *.csv\n", "s.yaml:2:4", "alias"},
		{"a: !x\n", "s.yaml:1:4", "tag"},
		{"a: {min:0, max: 1}\n", "s.yaml:1:5", "space"},
		{"a: 1\nb: x ? 1 : 0\n", "s.yaml:2", "quotes"},
		{"a: 1\nb: [1, 2\nc: 3\n", "s.yaml:2", "bracket"},
		{"a:\n  b: 1\n  c:\n    d: 1\n   e: 2\n", "s.yaml:5", "line the key up"},
		{"a: 1\nb: 2\nc: \"x\" + 1\n", "s.yaml:3", "quote"},
		{"a: {x}\nb: {{x}: 1}\n", "s.yaml:2:5", "name"},
		{"```yaml\na: 1\n```\n", "s.yaml:1", "code fence"},
		{"a:\u00a01\nb: 2\n", "s.yaml:1", "no-break space"},
		{"", "s.yaml:1:1", "empty"},
		{"# nothing\n---\n", "empty"},
		{"a: 1\n---\nb: 2\n", "s.yaml:2:1", "more than one"},
		{"a: 1\nb: 2\na: 3\n", "s.yaml:3:1", `"a" is repeated`, "line 1"},
		{"{\n\t\"é\": 1, \"é\": 2}", "s.yaml:2:10", "repeated"},
		{"a: &x [1, *x]\n", "s.yaml:1:11", "own anchor"},
		{"a: &x {<<: *x}\n", "own anchor"},
		{"a: {<<: 3}\n", "map"},
		{"a\x00\x01\x02\x00\x00", "s.yaml"},
		{laughs, "--max-study-bytes"},
		{strings.Repeat("#", 4<<20+1), "4 MiB", "--max-study-bytes"},
		{deepAliases, "--max-depth"},
		{strings.Repeat("[", 65) + strings.Repeat("]", 65), "s.yaml:1:65", "--max-depth"},
		{strings.Repeat("[", 1<<20), "--max-depth"},
	} {
		_, err := Parse("s.yaml", []byte(c[0]), limit.Default())
		wantError(t, err, c[1:]...)
	}
	mustParse(t, strings.Repeat("[", 64)+"1"+strings.Repeat("]", 64))
}
