package events

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

func schema() (keys, definitions shape.Shape) {
	number, distribution := shape.Ref("number"), shape.Ref("distribution")
	event := shape.Object("",
		shape.Key("rate", number, "Fires at this exponential rate, which follows the variables."),
		shape.Key("after", distribution, "Fires when this clock runs out. It is drawn when the guard turns true, and dropped when it turns false."),
		shape.Key("every", distribution, "Fires again and again with this gap, if the guard holds then."),
		shape.Key("from", distribution, "The first time of every."),
		shape.Key("at", distribution, "Fires at this time, if the guard holds then."),
		shape.Key("when", number, "Fires at once, and again, while this condition holds."),
		shape.Key("if", number, "The guard: a condition without which the event does not fire."),
		shape.Key("draw", shape.Named(distribution), "Name to a distribution, drawn anew at each firing. Its parameters may use the variables."),
		shape.Correlation(),
		shape.Key("set", shape.Named(number), "Variable to its new value. All the values see the variables as they were, and the time t."),
	)
	return shape.Model("events", shape.Inputs(), shape.Correlation(), shape.Let(),
		shape.Key("horizon", number, "When a replication ends."),
		shape.AutoWarmup(), shape.SteadyState(),
		shape.Key("stop", number, "A condition that ends a replication. It is tested at the start and after each event."),
		shape.Key("variables", shape.Named(distribution), "Name to a first value."),
		shape.Key("events", shape.Named(event), "Name to when it fires and what it sets. At a tie the first listed fires first."),
		shape.Key("measures", shape.Named(number), "Name to an expression over the variables, which is followed over time."),
		observe.Schema(),
	), nil
}
