package revision

import (
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestAPlanThatLeavesDataOutAgreesWithEveryRevisionOfIt(t *testing.T) {
	source, plain := &pb.Source{Text: "points: {file: p.csv}"}, &pb.Plan{Fingerprint: map[string]string{"core": "def"}}
	released, corrected := Of(&pb.Plan{}, source), Of(&pb.Plan{Fingerprint: map[string]string{"core": "def", "data@1": "abc"}}, source)
	if how := corrected.Outdates(plain, source) + Of(plain, source).Differs(released) + released.Differs(Of(plain, source)); how != "" {
		t.Errorf("a plain plan has %s", how)
	}
	if corrected.Differs(released) == "" || released.Differs(corrected) == "" {
		t.Error("a plan that states the correction agrees with the first release")
	}
}

func TestACorrectionToDataOutdatesOnlyTheStudiesThatNameADataFile(t *testing.T) {
	build, released := Parse(map[string]string{"data@1": "abc"}), &pb.Plan{Kind: "formula"}
	for text, want := range map[string]bool{
		"points: {file: p.csv}":                    true,
		`{"points": {"file" : "p.csv"}}`:           true,
		"model: {run: [./sim], files: [sim]}":      false,
		"params: {profile: 2}\nmodel: {module: m}": false,
	} {
		if got := build.Outdates(released, &pb.Source{Text: text}); (got != "") != want {
			t.Errorf("%s: got %q", text, got)
		}
	}
}
