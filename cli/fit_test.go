package cli

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/report/fitreport"
)

// measurements gives 200 lines, each the text of a seeded draw.
func measurements(draw func(*rand.Rand) string) string {
	var text strings.Builder
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		text.WriteString(draw(r) + "\n")
	}
	return text.String()
}

func skewed(r *rand.Rand) string { return fmt.Sprint(10 * math.Pow(r.ExpFloat64(), 0.4)) }

// runPasted runs the last line of fit's table, and returns the draws' mean and least value.
func runPasted(t *testing.T, args ...string) (mean, least float64) {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(start(t, append([]string{"fit"}, args...)...).exits(exitDone).stdout.String()), "\n")
	study := writeStudy(t, "model:\n  kind: formula\n  inputs:\n    d: "+lines[len(lines)-1]+"\n  outputs: {x: d}\nreplications: 20000\n")
	x := start(t, "run", study, "--format", "json").exits(exitDone).answer().Points[0].Metrics["x"]
	return x.Mean, x.Min
}

func TestFitsLineRunsInAStudy(t *testing.T) {
	data := writeFile(t, filepath.Join(t.TempDir(), "d.txt"), measurements(func(r *rand.Rand) string { return fmt.Sprint(50 + 10*r.Float64()) }))
	counts := writeFile(t, filepath.Join(t.TempDir(), "n.txt"), measurements(func(r *rand.Rand) string { return fmt.Sprint(40 + r.IntN(31)) }))
	for _, family := range fit.Families() {
		file := data
		if family == "negative_binomial" {
			file = counts
		}
		if mean, _ := runPasted(t, file, "--dist", family); math.Abs(mean-55) > 1.5 {
			t.Errorf("%s has mean %v, want about 55", family, mean)
		}
	}
	if _, least := runPasted(t, writeFile(t, data, measurements(skewed)), "--dist", "normal"); least < 0 {
		t.Errorf("a normal fit to positive values drew %v", least)
	}
}

func TestFitsLineNamesTheFileWhenNothingFits(t *testing.T) {
	twoHumps := "id;rate, #1: \"é\"\n" + measurements(func(r *rand.Rand) string { return fmt.Sprintf("7;%d,%03d", 1+8*r.IntN(2), r.IntN(1000)) })
	data := writeFile(t, filepath.Join(t.TempDir(), "a, ${b}: #c.csv"), twoHumps)
	for _, column := range []string{"2", `rate, #1: "é"`} {
		if mean, least := runPasted(t, data, "--column", column, "--decimal", "comma"); math.Abs(mean-5.5) > 1 || least < 1 {
			t.Errorf("column %s drew a mean of %v, from %v up", column, mean, least)
		}
	}
}

func TestFitReportsSkippedRowsAndWritesFiles(t *testing.T) {
	dir := t.TempDir()
	data := writeFile(t, filepath.Join(dir, "d.csv"), "rate\n3\n5\n4\ntimed out\n"+measurements(skewed))
	asJSON, asCSV := filepath.Join(dir, "fit.json"), filepath.Join(dir, "fit.csv")
	printed := start(t, "fit", data, "--dist", "Weibull", "--format", "json", "-o", asJSON, "-o", asCSV).exits(exitDone, "skipped", "line 5").stdout.String()
	if got := decode[fitreport.Analysis](t, printed); got.N != 203 || got.Skipped != 1 || got.SkippedLines[0] != 5 || len(got.Fits) != 1 {
		t.Errorf("got %s", printed)
	}
	if readFile(t, asJSON) != printed {
		t.Error("the file differs from what was printed")
	}
	wantWords(t, readFile(t, asCSV), "dist,rate,shape", "\nweibull,,")
}

func TestFitRefuses(t *testing.T) {
	dir := t.TempDir()
	file := func(name, text string) string { return writeFile(t, filepath.Join(dir, name), text) }
	zeros := file("zeros.csv", "# a note\nrate\n4\n\n0\n5\n0\n6\n")
	for _, c := range []struct{ args, words []string }{
		{[]string{zeros, "--dist", "weibull"}, []string{"zeros.csv", "2 zeros", "line 5"}},
		{[]string{file("flat", "x\n2\n2\n2\n2\n2\n2\n")}, []string{"constant", "6 values", "line 2"}},
		{[]string{file("few", "1\n2\n")}, []string{"too few", "line 1"}},
		{[]string{file("empty", "")}, []string{"empty"}},
		{[]string{zeros, "--dist", "cauchy"}, []string{"weibull", "auto"}},
		{[]string{zeros, "--column", "speed"}, []string{"speed", "rate"}},
		{[]string{zeros, "--max-data-bytes", "9"}, []string{"9 bytes", "--max-data-bytes"}},
		{[]string{zeros, "--output", zeros}, []string{"overwrite"}},
		{[]string{dir}, []string{"folder"}},
		{[]string{filepath.Join(dir, "absent")}, []string{"cannot read", "absent"}},
	} {
		start(t, append([]string{"fit"}, c.args...)...).exits(exitRefused, c.words...)
	}
}

func TestFitReadsStandardInput(t *testing.T) {
	fitInput := func(args ...string) (string, error) {
		var out strings.Builder
		root := newRoot(&system{stdout: &out, stderr: io.Discard, getenv: func(string) string { return "" }})
		root.SetIn(strings.NewReader(measurements(skewed)))
		root.SetArgs(append([]string{"fit", "-", "--dist", "weibull"}, args...))
		err := root.ExecuteContext(t.Context())
		return out.String(), err
	}
	out, err := fitInput()
	if err != nil {
		t.Fatal(err)
	}
	wantWords(t, out, "standard input: 200 values")
	_, err = fitInput("--max-data-bytes", "100")
	wantWords(t, fmt.Sprint(err), "--max-data-bytes")
}

func TestFitIsInterruptedWhileItWaitsOnAPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = w.Close(), r.Close() })
	path := fmt.Sprintf("/dev/fd/%d", r.Fd())
	if _, err := os.Stat(path); err != nil {
		t.Skip("a pipe has no name on this system")
	}
	start(t, "fit", path).interrupt().exits(exitInterrupted)
}
