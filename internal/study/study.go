// Package study turns a study file into a plan, and a plan's points into
// runners. It knows the keys round the model, and leaves the model to its kind.
//
// A fault in a study, its files or its overrides is a *spec.Error.
package study

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var keys = []string{
	"name", "seed", "params", "sweep", "model", "derive",
	"replications", "precision", "streams", "distributions", "on_reject", "on_error",
	"points", "compare", "best", "generator", "estimates", dataKey, samplingKey, sensitivityKey,
}

// generators names each generator, the default first.
var generators = []string{random.Philox: "philox", random.LCG: "lcg"}

// A Study is a parsed study. Threads may share it.
type Study struct {
	source *pb.Source
	files  *fileSet
	root   spec.Fields
	params *params
	grid   *grid
	settings

	recent recentPoints

	planning sync.Mutex
	plan     *pb.Plan
	planErr  error
}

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

// A Bundle is a study ready to be sent to another machine.
type Bundle struct {
	Source *pb.Source
	// Files holds the content of each of the source's files, by path.
	Files map[string][]byte
}

// Open reads a study from disk. The files that it names are read when a point
// first needs them, and are then kept. The overrides may be nil.
func Open(path string, overrides *pb.Overrides, limits limit.Limits) (*Study, error) {
	name := strings.ToValidUTF8(path, "\uFFFD")
	data, _, err := readRegular(path, limits.StudyBytes)
	if err != nil {
		return nil, unreadableStudy(name, err, limits)
	}
	folder, _ := filepath.Split(path)
	return decode(name, folder, data, overrides, limits)
}

// Piped stands for the file of a study that was read from a stream.
const Piped = "-"

// Read is Open for a stream. The study's files are relative to the working folder.
func Read(r io.Reader, overrides *pb.Overrides, limits limit.Limits) (*Study, error) {
	data, err := io.ReadAll(io.LimitReader(r, max(limits.StudyBytes+1, limits.StudyBytes)))
	if int64(len(data)) > limits.StudyBytes {
		err = errTooLarge
	}
	if err != nil {
		return nil, unreadableStudy(Piped, err, limits)
	}
	return decode(Piped, "", data, overrides, limits)
}

func decode(name, folder string, data []byte, overrides *pb.Overrides, limits limit.Limits) (*Study, error) {
	text, err := spec.Decode(name, data, limits)
	if err != nil {
		return nil, err
	}
	return parse(&pb.Source{FileName: name, Text: text, Overrides: overrides}, diskFiles(folder, limits), limits)
}

// Load reads a study that was shipped, and never touches the disk. It fetches
// every file through content at once, and an error from that is returned
// wrapped, not as a fault in the study. A kind that this binary lacks is no
// fault either: the plan is then unbound.
func Load(source *pb.Source, content func(sha256 string) ([]byte, error), limits limit.Limits) (*Study, error) {
	files, err := shippedFiles(source, content, limits)
	if err != nil {
		return nil, err
	}
	return parse(source, files, limits)
}

// With returns the same study and files, with the metrics that source has learnt.
func (s *Study) With(source *pb.Source) (*Study, error) {
	if source.GetLearnt() == nil {
		return s, nil
	}
	return s.knowing(source.GetLearnt().GetMetrics())
}

func (s *Study) knowing(metrics []string) (*Study, error) {
	source := s.Bundle().Source
	source.Learnt = &pb.Learnt{Metrics: metrics}
	return parse(source, s.files, s.params.defaults.Limits)
}

// Kind returns the name of the model's kind, in lower case.
func (s *Study) Kind() string { return strings.ToLower(s.kind.Name) }

// Bundle returns the study with the files read so far, which after Plan is all
// that any point needs.
func (s *Study) Bundle() Bundle {
	refs, content := s.files.list()
	return Bundle{
		Source: &pb.Source{FileName: s.source.GetFileName(), Text: s.source.GetText(), Files: refs, Overrides: s.source.GetOverrides()},
		Files:  content,
	}
}

func parse(source *pb.Source, files *fileSet, limits limit.Limits) (*Study, error) {
	node, err := spec.Parse(source.GetFileName(), []byte(source.GetText()), limits)
	if err != nil {
		return nil, err
	}
	if !node.IsMap() {
		return nil, node.Errorf("a study is a map of keys such as model and precision, and this is not").
			Hint("start from the output of: croupier init formula")
	}
	s := &Study{source: source, files: files}
	if node.Get("correlation") != nil {
		return nil, spec.Fields{Node: node}.Key("correlation").Errorf(`"correlation" belongs to the model, not to the study`).
			Hint("indent it under model, beside inputs, as in correlation: [{between: [a, b], rank: 0.6}]")
	}
	if node.Get("steps") != nil {
		return nil, spec.Fields{Node: node}.Key("steps").Errorf(`"steps" belongs to the model, not to the study`).
			Hint("indent it under model, beside outputs")
	}
	if s.root, err = node.Fields(keys...); err != nil {
		return nil, err
	}
	if _, err := s.root.OneOf("replications", "precision"); err != nil {
		return nil, err
	}
	if err := s.checkCount(); err != nil {
		return nil, err
	}
	set, base := source.GetOverrides().GetSet(), spec.NewScope(files, limits)
	if learnt := source.GetLearnt().GetMetrics(); len(learnt) > 0 {
		base = base.Learning(learnt)
	}
	listed, err := readDesign(s.root, set, base)
	if err != nil {
		return nil, err
	}
	if s.params, err = readParams(s.root, listed.columns, set, base); err != nil {
		return nil, err
	}
	if err := s.readSettings(); err != nil {
		return nil, err
	}
	if s.grid, err = readGrid(s.root, listed, s.params, s.seed); err != nil {
		return nil, err
	}
	return s, nil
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
	if name, _ = n.Text(s.params.defaults); name == "" || s.files.onDisk {
		return err
	}
	s.kind = engine.Kind{Name: strings.ToLower(name)}
	return nil
}

// missingKind points at a misspelling of the key, if there is one.
func missingKind(root spec.Fields) error {
	entries, _ := root.Get("model").Entries()
	for _, e := range entries {
		if words.Nearest(e.Name, []string{"kind"}) != "" {
			return e.Key.Unknown("key", e.Name, []string{"kind"})
		}
	}
	return root.Key("model").Errorf(`the model has no "kind"`).Hint("%s", spec.Suggest("", engine.Names()))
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

func (s *Study) checkPoint(index int) error {
	if index < 0 || index >= s.grid.size {
		return &spec.Error{
			File:   s.source.GetFileName(),
			Cause:  fmt.Sprintf("there is no point %d", index),
			Remedy: fmt.Sprintf("the study's points are numbered from 0 to %d", s.grid.size-1),
		}
	}
	return nil
}
