package revision

import (
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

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
