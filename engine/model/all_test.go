package model_test

import (
	"bytes"
	"context"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/study/schema"
)

// isOwnKey reports whether a file belongs to a kind whose models have this key, as an ode has events.
func isOwnKey(file, key string) bool {
	return slices.ContainsFunc(engine.Kinds(), func(kind engine.Kind) bool {
		if kind.Schema == nil || !strings.HasPrefix(file, "engine/model/"+kind.Name+"/") {
			return false
		}
		keys, _ := kind.Schema()
		properties, _ := keys["properties"].(shape.Shape)
		return properties[key] != nil
	})
}

func TestNoCodeOutsideItsFolderNamesAKind(t *testing.T) {
	const root = "../.."
	// In the last, "command" is the key by which hyperfine names a record.
	allowed := []string{"engine/model/all.go", "internal/result/released.go", "internal/result/resulttest/record.go", "internal/input/datafile/jsonlists.go"}
	files, kinds, atHome := token.NewFileSet(), engine.Kinds(), map[string]bool{}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		name := strings.TrimPrefix(filepath.ToSlash(path), root+"/")
		product := strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, "test/")
		if err != nil || !product || slices.Contains(allowed, name) {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for n := range ast.Preorder(file) {
			literal, ok := n.(*ast.BasicLit)
			if !ok {
				continue
			}
			text := strings.Trim(literal.Value, "\"`")
			for _, kind := range kinds {
				folder := "engine/model/" + kind.Name + "/"
				switch {
				case text != kind.Name && !strings.Contains(text+"/", "/"+folder):
				case strings.HasPrefix(name, folder):
					atHome[kind.Name] = true
				case text == kind.Name && isOwnKey(name, text):
				default:
					t.Errorf("%s names the kind %s; put what it needs on engine.Kind", files.Position(n.Pos()), kind.Name)
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, kind := range kinds {
		if !atHome[kind.Name] && kind.Name != orchardKind.Name {
			t.Errorf("the search did not find the kind %s in its own folder", kind.Name)
		}
	}
}

// An orchard has two trees. The pear's fruit has never been weighed.
type orchard struct{}

func (orchard) Describe() engine.Description {
	return engine.Description{Metrics: []engine.Metric{
		{Name: "crop", Headline: true}, {Name: "pear.ripe"}, {Name: "pear.weight"}, {Name: "plum.ripe"}, {Name: "plum.weight"},
	}}
}

func (o orchard) NewKernel(random.Streams) engine.Kernel { return o }

func (orchard) Width() int { return 1 }

func (orchard) Run(_ context.Context, first uint64, out [][]float64) error {
	for m, value := range []float64{float64(first), 0.25, math.NaN(), 0.75, 40} {
		out[m][0] = value
	}
	return nil
}

var orchardKind = engine.Kind{
	Name:  "orchard",
	Build: func(*spec.Node, *spec.Scope) (engine.Model, error) { return orchard{}, nil },
	Schema: func() (keys, definitions shape.Shape) {
		return shape.Model("", shape.Key("soil", shape.Ref("soil"), "What the trees grow in.")), shape.Shape{"soil": shape.Keyword("clay", "loam")}
	},
	Guide: engine.Guide{Missing: "wait for the autumn", Groups: []engine.Group{{
		Name: "tree", Key: "ripe", Greatest: "pick first", Missing: "nothing fell from {members}",
		Measures: []engine.Measure{{Name: "ripe"}, {Name: "weight"}},
		Chart:    &engine.Chart{Section: "Trees", Title: "Ripeness", Bar: "the share that is ripe", Axis: "ripe"},
	}}},
}

func init() { engine.Register(orchardKind) }

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%.3000s", want, text)
		}
	}
}

func TestANewKindIsInTheSchema(t *testing.T) {
	text, err := json.Marshal(schema.Document())
	if err != nil {
		t.Fatal(err)
	}
	contains(t, string(text), `"$ref":"#/definitions/kind.orchard"`, "What the trees grow in.", `"enum":["clay","loam"]`)
}

// saved runs a study, and returns its result's JSON.
func saved(t *testing.T, study string) []byte {
	t.Helper()
	ran, err := croupier.RunText(t.Context(), "replications: 10\nmodel: "+study, nil, croupier.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return ran.JSON
}

func render(t *testing.T, saved []byte, format string) string {
	t.Helper()
	r, err := result.Read("result.json", bytes.NewReader(saved))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := report.Write(&out, format, r, report.Options{}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestANewKindsGroupsAndAdviceReachItsReports(t *testing.T) {
	text := saved(t, "{kind: orchard}")
	contains(t, string(text), "leave out; wait for the autumn")
	contains(t, render(t, text, "html"), "Ripeness", "Each bar is the share that is ripe")
	table := render(t, text, "table")
	contains(t, table, "\ncrop ", "missing: nothing fell from pear")
	_, trees, _ := strings.Cut(table, "\ntree ")
	rows := strings.Split(trees+"\n\n", "\n")
	if !strings.HasPrefix(rows[1], "plum ") || !strings.HasSuffix(rows[1], "← pick first") || !strings.HasPrefix(rows[2], "pear ") || strings.Contains(table, "plum.ripe") {
		t.Errorf("want a row for each tree, the ripest first:\n%s", table)
	}
}

func TestAResultWithNoGroupsIsShownAsItWasReleased(t *testing.T) {
	for study, want := range map[string]string{
		"{kind: queueing, kendall: M/M/1, arrival_rate: 1, service_rate: 2, horizon: 50}":                      "Load on each station",
		"{kind: states, start: a, horizon: 9, states: {a: {duration: 1, next: b}, b: {duration: 2, next: a}}}": "Time in each state",
	} {
		whole := saved(t, study)
		stripped := bytes.Replace(whole, []byte(`"groups":`), []byte(`"unknown":`), 1)
		if bytes.Equal(whole, stripped) {
			t.Fatalf("%s gives no groups", study)
		}
		contains(t, render(t, stripped, "html"), want)
		got := render(t, stripped, "table")
		if strings.Contains(study, "states") {
			// The first release gathered no state's metrics into a row.
			contains(t, got, "\na.share ", "\nb.visits ")
		} else if want := render(t, whole, "table"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
