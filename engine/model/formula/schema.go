package formula

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

func schema() (keys, definitions shape.Shape) {
	number := shape.Ref("number")
	steps := shape.Object("",
		shape.Key("count", number, "How many steps to take. It may use the inputs."),
		shape.Key("stop", number, "A condition, tested after each step, that ends the steps."),
		shape.Key("variables", shape.Named(number), "Name to a first value."),
		shape.Key("draw", shape.Named(shape.Ref("distribution")), "Name to a distribution, drawn anew at each step. Its parameters may use the variables."),
		shape.Correlation(),
		shape.Let(),
		shape.Key("set", shape.Named(number), "Variable to its next value. All the values see the variables as they were."),
		observe.Schema(),
	)
	return shape.Model("outputs", shape.Inputs(), shape.Correlation(), shape.Let(),
		shape.Key("steps", steps, "Changes variables step by step, before the outputs are worked out. It needs count, stop or both."),
		shape.Key("outputs", shape.Named(number), "The metrics: name to an expression.")), nil
}
