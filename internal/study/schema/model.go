package schema

import (
	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

// modelParts gives the definitions of each kind, then the model key's own. The
// keys of a kind with no schema are left open.
func modelParts(kinds []engine.Kind) []shape.Shape {
	var parts []shape.Shape
	var names []string
	checks := shape.HasEach("kind")
	for _, kind := range kinds {
		names = append(names, kind.Name)
		if kind.Schema == nil {
			continue
		}
		keys, definitions := kind.Schema()
		parts = append(parts, definitions, shape.Shape{"kind." + kind.Name: keys})
		checks = append(checks, shape.Variant("kind", kind.Name, shape.Ref("kind."+kind.Name)))
	}
	// Any other name may be a kind that another Go program registers, with keys of its own.
	anyKind := shape.Shape{"anyOf": []shape.Shape{{"enum": names}, {"type": "string"}}}
	model := shape.WithKeys(shape.Key("kind", anyKind, "A built-in kind, or one that your own Go program registers."))
	model["allOf"] = checks
	return append(parts, shape.Shape{"model": model})
}
