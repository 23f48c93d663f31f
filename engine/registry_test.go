package engine_test

import (
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func TestRegistry(t *testing.T) {
	kind := engine.Kind{Name: "counter", Build: func(*spec.Node, *spec.Scope) (engine.Model, error) { return nil, nil }}
	if _, ok := engine.Lookup(kind.Name); !ok {
		engine.Register(kind)
	}
	if got, ok := engine.Lookup("COUNTER"); !ok || got.Name != kind.Name || len(engine.Kinds()) != 1 {
		t.Errorf("found %q among %d kinds", got.Name, len(engine.Kinds()))
	}
	defer func() {
		if recover() == nil {
			t.Error("a name was registered twice")
		}
	}()
	engine.Register(kind)
}
