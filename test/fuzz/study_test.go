package fuzz

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/command"
	"github.com/croupier-sim/croupier/engine/model/events"
	"github.com/croupier-sim/croupier/engine/model/formula"
	"github.com/croupier-sim/croupier/engine/model/network"
	"github.com/croupier-sim/croupier/engine/model/ode"
	"github.com/croupier-sim/croupier/engine/model/queueing"
	"github.com/croupier-sim/croupier/engine/model/states"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func init() {
	// The rest would bring a compiler into each instrumented build.
	for _, kind := range []engine.Kind{command.Kind, events.Kind, formula.Kind, network.Kind, ode.Kind, queueing.Kind, states.Kind} {
		engine.Register(kind)
	}
}

// runnable lists the kinds that start no program. The others are only read.
var runnable = []string{"events", "formula", "network", "ode", "queueing", "states"}

// patience ends a replication that is merely long. The fuzzer reports one that then goes on.
const patience = 200 * time.Millisecond

// A seed is a study, with the one file that it names, if any.
type seed struct {
	text, path string
	data       []byte
}

func smallLimits() limit.Limits {
	return limit.Limits{StudyBytes: 1 << 16, Depth: 64, DataBytes: 1 << 18, Points: 50, Pairs: 1000, Customers: 1000, Events: 5000}
}

// seeds gives the corpus, the examples, and each kind's starter and canary.
func seeds(f *testing.F) (all []seed) {
	f.Helper()
	for _, kind := range engine.Kinds() {
		all = append(all, seed{text: kind.Starter}, seed{text: kind.Canary})
	}
	for _, pattern := range []string{"internal/study/schema/testdata/corpus.yaml", "engine/model/*/testdata/corpus.yaml", "examples/*.yaml"} {
		paths, _ := filepath.Glob(filepath.Join("../..", pattern))
		if len(paths) == 0 {
			f.Fatalf("no study matches %s", pattern)
		}
		for _, path := range paths {
			for text := range strings.SplitSeq(string(read(f, path)), "---\n") {
				all = append(all, withFiles(f, text, filepath.Dir(path))...)
			}
		}
	}
	return all
}

// withFiles gives a seed for each file in dir that the study names, or one with no file.
func withFiles(f *testing.F, text, dir string) (found []seed) {
	f.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		f.Fatal(err)
	}
	for _, e := range entries {
		if !e.IsDir() && filepath.Ext(e.Name()) != ".yaml" && strings.Contains(text, e.Name()) {
			found = append(found, seed{text, e.Name(), read(f, filepath.Join(dir, e.Name()))})
		}
	}
	if found == nil {
		return []seed{{text: text}}
	}
	return found
}

func read(f *testing.F, path string) []byte {
	f.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		f.Fatal(err)
	}
	return data
}

// load reads a study as a server does, so that no text can reach the disk.
func (s seed) load(ctx context.Context) (*study.Study, *pb.Plan, error) {
	source := &pb.Source{FileName: "study.yaml", Text: s.text}
	if s.path != "" {
		source.Files = []*pb.FileRef{{Path: strings.ToValidUTF8(s.path, "?")}}
	}
	loaded, err := study.Load(source, func(string) ([]byte, error) { return s.data, nil }, smallLimits())
	if err != nil {
		return nil, nil, err
	}
	plan, err := loaded.Plan(ctx)
	return loaded, plan, err
}

// check holds a study to an error with a place and a cause, or else to a plan that can be
// stored and replications that do not panic.
func (s seed) check(t *testing.T) {
	t.Helper()
	loaded, plan, err := s.load(t.Context())
	if err != nil {
		if e, ok := errors.AsType[*spec.Error](err); !ok || e.File == "" || e.Cause == "" || strings.Contains(e.Cause, "panicked") {
			t.Fatalf("the error is not a refusal with a place and a cause: %v", err)
		}
		return
	}
	if _, err := proto.Marshal(plan); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(runnable, loaded.Kind()) {
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	if _, _, err := loaded.Replay(ctx, 0, 0, func(...string) error { return nil }); err != nil && strings.Contains(err.Error(), "panicked") {
		t.Fatal(err)
	}
	r, err := loaded.NewRunner(len(plan.GetPoints()) - 1)
	if err != nil {
		t.Fatalf("a planned point has no runner: %v", err)
	}
	defer r.Close()
	if failure := r.Run(ctx, 0, 2, nil).Failure; failure != nil && strings.Contains(failure.Error(), "panicked") {
		t.Fatal(failure)
	}
}

// FuzzStudy changes the bytes of a study, and of its file.
func FuzzStudy(f *testing.F) {
	for _, s := range seeds(f) {
		f.Add(s.text, s.path, s.data)
	}
	f.Fuzz(func(t *testing.T, text, path string, data []byte) { seed{text, path, data}.check(t) })
}
