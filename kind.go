package croupier

import (
	"context"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	_ "github.com/croupier-sim/croupier/engine/model" // Registers the built-in kinds.
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Kind is a family of models, chosen by the kind key of a study's model.
type Kind struct {
	// Name matches in any letter case.
	Name string
	// Keys are those that the study's model may have beside kind. They match in
	// any letter case, and any other is refused before Build is called.
	Keys []string
	// Starter is the study that the init command prints. It may be empty.
	Starter string
	// Build reads the settings of one point, declares the metrics and returns the
	// model. It is called several times for each point, from any goroutine, and
	// must give the same model each time.
	Build func(s *Settings) (Model, error)
}

// A Model runs one replication. Many goroutines call it at once, so it changes
// nothing that its Build made. An error or a panic fails the replication. A model
// that may take over a second returns ctx's error when ctx ends.
type Model func(ctx context.Context, r *Replication) error

// Register makes a kind available to every study in this process. It panics if
// the kind has no name or no Build, or if its name is taken.
func Register(kind Kind) {
	if kind.Name == "" || kind.Build == nil {
		panic("croupier: a kind needs a Name and a Build function")
	}
	kind.Name = strings.ToLower(kind.Name)
	if kind.Starter == "" {
		kind.Starter = fmt.Sprintf("model:\n  kind: %q\n", kind.Name)
		for _, key := range kind.Keys {
			kind.Starter += fmt.Sprintf("  # %s:\n", key)
		}
	}
	kind.Keys = append([]string{"kind"}, kind.Keys...)
	engine.Register(engine.Kind{Name: kind.Name, Starter: kind.Starter, Build: kind.build})
}

func (k Kind) build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	fields, err := node.Fields(k.Keys...)
	if err != nil {
		return nil, err
	}
	s := &Settings{keys: k.Keys, fields: fields, scope: scope}
	run, err := k.guardedBuild(s)
	switch {
	case s.err != nil: // Whatever else went wrong may follow from the zero that was read.
		return nil, s.err
	case err != nil:
		return nil, node.Wrap(err)
	case run == nil:
		return nil, node.Errorf("the kind %q built no model", k.Name).Hint("return a Model from its Build")
	case !slices.ContainsFunc(s.metrics, func(m engine.Metric) bool { return m.Headline }):
		return nil, node.Errorf("the kind %q has no headline metric", k.Name).Hint("call Settings.Headline in its Build")
	}
	return &model{run, s.metrics}, nil
}

func (k Kind) guardedBuild(s *Settings) (run Model, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = panicError(fmt.Sprintf("building the kind %q", k.Name), p)
		}
	}()
	return k.Build(s)
}

// panicError names the user's line that panicked. It is for the deferred function
// that recovered, since the stack is still whole there.
func panicError(what string, p any) error {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if !strings.HasPrefix(f.Function, "runtime.") && !strings.HasPrefix(f.Function, "github.com/croupier-sim/croupier.(") {
			return fmt.Errorf("%s panicked at %s:%d: %v", what, path.Base(f.File), f.Line, p)
		}
	}
	return fmt.Errorf("%s panicked: %v", what, p)
}

// A model is a user's, as the engine sees it.
type model struct {
	run     Model
	metrics []engine.Metric
}

func (m *model) Describe() engine.Description { return engine.Description{Metrics: m.metrics} }

func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	return &kernel{run: m.run, width: 1, replication: Replication{
		family: streams, streams: map[string]*Stream{}, values: make([]float64, len(m.metrics)),
	}}
}
