package schema

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/croupier-sim/croupier"
	_ "github.com/croupier-sim/croupier/engine/model"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study"
)

const ownKind = "own"

func init() {
	croupier.Register(croupier.Kind{Name: ownKind, Keys: []string{"size"}, Build: func(s *croupier.Settings) (croupier.Model, error) {
		s.Headline("y")
		return func(context.Context, *croupier.Replication) error { return nil }, nil
	}})
}

// setOf names a set of words, whatever their order.
func setOf(sort string, words []string) string {
	return fmt.Sprint(sort, " ", slices.Compact(slices.Sorted(slices.Values(words))))
}

// A record holds the sets that the parser asked for, and the lines that asked.
type record struct {
	mu          sync.Mutex
	sets, lines map[string]bool
}

func (r *record) observer(sort string) func([]string) {
	return func(words []string) {
		_, file, line, _ := runtime.Caller(3) // Above this are spec's hook, and Fields or Keyword.
		r.mu.Lock()
		defer r.mu.Unlock()
		r.lines[fmt.Sprintf("%s/%s:%d", filepath.Base(filepath.Dir(file)), filepath.Base(file), line)] = true
		r.sets[setOf(sort, slices.DeleteFunc(words, func(word string) bool { return word == ownKind }))] = true
	}
}

func parse(path string) error {
	s, err := study.Open(path, nil, limit.Default())
	if err == nil {
		_, err = s.Plan(context.Background())
	}
	return err
}

func observeParser(t *testing.T) *record {
	t.Helper()
	r := &record{sets: map[string]bool{}, lines: map[string]bool{}}
	spec.Observe(&spec.Observer{Keys: r.observer("keys"), Keywords: r.observer("keywords")})
	defer spec.Observe(nil)
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	paths := shipped(t, "examples/*.yaml")
	for i, text := range corpus() {
		paths = append(paths, write(fmt.Sprintf("%d.yaml", i), text))
	}
	for _, path := range paths {
		if err := parse(path); err != nil {
			t.Error(err)
		}
	}
	// The keys are read before the module is, so none need be built.
	if err := parse(write("wasm.yaml", "model: {kind: wasm, module: absent.wasm}")); err == nil || !strings.Contains(err.Error(), "absent.wasm") {
		t.Errorf("a study with no module gave %v", err)
	}
	return r
}

func TestTheSchemaHasExactlyTheParsersKeysAndKeywords(t *testing.T) {
	r := observeParser(t)
	described := map[string]bool{setOf("keys", []string{"kind", "size"}): true} // The own kind's, which the schema leaves open.
	walk(Document(), func(s shape) {
		if s["additionalProperties"] == false {
			described[setOf("keys", slices.Collect(maps.Keys(s["properties"].(shape))))] = true
		}
		if words, ok := s["enum"].([]string); ok {
			described[setOf("keywords", words)] = true
		}
	})
	for set := range r.sets {
		if !described[set] {
			t.Errorf("only the parser has the %s", set)
		}
	}
	for set := range described {
		if !r.sets[set] {
			t.Errorf("only the schema has the %s", set)
		}
	}
	calls := callsInSource(t)
	for _, call := range calls {
		if !r.lines[call] {
			t.Errorf("no study reaches %s: add one to testdata/corpus.yaml", call)
		}
	}
	if len(calls) < len(r.lines) {
		t.Errorf("%d lines asked for words, but the source shows only %d", len(r.lines), len(calls))
	}
}

// callsInSource lists the module's calls of Fields and Keyword, as folder/file:line.
func callsInSource(t *testing.T) (calls []string) {
	t.Helper()
	files := token.NewFileSet()
	err := filepath.WalkDir(must(filepath.Abs(moduleRoot)), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text := string(must(os.ReadFile(path)))
		if !strings.Contains(text, `/internal/input/spec"`) {
			return nil
		}
		ast.Inspect(must(parser.ParseFile(files, path, text, 0)), func(n ast.Node) bool {
			if call, ok := n.(*ast.CallExpr); ok && asksForWords(call) {
				calls = append(calls, fmt.Sprintf("%s/%s:%d", filepath.Base(filepath.Dir(path)), filepath.Base(path), files.Position(call.Lparen).Line))
			}
			return true
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return calls
}

func asksForWords(call *ast.CallExpr) bool {
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	if owner, ok := method.X.(*ast.Ident); ok && (owner.Name == "strings" || owner.Name == "bytes") {
		return false
	}
	return method.Sel.Name == "Fields" || method.Sel.Name == "Keyword"
}
