package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Kind is a family of models, chosen by the kind key of a study's model.
type Kind struct {
	// Name is in lower case.
	Name string
	// Starter is a commented study for the init command. It runs as it is, unless
	// it needs a file that the user must build.
	Starter string
	// Build validates the study's model at one point. The map that it is given
	// includes the key "kind". It is called for every point, from any thread.
	Build func(model *spec.Node, scope *spec.Scope) (Model, error)
	// Learns marks a kind whose metrics are known only by running it. Its models
	// are Probers, and describe the metrics that the scope says were learnt.
	Learns bool
	// Unconfined marks a kind that runs a study's programs with the worker's own
	// rights. A worker withholds it unless it was started with --allow-commands.
	Unconfined bool
	// Typed marks a kind whose models can tell how a parameter was written: 4 from 4.0.
	Typed bool
	// Cutoffs are the model's keys that can make a replication fail, but never change
	// the values of one that succeeds. A study may change them and keep earlier work.
	Cutoffs []string
	// Schema gives the JSON Schema of the study's model, and the definitions that it
	// refers to. When it is nil, editors accept any keys.
	Schema func() (keys, definitions map[string]any)
	// Places has examples of the model's keys, with which errors answer a wrong guess.
	Places []shape.Place
	// Guide says how the kind's metrics group, and what to advise.
	Guide Guide
	// Canary is a small study with a fixed count of replications, by whose sums a
	// coordinator checks a worker's arithmetic. It may be empty. It opens with a line
	// "# fingerprint: HASH" for each revision of the kind's numbers, oldest first.
	Canary string
}

var registry = struct {
	sync.RWMutex
	kinds map[string]Kind
}{kinds: map[string]Kind{}}

// Register makes a kind available to studies. It panics if the kind is
// incomplete or its name is taken.
func Register(kind Kind) {
	name := strings.ToLower(kind.Name)
	if name == "" || kind.Build == nil {
		panic("engine: a kind needs a name and a Build function")
	}
	registry.Lock()
	defer registry.Unlock()
	if _, taken := registry.kinds[name]; taken {
		panic(fmt.Sprintf("engine: the kind %q is registered twice", name))
	}
	registry.kinds[name] = kind
}

// Lookup finds a kind by its name, in any letter case.
func Lookup(name string) (Kind, bool) {
	registry.RLock()
	defer registry.RUnlock()
	kind, ok := registry.kinds[strings.ToLower(name)]
	return kind, ok
}

// Kinds returns the registered kinds in order of name.
func Kinds() []Kind {
	registry.RLock()
	defer registry.RUnlock()
	return slices.SortedFunc(maps.Values(registry.kinds), func(a, b Kind) int {
		return strings.Compare(a.Name, b.Name)
	})
}

// Names returns the registered kinds' names, in order.
func Names() []string {
	var names []string
	for _, kind := range Kinds() {
		names = append(names, kind.Name)
	}
	return names
}
