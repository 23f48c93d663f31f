package spec

import (
	"regexp"
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// checkFlow finds what YAML accepts inside braces and brackets but reads in a
// way that nobody means.
func checkFlow(src *source, y *yaml.Node) error {
	if y.Style&yaml.FlowStyle == 0 {
		return nil
	}
	var opener *yaml.Node
	var pieces []string
	open := 0
	for i, child := range y.Content {
		if child.Kind != yaml.ScalarNode || child.Style != 0 || child.Value == "" {
			continue
		}
		isKey := y.Kind == yaml.MappingNode && i%2 == 0
		if isKey && strings.Contains(child.Value, ":") && isBlank(y.Content[i+1]) {
			return src.errorf(child.Line, child.Column, "YAML reads %s as a key with no value", quote(child.Value)).
				Hint("put a space after the colon")
		}
		if open <= 0 {
			opener, pieces, open = child, pieces[:0], 0
		} else if isKey && !isBlank(y.Content[i+1]) {
			open = 0
			continue
		}
		pieces = append(pieces, child.Value)
		open += strings.Count(child.Value, "(") - strings.Count(child.Value, ")")
		if open <= 0 && len(pieces) > 1 {
			return src.errorf(opener.Line, opener.Column, "inside braces or brackets, YAML ends the expression %s at its comma", quote(opener.Value)).
				Hint("put the expression in quotes: %s", quote(strings.Join(pieces, ", ")))
		}
	}
	return nil
}

var (
	syntaxPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`) })
	// inertPattern matches quoted text where a value may start, and comments.
	inertPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(^\s*|[:\-]\s+|[\[{,]\s*)("(?:[^"\\]|\\.)*"|'[^']*')|(^|\s)(#.*)`)
	})
	// reservedPattern matches a value whose first character YAML keeps for itself.
	reservedPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile("(?:^\\s*(?:-\\s+)*|:\\s+|[\\[{]\\s*)([`%@*])([\\w-]*)")
	})
	flowItemPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(",\\s*([`%@*])([\\w-]*)") })
	anchorPattern   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&[\w-]+`) })
)

// explainSyntax turns the parser's error into a cause and a remedy. The parser
// names the line where the enclosing list or map starts, or the one before, so
// the search for a known trap starts there.
func explainSyntax(src *source, err error, limits limit.Limits) *Error {
	line, problem := 1, err.Error()
	if m := syntaxPattern().FindStringSubmatch(problem); m != nil {
		n, _ := strconv.Atoi(m[1])
		line, problem = max(n, 1), m[2]
	}
	if strings.Contains(problem, "exceeded max depth") {
		return tooDeep(src, line, 0, limits)
	}
	if e := findJSONComment(src); e != nil {
		return e
	}
	if e := findPasted(src, line); e != nil {
		return e
	}
	if e := findTrap(src, line, problem); e != nil {
		return e
	}
	remedy := "line the key up with its neighbours, put a colon and a space after it, and quote a value whole or not at all"
	switch {
	case strings.Contains(problem, "',' or"):
		if strings.HasPrefix(err.Error(), "yaml: line") {
			line++
		}
		remedy = "from this line on, look for a missing comma, brace or bracket"
	case strings.Contains(problem, "end of stream"), strings.Contains(problem, "escape"), strings.Contains(problem, "hexdecimal"):
		remedy = "close the quotes; text that holds a backslash needs single quotes"
	case strings.Contains(problem, "mapping values"):
		remedy = `line the key up with its neighbours, and put quotes round a value that holds ": "`
	default:
		line = failingLine(src.text, line, err)
	}
	return src.errorf(line, 0, "this is not valid YAML: %s", problem).Hint("%s", remedy)
}

// failingLine returns the first line, from the given one on, at which the text
// so far fails with err. It parses many times, so it leaves a long text alone.
func failingLine(text string, from int, err error) int {
	const longest = 256 << 10
	if len(text) > longest {
		return from
	}
	lines := strings.SplitAfter(text, "\n")
	more := sort.Search(len(lines)-from+1, func(i int) bool {
		got := yaml.Unmarshal([]byte(strings.Join(lines[:from+i], "")), new(yaml.Node))
		return got != nil && got.Error() == err.Error()
	})
	if from+more > len(lines) {
		return from
	}
	return from + more
}

// findTrap looks for the first trap from the given line on that could have
// caused the parser's problem.
func findTrap(src *source, from int, problem string) *Error {
	anchors := map[string]bool{}
	depth, number := 0, 0
	for line := range strings.Lines(src.text) {
		number++
		line = blankInert(line)
		for _, anchor := range anchorPattern().FindAllString(line, -1) {
			anchors[anchor[1:]] = true
		}
		if number >= from {
			if at, cause, remedy := lineTrap(line, depth, anchors, problem); cause != "" {
				return src.errorf(number, utf8.RuneCountInString(line[:at])+1, "%s", cause).Hint("%s", remedy)
			}
		}
		depth = max(depth+nesting(line), 0)
	}
	return nil
}

// lineTrap looks at one line, which starts inside depth braces and brackets.
func lineTrap(line string, depth int, anchors map[string]bool, problem string) (at int, cause, remedy string) {
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t-"))]
	if at = strings.IndexByte(indent, '\t'); at >= 0 && depth == 0 && (strings.Contains(problem, "tab") || strings.Contains(problem, "cannot start")) {
		return at, "the line is indented with a tab, which YAML does not allow", "indent with spaces"
	}
	if at = strings.LastIndex(line, "${"); at >= 0 && depth+nesting(line[:at]) > 0 && strings.Contains(problem, "',' or") {
		return at, "inside braces or brackets, YAML reads the { of ${name} as the start of a map", `put the text in quotes: "${name}"`
	}
	if strings.Contains(problem, "mapping values") || strings.Contains(problem, "',' or") {
		return 0, "", ""
	}
	matches := reservedPattern().FindAllStringSubmatchIndex(line, -1)
	if depth > 0 || strings.ContainsAny(line, "[{") {
		matches = append(matches, flowItemPattern().FindAllStringSubmatchIndex(line, -1)...)
	}
	for _, m := range matches {
		switch first, name := line[m[2]:m[3]], line[m[4]:m[5]]; {
		case first != "*" && strings.Contains(problem, "cannot start"):
			return m[2], "a YAML value cannot start with " + first, "put the whole value in quotes"
		case first == "*" && !anchors[name] && (strings.Contains(problem, "anchor") || strings.Contains(problem, "alphabetic")):
			return m[2], "YAML reads a value that starts with * as an alias, and there is no such anchor",
				"put the whole value in quotes, or define the anchor with & further up"
		}
	}
	return 0, "", ""
}

// blankInert overwrites quoted text and comments, keeping the columns.
func blankInert(line string) string {
	var b strings.Builder
	done := 0
	for _, m := range inertPattern().FindAllStringSubmatchIndex(line, -1) {
		start, end := max(m[4], m[8]), max(m[5], m[9])
		b.WriteString(line[done:start])
		b.WriteString(strings.Repeat("_", utf8.RuneCountInString(line[start:end])))
		done = end
	}
	return b.String() + line[done:]
}

func nesting(text string) int {
	return strings.Count(text, "{") + strings.Count(text, "[") - strings.Count(text, "}") - strings.Count(text, "]")
}

// findPasted explains what copying from a page leaves behind, on or just before
// the line at which parsing failed.
func findPasted(src *source, failed int) *Error {
	lines := strings.Split(src.text, "\n")
	for i := max(failed-2, 0); i < min(failed, len(lines)); i++ {
		switch text := strings.TrimLeft(lines[i], " "); {
		case strings.HasPrefix(text, "```"):
			return src.errorf(i+1, 0, "this line is a Markdown code fence").Hint("remove the lines that start with ```")
		case strings.HasPrefix(text, "\u00a0"), strings.Contains(text, ":\u00a0"):
			return src.errorf(i+1, 0, "this line has a no-break space (U+00A0), which YAML does not take for a space").
				Hint("replace it with an ordinary space")
		}
	}
	return nil
}

// garbledPattern matches a comment, or in its group more characters in a row
// from beyond ASCII than a Western word has.
var garbledPattern = lazy.Regexp(`(?m)(?:^|\s)#.*|([^\x00-\x7f\x{a0}«»–—]{4,})`)

// findGarbled finds a key or value in another script, in text that was taken for Windows-1252.
func findGarbled(src *source) *Error {
	for _, m := range garbledPattern().FindAllStringSubmatchIndex(src.text, -1) {
		if m[2] >= 0 {
			return src.errorf(1+strings.Count(src.text[:m[2]], "\n"), 0, "the study is not UTF-8, and as Windows-1252 it reads %s", quote(src.text[m[2]:m[3]])).
				Hint("save it as UTF-8")
		}
	}
	return nil
}
