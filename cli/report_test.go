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

func TestFitWritesAPage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fit.html")
	args := []string{"fit", "../examples/paper-samples.csv", "--column", "rate", "--dist", "weibull", "-o"}
	start(t, append(args, path)...).exits(exitDone)
	wantWords(t, readFile(t, path), "To paste into a study", "weibull", "<svg", "Runs test")
	start(t, append(args, path+".parquet")...).exits(exitRefused, ".json, .csv or .html")
}
