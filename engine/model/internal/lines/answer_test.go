package lines

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

var answers = map[string]string{
	`{}`: "[] []",
	` { "b" : -1.5e2 , "a":true,"c":false,"d":null } `: "[b a c d] [-150 1 0 NaN]",
	`{"a":NaN,"b":Infinity,"c":-Infinity,"d":1e999}`:   "[a b c d] [NaN +Inf -Inf +Inf]",
	`{"a":-nan,"b":inf}`:                               "[a b] [NaN +Inf]",
	`{"s":"}\"","l":[1,[NaN],{}],"o":{"x":1},"n":2}`:   "[n] [2]",
	`{"\u00e9":1,"é":2,"":3}`:                          "[é] [2]",
	`{'a': 1}`:                                         "",
	`{"a":1} done`:                                     "",
	`{"a":1,}`:                                         "",
	`{"a":01}`:                                         "",
	`{"a":1.}`:                                         "",
	`{"a":"\q"}`:                                       "",
	`{"a":[1}`:                                         "",
	`[{"a":1}]`:                                        "",
	`{"a":` + strings.Repeat("[", 2*maxDepth):          "",
}

func TestParseAnswer(t *testing.T) {
	for line, want := range answers {
		got := ""
		if fields, ok := parseAnswer(nil, []byte(line)); ok {
			names, values, _ := keysOf(fields)
			got = fmt.Sprint(names, values)
		}
		if got != want {
			t.Errorf("%.60s gave %q, want %q", line, got, want)
		}
	}
}

// FuzzParseAnswer holds the parser to encoding/json, but for what is not finite.
func FuzzParseAnswer(f *testing.F) {
	for line := range answers {
		f.Add([]byte(line))
	}
	notFinite := regexp.MustCompile(`(?i)nan|inf`)
	f.Fuzz(func(t *testing.T, line []byte) {
		fields, ok := parseAnswer(nil, line)
		var want map[string]json.RawMessage
		valid := json.Unmarshal(line, &want) == nil && want != nil
		if ok && !valid && !notFinite.Match(line) || valid && !ok && len(line) < maxDepth {
			t.Fatalf("accepted: %t, but valid: %t", ok, valid)
		}
		if !ok || !valid {
			return
		}
		got := map[string]float64{}
		for _, f := range fields {
			got[string(f.key)] = f.value
		}
		for key, raw := range want {
			x, found := got[key]
			number, err := strconv.ParseFloat(string(raw), 64)
			if !found || len(got) != len(want) || err == nil && math.Float64bits(x) != math.Float64bits(number) {
				t.Fatalf("%q is %s, but got %v", key, raw, got)
			}
		}
	})
}

func TestScanFindsTheLastAnswerHoweverItIsCut(t *testing.T) {
	for text, want := range map[string]string{
		"\ufeff{\"a\":1}\r\nlog {\"a\":2}\n{'a': 3}\n\n": "[a] [1]",
		"{\"a\":1}\nlog\n  {\"bb\":2,\"c\":3}":           "[bb c] [2 3]",
	} {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			var last lastAnswer
			newOutput().scan(r, &last)
			if names, values, _ := keysOf(last.fields); fmt.Sprint(names, values) != want {
				t.Errorf("%q gave %v %v", text, names, values)
			}
		}
	}
}

func TestOnlyAnAnswerCanBeTooLong(t *testing.T) {
	long := strings.Repeat("x", maxLine+1)
	for start, want := range map[string]bool{"log ": false, `{"a":"`: true} {
		var last lastAnswer
		newOutput().scan(io.MultiReader(strings.NewReader("{}\n"+start), strings.NewReader(long)), &last)
		if last.long != want {
			t.Errorf("a line that starts %s: too long is %t", start, last.long)
		}
	}
}

func TestTheTailIsShortAndPrintable(t *testing.T) {
	o := newOutput()
	for i := range 10_000 {
		_, _ = fmt.Fprintf(o, "line %d \x1b[2J\xff\r\n", i)
	}
	text := o.explain(io.EOF).Error()
	if !strings.HasSuffix(text, "line 9999 \ufffd[2J\ufffd") || strings.Count(text, "line") != tailLines || len(o.tail) > tailBytes {
		t.Errorf("got %q", text)
	}
}
