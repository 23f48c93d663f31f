package states

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

func schema() (keys, definitions shape.Shape) {
	number, text, distribution := shape.Ref("number"), shape.Ref("text"), shape.Ref("distribution")
	return shape.Model("start states",
		shape.Key("start", text, "The state at time 0."),
		shape.Key("states", shape.Named(shape.Ref("state")), "Name to {duration, next}, {when}, or {} for a final state."),
		shape.Key("events", shape.Named(distribution), "Name to the time until it fires."),
		shape.Key("horizon", number, "When a replication ends. Without it, a final state ends it."),
		shape.AutoWarmup(), shape.SteadyState(), observe.Schema(),
	), shape.Shape{"state": stateSchema()}
}

func stateSchema() shape.Shape {
	return shape.Object("",
		shape.Key("duration", shape.Ref("distribution"), "How long the state lasts."),
		shape.Key("next", shape.MapOr(shape.Named(shape.Ref("number")), shape.Ref("text")), "The state that follows, or a map of state to probability."),
		shape.Key("when", shape.Named(shape.Ref("text")), "Event to next state. The events race, and the first listed wins a tie."),
	)
}
