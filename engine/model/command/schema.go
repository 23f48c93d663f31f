package command

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	return shape.Model("run", shape.Timeout(), shape.Inputs(), shape.Correlation(),
		shape.Key("run", shape.Shape{"type": "array", "minItems": 1}, "The program and its arguments, with no shell. {seed}, {replication} and the {NAME} of a parameter or an input are replaced."),
		shape.Key("files", shape.Ref("texts"), "Files, folders and globs that travel with the study, and make its working folder."),
		shape.Key("templates", shape.Ref("texts"), "Files that each replication gets in a folder of its own, with names in braces replaced as in run."),
		shape.Key("output", shape.Object("",
			shape.Key("file", shape.Ref("text"), "The file that the program writes in its working folder. Without it, standard output is read."),
			shape.Key("format", shape.Keyword("json", "pairs", "csv"), "A JSON object (the default), lines of name = number, or the last row of a table."),
		), "Where and how the program writes its metrics."),
		shape.Key("protocol", shape.Keyword("once", "lines"), "A process for each replication (once, the default), or one that answers line by line."),
	), nil
}
