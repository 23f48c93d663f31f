package formula

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	number := shape.Ref("number")
	return shape.Model("outputs", shape.Inputs(), shape.Correlation(), shape.Let(), shape.Key("outputs", shape.Named(number), "The metrics: name to an expression.")), nil
}
