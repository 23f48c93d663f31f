package command

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	return shape.Model("run", shape.Timeout(), shape.Inputs(), shape.Correlation(),
		shape.Key("run", shape.Shape{"type": "array", "minItems": 1}, "The program and its arguments, with no shell. {seed}, {replication} and the {NAME} of a parameter or an input are replaced."),
		shape.Key("files", shape.Ref("texts"), "Files and folders that travel with the study, and make its working folder."),
		shape.Key("protocol", shape.Keyword("once", "lines"), "A process for each replication (once, the default), or one that answers line by line."),
	), nil
}
