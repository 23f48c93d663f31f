package cli

import (
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
)

func TestTablesFitTheScreenAndLoseNoWord(t *testing.T) {
	columns := []column{{"id", false}, {"study", false}, {"replications of every point", true}, {"", false}}
	rows := [][]string{
		{"0123456789abcdef0123456789ab", "待ち行列 with a long name", "12", "no connected worker may run it"},
		{"b", "tills", "3400", ""},
	}
	for screen := 30; screen < 140; screen++ {
		var out strings.Builder
		if err := printTable(&out, screen, columns, rows); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if runewidth.StringWidth(line) > screen {
				t.Fatalf("%q is wider than %d", line, screen)
			}
		}
		for _, cells := range rows {
			wantWords(t, out.String(), strings.Fields(strings.Join(cells, " "))...)
		}
	}
}
