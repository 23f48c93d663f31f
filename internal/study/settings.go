package study

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// generators names each generator, the default first.
var generators = []string{random.Philox: "philox", random.LCG: "lcg"}

// settings are what holds for every point.
type settings struct {
	name string
	seed uint64
	// kind has only a name when this binary lacks it.
	kind         engine.Kind
	independent  bool
	skipFailures bool
	onReject     string
	generator    random.Generator
	sampling     pb.Sampling
	best         best

	dataUncertainty bool
}

func (s *Study) readSettings() error {
	model := s.root.Need("model")
	if _, err := model.Entries(); err != nil {
		return err
	}
	if model.Get("kind") == nil {
		return missingKind(s.root)
	}
	for _, n := range []*spec.Node{s.root.Get("name"), s.root.Get("streams"), s.root.Get("on_reject"), s.root.Get("on_error"), s.root.Get("generator"), s.root.Get(dataKey), model.Get("kind")} {
		if err := s.params.requireFixed(n, n.References(), ""); err != nil {
			return err
		}
	}
	scope := s.params.defaults
	if err := s.readKind(model.Get("kind")); err != nil {
		return err
	}
	streams, err := s.root.Get("streams").Keyword(scope, "common", "independent")
	if err != nil {
		return err
	}
	onError, err := s.root.Get("on_error").Keyword(scope, "fail", "skip")
	if err != nil {
		return err
	}
	if s.onReject, err = s.root.Get("on_reject").Keyword(scope, "stop", "warn", "empirical"); err != nil {
		return err
	}
	generator, err := s.root.Get("generator").Keyword(scope, generators...)
	if err != nil {
		return err
	}
	s.generator = random.Generator(slices.Index(generators, generator))
	if err := s.readSampling(); err != nil {
		return err
	}
	if s.dataUncertainty, err = s.root.Get(dataKey).Bool(scope); err != nil {
		return err
	}
	if s.best, err = readBest(s.root.Get("best"), s.params); err != nil {
		return err
	}
	if err := s.checkRace(); err != nil {
		return err
	}
	s.independent, s.skipFailures = streams == "independent", onError == "skip"
	if s.name, err = s.readName(); err != nil {
		return err
	}
	s.seed, err = s.readSeed()
	return err
}

// readKind lets a shipped study have a kind that only some worker knows.
func (s *Study) readKind(n *spec.Node) error {
	name, err := n.Keyword(s.params.defaults, engine.Names()...)
	if err == nil {
		s.kind, _ = engine.Lookup(name)
		return nil
	}
	name, _ = n.Text(s.params.defaults)
	if name == "" || s.files.onDisk {
		return err
	}
	s.kind = engine.Kind{Name: strings.ToLower(name)}
	return nil
}

// missingKind points at a misspelling of the key, if there is one.
func missingKind(root spec.Fields) error {
	entries, _ := root.Get("model").Entries()
	for _, e := range entries {
		if slices.ContainsFunc(engine.Names(), e.Value.Is) {
			return e.Key.Errorf("unknown key %q", e.Name).Hint(`did you mean "kind"? write it as in kind: %s`, e.Value.Raw())
		}
		if words.Nearest(e.Name, []string{"kind"}) != "" {
			return e.Key.Unknown("key", e.Name, []string{"kind"})
		}
	}
	return root.Key("model").Errorf(`the model has no "kind"`).Hint("%s\n  under model, write it as in kind: formula", spec.Suggest("", engine.Names()))
}

func (s *Study) readName() (string, error) {
	if n := s.root.Get("name"); n != nil {
		if name, err := n.Text(s.params.defaults); name != "" || err != nil {
			return name, err
		}
	}
	// The study may have been opened on a system with the other separator.
	file := s.source.GetFileName()
	file = file[strings.LastIndexAny(file, `/\`)+1:]
	if stem := strings.TrimSuffix(file, filepath.Ext(file)); stem != "" && file != Piped {
		return stem, nil
	}
	return "study", nil
}

func (s *Study) readSeed() (uint64, error) {
	seed, err := s.params.seed(s.root.Get("seed").Or(1))
	if o := s.source.GetOverrides(); o != nil && o.Seed != nil {
		seed = o.GetSeed()
	}
	return seed, err
}
