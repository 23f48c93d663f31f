package wasm

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	number, text := shape.Ref("number"), shape.Ref("text")
	return shape.Model("module", shape.Timeout(), shape.Inputs(), shape.Correlation(),
		shape.Key("module", text, "A WASI program that speaks the lines protocol."),
		shape.Key("memory", number, "The most memory that the module may use, such as 256 MiB."),
	), nil
}
