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

func TestASweepShowsAMeasureBeforeTheKindsOwnMetrics(t *testing.T) {
	study := writeStudy(t, `
sweep: {c: [2, 3]}
model: {kind: queueing, kendall: "M/M/${c}", arrival_rate: 1, service_rate: 1, horizon: 50, measures: {prompt: wait == 0}}
replications: 4`)
	out := start(t, "run", study).exits(exitDone).stdout.String()
	if measure := strings.Index(out, "prompt"); measure < 0 || measure > strings.Index(out, "wait") {
		t.Errorf("the measure does not lead in\n%s", out)
	}
}
