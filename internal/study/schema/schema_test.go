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

func corpus() []string {
	return strings.Split(string(must(os.ReadFile("testdata/corpus.yaml"))), "---\n")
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
	validate, studies := validator(t), corpus()
	for _, path := range shipped(t, "examples/*.yaml", "examples/*/*.yaml", "internal/cluster/fingerprint/canaries/*.yaml", "bench/*.yaml") {
		studies = append(studies, string(must(os.ReadFile(path))))
	}
	for _, kind := range engine.Kinds() {
		studies = append(studies, kind.Starter)
	}
	for _, text := range studies {
		if err := validate(text); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
}

func TestTyposAndWrongShapesDoNotValidate(t *testing.T) {
	validate, whole := validator(t), corpus()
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
		{`[simulate, "{seed}"]`, "simulate"},
	} {
		tried := false
		for _, text := range whole {
			if changed := strings.Replace(text, c.right, c.wrong, 1); changed != text {
				if tried = true; validate(changed) == nil {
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
func walk(value any, visit func(shape)) {
	switch v := value.(type) {
	case shape:
		visit(v)
		for _, child := range v {
			walk(child, visit)
		}
	case []shape:
		for _, child := range v {
			walk(child, visit)
		}
	}
}

func TestEveryKeyIsDescribed(t *testing.T) {
	walk(Document(), func(s shape) {
		properties, _ := s["properties"].(shape)
		for key, property := range properties {
			if text, _ := property.(shape)["description"].(string); text == "" {
				t.Errorf("%s has no description", key)
			}
		}
	})
}
