package cli

import (
	"path/filepath"
	"testing"
)

func TestReportRendersWhatRunWould(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	start(t, "run", "../examples/paper-network.yaml", "--replications", "500",
		"-o", in("r.json"), "-o", in("run.html"), "-o", in("run.csv")).exits(exitDone)
	start(t, "report", in("r.json"), "-o", in("report.html"), "-o", in("report.csv")).exits(exitDone)
	for _, extension := range []string{".html", ".csv"} {
		if readFile(t, in("run"+extension)) != readFile(t, in("report"+extension)) {
			t.Errorf("run and report wrote different %s files", extension)
		}
	}
	start(t, "report", in("r.json"), "-o", in("r.json")).exits(exitRefused, "overwrite")
	start(t, "report", in("r.json"), "--samples", in("s.csv")).exits(exitRefused, "no samples")
	start(t, "report", in("run.csv")).exits(exitRefused, "run.csv", "not a result")
	start(t, "report", in("absent.json")).exits(exitRefused, "cannot read")
}

func TestReportRendersEstimatesAndWindowsFromTheJSON(t *testing.T) {
	study := writeStudy(t, `model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.3, service_rate: 1, warmup: auto, percentiles: [90]}
precision: {metrics: [response.each.p90], relative: 10%}
`)
	in := func(name string) string { return filepath.Join(filepath.Dir(study), name) }
	ran := start(t, "run", study, "-o", in("r.json"), "-o", in("run.html"), "-o", in("run.csv")).exits(exitDone)
	read := start(t, "report", in("r.json"), "-o", in("report.html"), "-o", in("report.csv")).exits(exitDone)
	if ran.stdout.String() != read.stdout.String() {
		t.Errorf("run printed\n%s\nand report\n%s", ran.stdout.String(), read.stdout.String())
	}
	for _, extension := range []string{".html", ".csv"} {
		if readFile(t, in("run"+extension)) != readFile(t, in("report"+extension)) {
			t.Errorf("run and report wrote different %s files", extension)
		}
	}
	wantWords(t, readFile(t, in("report.html")), "Histogram of response.each", "How the warm-up was chosen")
}

func TestFitWritesAPage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fit.html")
	args := []string{"fit", "../examples/paper-samples.csv", "--column", "rate", "--dist", "weibull", "-o"}
	start(t, append(args, path)...).exits(exitDone)
	wantWords(t, readFile(t, path), "To paste into a study", "weibull", "<svg", "Runs test")
	start(t, append(args, path+".parquet")...).exits(exitRefused, ".json, .csv or .html")
}
