package ode

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

func schema() (keys, definitions shape.Shape) {
	number := shape.Ref("number")
	return shape.Model("horizon stocks", shape.Inputs(), shape.Correlation(), shape.Let(),
		shape.Key("horizon", number, "When a replication ends."),
		shape.Key("tolerance", number, "The error allowed in a step. The default is 1e-6."),
		shape.Key("max_step", number, "The longest step."),
		shape.Key("stocks", shape.Named(shape.Ref("stock")), "Name to {initial, rate}."),
		shape.Key("events", shape.List(shape.Ref("event")), "Changes to the stocks, on a condition or on time."),
		observe.Schema(),
	), shape.Shape{"stock": stockSchema(), "event": eventSchema()}
}

func stockSchema() shape.Shape {
	return shape.Object("initial rate",
		shape.Key("initial", shape.Ref("distribution"), "Its value at time 0."),
		shape.Key("rate", shape.Ref("number"), "Its rate of change: an expression over stocks, inputs and the time t."),
	)
}

func eventSchema() shape.Shape {
	return shape.Object("set",
		shape.Key("when", shape.Ref("number"), "Fires at the instant that this condition turns true."),
		shape.Key("every", shape.Ref("distribution"), "Fires again and again, with this gap."),
		shape.Key("from", shape.Ref("distribution"), "The first time of every. The default is one gap."),
		shape.Key("draw", shape.Named(shape.Ref("distribution")), "Name to a distribution, drawn anew at each firing, for set to use."),
		shape.Correlation(),
		shape.Key("at", shape.Ref("distribution"), "Fires once, at this time."),
		shape.Key("set", shape.Named(shape.Ref("distribution")), "Stock to its new value."),
	)
}
