package datafile

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
)

// A formatCase gives a file's values and lines, or part of its refusal.
type formatCase struct {
	name, content, column string
	options               Options
	values                []float64
	lines, skipped        []int
	// warning is part of the only warning.
	refusal, warning string
}

func (c formatCase) run(t *testing.T) {
	var s *Selection
	table, err := Read("f", []byte(c.content), c.options)
	if err == nil {
		s, err = table.Having(c.column).Numbers(c.column)
	}
	if err != nil || c.refusal != "" {
		if err == nil || c.refusal == "" || !strings.Contains(err.Error(), c.refusal) {
			t.Fatalf("got error %v, want %q", err, c.refusal)
		}
		return
	}
	if !slices.Equal(s.Numbers[0], c.values) || c.lines != nil && !slices.Equal(s.Lines, c.lines) || !slices.Equal(s.Skipped.Lines, c.skipped) {
		t.Errorf("got %v at %v and %v; want %v at %v, skipping %v", s.Numbers[0], s.Lines, s.Skipped, c.values, c.lines, c.skipped)
	}
	if len(table.warnings) != rank(c.warning != "") || !strings.Contains(strings.Join(table.warnings, ""), c.warning) {
		t.Errorf("got warnings %q, want %q", table.warnings, c.warning)
	}
}

const twoCommands = `{"results":[{"command":"ls","mean":2,"times":[1,3]},{"command":"ls -l","mean":5,"times":[4,5,6]}]}`

var jsonCases = []formatCase{
	{name: "numbers", content: "[1.234,\n2e3,null,\nNaN,-Infinity,\"4\"]", values: []float64{1.234, 2000, 4}, lines: []int{1, 2, 3}, skipped: []int{2, 3, 3}},
	{name: "nested", content: `[{"a":{"b":1},"c":5},{"c":6,"a":{"\u0062":2}}]`, column: "A.b", values: []float64{1, 2}},
	{name: "late key", content: `[{"a":"x"},{"b":2},7]`, values: []float64{2}, skipped: []int{1, 1}},
	{name: "arrays", content: `[["t","x"],[1,2],[3,4]]`, column: "x", values: []float64{2, 4}},
	{name: "columns", content: `{"unit":"s","t":[1,2,3],"x":[4,5]}`, column: "x", values: []float64{4, 5}, skipped: []int{1}},
	{name: "pandas columns", content: `{"t":{"0":1,"1":2},"x":{"0":4,"1":5}}`, column: "x", values: []float64{4, 5}},
	{name: "pandas split", content: `{"columns":["t","x"],"index":[0,1],"data":[[1,4],[2,5]]}`, column: "x", values: []float64{4, 5}},
	{name: "wrapped", content: `{"n":2,"result":{"rows":[{"x":1},{"x":2}]}}`, values: []float64{1, 2}},
	{name: "one record", content: `{"runs":[{"name":"a","wait":[1,2,3],"size":[4,5,6]}]}`, column: "size", values: []float64{4, 5, 6}},
	{name: "one record with a pair", content: `[{"x":1,"range":[0,2]}]`, column: "x", values: []float64{1}},
	{name: "hyperfine", content: `{"results":[{"command":"a","mean":2,"times":[1,3],"exit_codes":[0,0]}]}`, column: "times", values: []float64{1, 3}},
	{name: "hyperfine failure", content: `{"results":[{"command":"a","times":[1,3],"exit_codes":[0,1]}]}`, column: "times", values: []float64{1, 3}, warning: "runs that failed"},
	{name: "two commands", content: twoCommands, column: "times", refusal: `1 ("times of ls"), 2 ("times of ls -l")`},
	{name: "one of two commands", content: twoCommands, column: "ls -l", values: []float64{4, 5, 6}},
	{name: "means of two commands", content: twoCommands, column: "mean", values: []float64{2, 5}},
	{name: "a list in each record", content: `[{"n":"a","wait":[1,2]},{"n":"b","wait":[3,4]}]`, column: "wait", refusal: `1 ("wait of a"), 2 ("wait of b")`},
	{name: "one record's list", content: `[{"n":"a","wait":[1,2]},{"n":"b","wait":[3,4]}]`, column: "wait of b", values: []float64{3, 4}},
	{name: "two lists", content: `{"a":[{"x":1}],"b":[{"x":2}]}`, refusal: "several lists"},
	{name: "lines", content: "starting\n{\"x\":1}\n{\"x\":null}\n{\"x\":\n{\"x\":2}\n\n# note\ncurl: (28) timeout\n{\"x\":3}\n{\"x", values: []float64{1, 2, 3}, lines: []int{2, 5, 9}, skipped: []int{1, 3, 4, 8, 10}},
	{name: "UTF-16", content: "\xff\xfe[\x001\x00,\x00\r\x00\n\x002\x00]\x00", values: []float64{1, 2}, lines: []int{1, 2}},
	{name: "comma in a string", content: `["2,5",1.234]`, values: []float64{2.5, 1.234}},
	{name: "ambiguous string", content: `["1,234","2,345"]`, refusal: "ambiguous"},
	{name: "true numbers", content: `[1.234,2.5]`, options: Options{Decimal: "comma"}, values: []float64{1.234, 2.5}},
	{name: "cut short", content: "[\n{\"x\":1},\n{\"x\":2},\n{\"x\"", refusal: "f:4: the JSON is broken"},
	{name: "cut line", content: "[1,2,3", refusal: "the file ends"},
	{name: "deep", content: strings.Repeat("[", 500), refusal: "nested"},
	{name: "empty", content: "[]", refusal: "no data"},
	{name: "text with brackets", content: "[a] 1.5\n[b] 2.5\n", values: []float64{1.5, 2.5}},
	{name: "text under JSON", content: "{\"v\":1}\nrate\n10.5\n11.5\n12.5\n13.5\n", values: []float64{10.5, 11.5, 12.5, 13.5}},
}

func TestJSON(t *testing.T) {
	for _, c := range jsonCases {
		t.Run(c.name, c.run)
	}
}

func TestJSONHeaderAsData(t *testing.T) {
	table, err := Read("f", []byte(`[["a","b"],["b","c"]]`), Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := table.Headless().Select(Column{Type: Text})
	if err != nil || !slices.Equal(s.Texts[0], []string{"a", "b"}) {
		t.Errorf("got %v, %v", s, err)
	}
}

// FuzzJSON holds the scanner to encoding/json, and the reader to finite values
// on lines that exist.
func FuzzJSON(f *testing.F) {
	for _, c := range slices.Concat(jsonCases, iperf3Cases) {
		f.Add(c.content)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := cursor{text: text}
		c.skip()
		if json.Valid([]byte(text)) && (c.fault != "" || c.peek() != 0) && !strings.Contains(c.fault, "nested") {
			t.Fatalf("valid JSON is refused: %s", c.complaint())
		}
		table := &Table{}
		if isJSON, err := table.readJSON(text); !isJSON || err != nil {
			return
		}
		for i := range min(table.width, 3) {
			s, err := table.Select(Column{Index: i})
			if err != nil {
				continue
			}
			for j, x := range s.Numbers[0] {
				if line := s.Lines[j]; math.IsNaN(x) || math.IsInf(x, 0) || line < 1 || line > 1+strings.Count(text, "\n") {
					t.Fatalf("got %v on line %d", x, line)
				}
			}
		}
	})
}

func BenchmarkJSON(b *testing.B) {
	data := []byte("[" + strings.Repeat("12.3456,", 100_000) + "1]")
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		table, err := Read("f", data, Options{})
		if err == nil {
			_, err = table.Numbers("")
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
