package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestSupplyStandsForAFileOfTheStudy(t *testing.T) {
	const text = "model: {kind: formula, inputs: {x: {dist: empirical, file: data/x.csv, column: x}}, outputs: {y: x}}\nreplications: 20\n"
	study := writeStudy(t, text)
	data := writeFile(t, filepath.Join(t.TempDir(), "other.csv"), "x\n"+strings.Repeat("1234\n", 30))
	supply := "--supply=data/x.csv=" + data

	wantWords(t, start(t, "run", study, supply).exits(exitDone).stdout.String(), "1234")
	start(t, "run", study, supply, supply).exits(exitRefused, "has been read already")
	start(t, "run", study, supply, "--samples", data).exits(exitRefused, "would overwrite the input file")
	start(t, "run", study, "--supply", data).exits(exitRefused, "NAME=PATH")
	start(t, "run", study, "--supply=../x.csv="+data).exits(exitRefused, "inside the study's folder")
	start(t, "run", study, supply+".absent").exits(exitRefused, "cannot read")
}

func TestProgressAsJSON(t *testing.T) {
	study := writeStudy(t, "model: {kind: formula, inputs: {x: {dist: normal, mean: 0, sd: 1}}, outputs: {y: x}}\nreplications: 20\n")
	lines := strings.Split(strings.TrimSpace(start(t, "run", study, "--progress", "json").exits(exitDone).stderr.String()), "\n")
	last := decode[map[string]statusView](t, lines[len(lines)-1])["status"]
	if last.State != "done" || last.Replications != 20 {
		t.Errorf("the last status is %+v, want done after 20 replications", last)
	}
}
