package schema

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

const moduleRoot = "../../.."

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// asJSON gives value as a validator would read it from a file.
func asJSON(value any) any {
	return must(jsonschema.UnmarshalJSON(bytes.NewReader(must(json.Marshal(value)))))
}

// validator compiles the schema, which checks it against draft-07 too.
func validator(t *testing.T) func(text string) error {
	t.Helper()
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("study.json", asJSON(Document())); err != nil {
		t.Fatal(err)
	}
	compiled := must(compiler.Compile("study.json"))
	return func(text string) error {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		return compiled.Validate(asJSON(value))
	}
}

// corpus gives this package's studies, and those that kinds keep in their own folders.
func corpus(t *testing.T) (studies []sample) {
	t.Helper()
	for _, path := range shipped(t, "internal/study/schema/testdata/corpus.yaml", "engine/model/*/testdata/corpus.yaml") {
		for text := range strings.SplitSeq(string(must(os.ReadFile(path))), "---\n") {
			studies = append(studies, sample{filepath.Dir(path), text})
		}
	}
	return studies
}

// A sample is a study, and the folder that has its files.
type sample struct{ dir, text string }

// samples adds the matching files, and each kind's starter and canary, to the corpus.
func samples(t *testing.T, patterns ...string) []sample {
	t.Helper()
	studies := corpus(t)
	for _, path := range shipped(t, patterns...) {
		studies = append(studies, sample{filepath.Dir(path), string(must(os.ReadFile(path)))})
	}
	for _, kind := range engine.Kinds() {
		studies = append(studies, sample{"testdata", kind.Starter})
		if kind.Canary != "" {
			studies = append(studies, sample{"testdata", kind.Canary})
		}
	}
	return studies
}

func shipped(t *testing.T, patterns ...string) (paths []string) {
	t.Helper()
	for _, pattern := range patterns {
		found := must(filepath.Glob(filepath.Join(moduleRoot, pattern)))
		if len(found) == 0 {
			t.Fatalf("no study matches %s", pattern)
		}
		paths = append(paths, found...)
	}
	return paths
}

func TestEveryShippedStudyValidates(t *testing.T) {
	validate := validator(t)
	for _, s := range samples(t, "examples/*.yaml", "examples/*/*.yaml", "internal/study/canaries/*.yaml", "bench/*.yaml") {
		if err := validate(s.text); err != nil {
			t.Errorf("%v in\n%s", err, s.text)
		}
	}
}

func TestTyposAndWrongShapesDoNotValidate(t *testing.T) {
	validate, whole := validator(t), corpus(t)
	for _, c := range []struct{ right, wrong string }{
		{"best:", "bets:"},
		{"best: {minimize: y}", "replications: 5"},
		{"minimize: y", "minimize: [y]"},
		{"step: 1", "stpe: 1"},
		{"latin: 2, ", ""},
		{"latin: 2", "file: values.csv"},
		{"[0, 9]", "[0, 9, 10]"},
		{"rule: student", "rule: studnet"},
		{"params: {a: 1, b: 1}", "params: [a, b]"},
		{"kind: formula, ", ""},
		{"outputs: {y: a + b}", "output: {y: a + b}"},
		{"model: {kind: own, size: 3}", "name: empty"},
		{"Independent", "Independant"},
		{"SD: 2 * 3", "SD: [2]"},
		{"SD: 2 * 3", "Sigma: 2"},
		{"dist: uniform", "dist: unifrom"},
		{"dist: uniform, ", ""},
		{"min: 0, max: 1", "min: 0"},
		{"rate: 1", "rate: 1, mean: 1"},
		{"poisson, mean: 1", "poisson, mean: 1, low: 1"},
		{"{service: 1}", "{service: 1, server: 2}"},
		{"{service: 1}", "{service: 1, next: [a]}"},
		{"{gold: 1}", "{gold: {dist: normal}}"},
		{"shortest:", "shortets:"},
		{"to: b, size", "size"},
		{"link: [a, b]", "link: a"},
		{"rate: -x", "rat: -x"},
		{`[simulate, "{seed}", "{lag}"]`, "simulate"},
	} {
		tried := false
		for _, s := range whole {
			if changed := strings.Replace(s.text, c.right, c.wrong, 1); changed != s.text {
				tried = true
				if validate(changed) == nil {
					t.Errorf("%q is accepted in place of %q", c.wrong, c.right)
				}
			}
		}
		if !tried {
			t.Errorf("the corpus has no %q", c.right)
		}
	}
}

// walk visits every map in a schema.
func walk(value any, visit func(shape.Shape)) {
	switch v := value.(type) {
	case shape.Shape:
		visit(v)
		for _, child := range v {
			walk(child, visit)
		}
	case []shape.Shape:
		for _, child := range v {
			walk(child, visit)
		}
	}
}

func TestEveryKeyIsDescribed(t *testing.T) {
	walk(Document(), func(s shape.Shape) {
		properties, _ := s["properties"].(shape.Shape)
		for key, property := range properties {
			if text, _ := property.(shape.Shape)["description"].(string); text == "" {
				t.Errorf("%s has no description", key)
			}
		}
	})
}
