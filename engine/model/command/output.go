package command

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/internal/child"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// mostOutputBytes bounds an output that is read whole.
const mostOutputBytes = 64 << 20

// An output says where a program leaves its metrics.
type output struct {
	// file is the name as one argument, or nil for standard output.
	file   arguments
	format lines.Format
}

// readOutput reads the key output, which may be absent.
func readOutput(n *spec.Node, scope *spec.Scope, inputs lines.Inputs) (output, error) {
	if n == nil {
		return output{format: lines.JSON}, nil
	}
	if n.IsScalar() {
		return output{}, n.Errorf("output must be a map").Hint("write, for example, output: {file: out.csv, format: csv}")
	}
	f, err := n.Fields("file", "format")
	if err != nil {
		return output{}, err
	}
	format, err := f.Get("format").Keyword(scope, string(lines.JSON), string(lines.Pairs), string(lines.CSV))
	if err != nil || !f.Has("file") {
		return output{format: lines.Format(format)}, err
	}
	file := f.Get("file")
	if !file.IsScalar() {
		return output{}, file.Errorf("file must be one name").Hint(`put one that holds braces in quotes, as in "{seed}.csv"`)
	}
	pieces, err := readArgument(file, scope, inputs, true)
	if err != nil {
		return output{}, err
	}
	o := output{arguments{pieces}, lines.Format(format)}
	// What changes with the replication is a number, which cannot lead elsewhere.
	if name := o.name(anyReplication(inputs)); name == "." || !fs.ValidPath(name) || strings.HasSuffix(file.Raw(), "/") {
		return output{}, file.Errorf("%q is not a relative path to a file inside the working folder", file.Raw()).
			Hint("have the program write in the folder that it is started in, and name the file from there")
	}
	return o, nil
}

// name gives the file's clean path, or "" for standard output.
func (o output) name(r lines.Replication) string {
	if o.file == nil {
		return ""
	}
	return path.Clean(o.file.expand(r)[0])
}

// anyReplication serves to examine text in which the values that change do not matter.
func anyReplication(inputs lines.Inputs) lines.Replication {
	return lines.Replication{Inputs: make([]float64, len(inputs.Names()))}
}

// fromFile reads the metrics from the file that a program has left.
func (o output) fromFile(folder *child.OwnFolder, name string) (lines.Answer, error) {
	data, err := folder.Read(name, mostOutputBytes+1)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the simulator wrote no file %q in its working folder: see what it does write with replay --keep DIR", name)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the simulator's output file %q: %w; make it a regular file inside the working folder", name, err)
	}
	return o.parse(data, fmt.Sprintf("output file %q", name))
}

func (o output) parse(data []byte, source string) (lines.Answer, error) {
	if len(data) > mostOutputBytes {
		return nil, fmt.Errorf("the simulator's %s is larger than %d MiB: make it write less there", source, mostOutputBytes>>20)
	}
	answer, err := o.format.Read(data)
	if err != nil {
		return nil, fmt.Errorf("cannot read the simulator's %s as %s: %w", source, o.format, err)
	}
	return answer, nil
}

// A capture keeps what is written to it, until that is more than mostOutputBytes.
type capture []byte

func (c *capture) Write(b []byte) (int, error) {
	if len(*c) <= mostOutputBytes {
		*c = append(*c, b...)
	}
	return len(b), nil
}
