package python

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	return shape.Model("function", shape.Timeout(), shape.Inputs(), shape.Correlation(),
		shape.Key("function", shape.Shape{"type": "string"}, "The function to call: file.py:name, whose file travels with the study, or module:name."),
		shape.Key("files", shape.Ref("texts"), "Other files and folders that travel with the study, such as your own modules and data."),
		shape.Key("interpreter", shape.Shape{"type": "string"}, "The Python to run, as a name in PATH or a full path. The default is python3."),
	), nil
}
