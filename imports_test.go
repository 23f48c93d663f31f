package croupier_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/croupier-sim/croupier/"

// layers says what the packages under each folder may import of this module,
// beside each other and the leaves. The longest folder that matches decides.
var layers = map[string][]string{
	"proto":                        {},
	"internal/text":                {},
	"internal/atomicfile":          {},
	"internal/memory":              {},
	"internal/revision":            {},
	"internal/version":             {},
	"internal/numeric":             {},
	"internal/numeric/fit":         {"internal/numeric", "engine/random"},
	"engine/random":                {"internal/numeric/vec", "internal/numeric/special"},
	"internal/input":               {"internal/numeric", "engine/random"},
	"engine":                       {"internal/numeric", "internal/input", "engine/random"},
	"engine/model":                 {"internal/numeric", "internal/input", "engine/random", "engine"},
	"internal/study":               {"internal/numeric", "internal/input", "engine/random", "engine"},
	"internal/result":              {"internal/numeric"},
	"internal/report":              {"internal/numeric", "internal/result"},
	"internal/report/fitreport":    {"internal/numeric", "internal/result", "internal/report", "internal/input/datafile"},
	"internal/cluster":             {},
	"internal/cluster/fingerprint": {"internal/cluster", "internal/study", "internal/input/limit", "internal/numeric/stats", "engine"},
	"internal/web":                 {"internal/result", "internal/report", "internal/cluster"},
	"coordinator":                  {"internal/numeric", "internal/result", "internal/cluster", "internal/input/limit"},
	"worker":                       {"engine", "engine/model", "internal/study", "internal/cluster"},
	"internal/local":               {"coordinator", "worker", "internal/study", "internal/cluster"},
}

var leaves = []string{"proto", "internal/text", "internal/atomicfile", "internal/version", "internal/revision", "internal/memory"}

func under(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// layerOf returns the longest folder of layers that holds a package, or "".
func layerOf(path string) (layer string) {
	for folder := range layers {
		if under(path, folder) && len(folder) > len(layer) {
			layer = folder
		}
	}
	return layer
}

func mayImport(from, to string) bool {
	layer := layerOf(from)
	if layerOf(to) == layer {
		return true
	}
	return slices.ContainsFunc(slices.Concat(layers[layer], leaves), func(folder string) bool {
		if folder == "engine" { // The engine alone, and none of its models.
			return to == folder
		}
		return under(to, folder)
	}) || under(to, layer) && layer != "engine"
}

// list returns the lines that go list prints, without the module's prefix.
func list(t *testing.T, args ...string) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatalf("go list %v: %v", args, err)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(out), module, "./")), "\n")
}

func TestImportsFollowTheWayOfTheData(t *testing.T) {
	for _, line := range list(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./internal/...", "./engine/...", "./coordinator/...", "./worker/...", "./proto/...") {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], "./")
		if layerOf(from) == "" {
			t.Errorf("%s is in no layer; add it to one, and to docs/contributing/architecture.md", from)
			continue
		}
		for _, path := range paths[1:] {
			if to, ours := strings.CutPrefix(path, "./"); ours && !mayImport(from, to) {
				t.Errorf("%s imports %s, against the direction of docs/contributing/architecture.md", from, to)
			}
		}
	}
}

func TestTheLayersForbidWhatTheyShould(t *testing.T) {
	for from, to := range map[string]string{
		"internal/study": "engine/model/formula", "engine": "engine/model", "coordinator": "internal/report",
		"internal/numeric/stats": "internal/input/spec", "internal/result": "engine", "internal/cluster/client": "internal/study",
	} {
		if mayImport(from, to) {
			t.Errorf("%s may import %s", from, to)
		}
	}
}

func TestTheCoordinatorLinksNoModelPlotOrSpreadsheet(t *testing.T) {
	for _, path := range list(t, "-deps", "./coordinator") {
		for _, part := range []string{"./engine/model", "/plot", "parquet", "excelize", "wazero"} {
			if strings.Contains(path, part) {
				t.Errorf("the coordinator links %s", path)
			}
		}
	}
}
