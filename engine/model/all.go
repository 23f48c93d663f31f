// Package model registers the built-in model kinds. Import it for that effect.
//
// It is exported for Croupier's own use, and may change in any release.
package model

import (
	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/command"
	"github.com/croupier-sim/croupier/engine/model/events"
	"github.com/croupier-sim/croupier/engine/model/formula"
	"github.com/croupier-sim/croupier/engine/model/network"
	"github.com/croupier-sim/croupier/engine/model/ode"
	"github.com/croupier-sim/croupier/engine/model/python"
	"github.com/croupier-sim/croupier/engine/model/queueing"
	"github.com/croupier-sim/croupier/engine/model/states"
	"github.com/croupier-sim/croupier/engine/model/wasm"
)

func init() {
	engine.Register(formula.Kind)
	engine.Register(network.Kind)
	engine.Register(queueing.Kind)
	engine.Register(states.Kind)
	engine.Register(events.Kind)
	engine.Register(ode.Kind)
	engine.Register(command.Kind)
	engine.Register(wasm.Kind)
	engine.Register(python.Kind)
}
