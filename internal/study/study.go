// Package study turns a study file into a plan, and a plan's points into
// runners. It knows the keys round the model, and leaves the model to its kind.
//
// A fault in a study, its files or its overrides is a *spec.Error.
package study

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/advice"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var keys = []string{
	"name", "seed", "params", "sweep", "model", "derive",
	"replications", "precision", "streams", "distributions", "on_reject", "on_error",
	"points", "compare", "best", "generator", "estimates", dataKey, samplingKey, sensitivityKey,
}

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
	s, err := readStudy(node, source, files, limits)
	return s, advice.Improve(node, err)
}

func readStudy(node *spec.Node, source *pb.Source, files *fileSet, limits limit.Limits) (s *Study, err error) {
	if !node.IsMap() {
		return nil, node.Errorf("a study is a map of keys such as model and precision, and this is not").
			Hint("start from the output of: croupier init formula")
	}
	s = &Study{source: source, files: files}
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
