package lines

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func readAs(format Format, text string) string {
	answer, err := format.Read([]byte(text))
	if err != nil {
		return "error: " + err.Error()
	}
	names, values, _ := keysOf(answer)
	return fmt.Sprintf("%q %v", names, values)
}

func TestFormatsGiveTheNumbersAsProgramsWriteThem(t *testing.T) {
	for format, texts := range map[Format][]string{
		JSON: {"{\n  \"a\": 0.0015,\n  \"b\": -2\n}\n", "log\n{\"a\": 9}\n{\"a\": 1.5e-3, \"b\": -2, \"c\": \"x\"}\ndone", "\ufeff{\"a\": 0.0015, \"b\": -2}\r\n"},
		Pairs: {
			"Started at 12:30\na = 9\nmode = fast\n a=1.5D-3 ! Fortran\r\nb:-2.\n# c = 1\nday: 2024-01-05\ntook: 3 s\n",
			"\"a\": +.0015,\nb = -0.2+001;\n\x1a",
		},
		CSV: {
			"a,b,c\n1,2,x\n0.0015,-2,y", "\ufeffa;b\r\n0,0015;-2\r\n\r\n", "a\tb\tnote\n1.5D-3\t-2\tx, y\n", "a,\tb\n0.0015,\t-2\n",
			"A title\n  \"a\" , \"b\" ,\"c\"\n  .15E-2 , \"-2\" , \"one, \"\"two\"\"\n3,4\"\n", "sep=;\na;b\n0.0015;-2", "# a,b\n0.0015,-2\n",
			"Report,\n,\na,b\n0.0015,-2", ",a,b\n7,0.0015,-2\n", "a,b\n0.0015,-2,\n", "a,b,\n0.0015,-2\n", "a,b,note\r0.0015,-2,x;3;4\r", "a,b,c\n0.0015,-2,\n# end\n",
			"\xff\xfea\x00,\x00b\x00\n\x00.\x000\x000\x001\x005\x00,\x00-\x002\x00",
		},
	} {
		for _, text := range texts {
			if got := readAs(format, text); got != `["a" "b"] [0.0015 -2]` {
				t.Errorf("%s %q gave %s", format, text, got)
			}
		}
	}
}

func TestFormatsAtTheirEdges(t *testing.T) {
	for _, c := range []struct {
		format     Format
		text, want string
	}{
		{Pairs, "p95:30\nmean wait = ****\nn = NA", `["p95" "mean wait" "n"] [30 NaN NaN]`},
		{Pairs, "wait = 3 ms", "its last line is: wait = 3 ms"},
		{JSON, "{\"rows\": [\n  {\"a\": 1}\n", "no JSON object"},
		{CSV, "x\n1\n2\n", `["x"] [2]`},
		{CSV, " \n", "empty"},
		{CSV, "a,b\n", "a row of values"},
		{CSV, "1,2\n3,4\n", "needs a header"},
		{CSV, "a,b\n1,2\n3", "last row has 1"},
		{CSV, "a,b\n1,2\n3,4,5", "needs a header"},
		{CSV, "a,b\n1,2\n,\n", "no number"},
		{CSV, "a,b\n1,\"2", "never closed"},
		{CSV, "a,a\n1,2", "two columns"},
		{CSV, "a,b\n\"1,234\",2", "thousands"},
		{CSV, "a;b\n1.234,5;2", "thousands"},
		{CSV, "a;b\n1,234;2", `["a" "b"] [1.234 2]`},
		{CSV, strings.Repeat("a,", 2*maxMetrics), "columns"},
	} {
		if got := readAs(c.format, c.text); !strings.Contains(got, c.want) {
			t.Errorf("%s %.40q gave %s, want %s", c.format, c.text, got, c.want)
		}
	}
}

func TestAnyTextGivesAnAnswerOrAReason(t *testing.T) {
	const alphabet = "ab1.,;\t\"\n #=:-d{}"
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		text := make([]byte, rng.IntN(14))
		for i := range text {
			text[i] = alphabet[rng.IntN(len(alphabet))]
		}
		for _, format := range []Format{Pairs, CSV} {
			if answer, err := format.Read(text); (len(answer) == 0) == (err == nil) {
				t.Fatalf("%s %q gave %v, %v", format, text, answer, err)
			}
		}
	}
}
