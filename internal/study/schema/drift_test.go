package schema

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/croupier-sim/croupier"
	_ "github.com/croupier-sim/croupier/engine/model"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/shape"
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

func parse(path string) error {
	s, err := study.Open(path, nil, limit.Default())
	if err == nil {
		_, err = s.Plan(context.Background())
	}
	return err
}

// nonsense is like no key or keyword, so the parser answers it with all that it knows.
const nonsense = "qqqqqqqq"

// A prober learns the parser's sets of keys and of keywords from its errors, by
// putting nonsense into each map of a study.
type prober struct {
	t    *testing.T
	path string
	root *yaml.Node
	sets map[string]bool
	// tried holds each pair of a set of known keys and a set of given ones.
	tried map[string]bool
}

func (p *prober) parse() error {
	if err := os.WriteFile(p.path, must(yaml.Marshal(p.root)), 0o600); err != nil {
		p.t.Fatal(err)
	}
	return parse(p.path)
}

// ask sets a key of one map, and notes the set that the parser then offers, if any.
// It returns the set if it is one of keys.
func (p *prober) ask(m *yaml.Node, key, value string) []string {
	original := m.Content
	defer func() { m.Content = original }()
	var pair yaml.Node
	if err := yaml.Unmarshal(fmt.Appendf(nil, "%q: %s", key, value), &pair); err != nil {
		p.t.Fatal(err)
	}
	m.Content = nil
	for entry := range slices.Chunk(original, 2) {
		if !strings.EqualFold(entry[0].Value, key) {
			m.Content = append(m.Content, entry...)
		}
	}
	m.Content = append(m.Content, pair.Content[0].Content...)
	fault, ok := errors.AsType[*spec.Error](p.parse())
	if !ok {
		return nil
	}
	list, listed := strings.CutPrefix(fault.Remedy, "use one of ")
	list, _, _ = strings.Cut(list, "\n") // An example may follow.
	words := strings.Split(strings.ReplaceAll(list, `"`, ""), ", ")
	switch {
	case listed && strings.HasPrefix(fault.Cause, "unknown key "):
		p.sets[setOf("keys", words)] = true
		return words
	case listed && strings.HasSuffix(fault.Cause, `cannot be "`+nonsense+`"`):
		p.sets[setOf("keywords", words)] = true
	}
	return nil
}

// probe tries each key that a map knows, given or not, as a keyword and as a map.
func (p *prober) probe(n *yaml.Node) {
	if n.Kind == yaml.MappingNode {
		var given []string
		for entry := range slices.Chunk(n.Content, 2) {
			given = append(given, entry[0].Value)
		}
		known := p.ask(n, nonsense, nonsense)
		if pair := setOf("known", known) + setOf("given", given); !p.tried[pair] {
			p.tried[pair] = true
			for _, key := range known {
				p.ask(n, key, nonsense)
				p.ask(n, key, "{"+nonsense+": 1}")
			}
		}
	}
	for _, child := range n.Content {
		p.probe(child)
	}
}

func parsersSets(t *testing.T) map[string]bool {
	t.Helper()
	p := &prober{t: t, sets: map[string]bool{}, tried: map[string]bool{}}
	copies := map[string]string{}
	valid := corpus(t)
	for _, s := range samples(t, "examples/*.yaml") {
		if copies[s.dir] == "" {
			copies[s.dir] = t.TempDir()
			if err := os.CopyFS(copies[s.dir], os.DirFS(s.dir)); err != nil {
				t.Fatal(err)
			}
		}
		p.path, p.root = filepath.Join(copies[s.dir], "probe.yaml"), new(yaml.Node)
		if err := yaml.Unmarshal([]byte(s.text), p.root); err != nil {
			t.Fatal(err)
		}
		// A starter may lack a file that its user builds. Its keys are read first.
		if err := p.parse(); err != nil && slices.Contains(valid, s) {
			t.Errorf("%v in\n%s", err, s.text)
		}
		p.probe(p.root)
	}
	return p.sets
}

func TestTheSchemaHasExactlyTheParsersKeysAndKeywords(t *testing.T) {
	parsed := parsersSets(t)
	described := map[string]bool{setOf("keys", []string{"kind", "size"}): true} // The own kind's, which the schema leaves open.
	walk(Document(), func(s shape.Shape) {
		if s["additionalProperties"] == false {
			described[setOf("keys", slices.Collect(maps.Keys(s["properties"].(shape.Shape))))] = true
		}
		if words, ok := s["enum"].([]string); ok {
			described[setOf("keywords", words)] = true
		}
	})
	for set := range parsed {
		if !described[set] {
			t.Errorf("only the parser has the %s", set)
		}
	}
	for set := range described {
		if !parsed[set] {
			t.Errorf("only the schema has the %s, unless no study reaches them: then add one to a testdata/corpus.yaml", set)
		}
	}
}
