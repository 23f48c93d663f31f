package command

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// The names that change with each replication.
const (
	seedName        = "seed"
	replicationName = "replication"
)

// placeholder matches $${, ${name}, an unclosed ${, and {name}.
var placeholder = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$\$\{|\$\{[^}]*\}?|\{[^{}]*\}`) })

// A piece is text, followed by the value of a name that changes, if it has one.
type piece struct {
	text, name string
	// input is the name's place among the inputs, if it is one.
	input int
}

// arguments are a command line with the point's parameters put in.
type arguments [][]piece

// expand never looks inside a value, so one with braces in it stays as it is.
func (a arguments) expand(r lines.Replication) []string {
	args := make([]string, len(a))
	for i, pieces := range a {
		var b []byte
		for _, p := range pieces {
			b = append(b, p.text...)
			switch p.name {
			case "":
			case seedName:
				b = strconv.AppendUint(b, r.Seed, 10)
			case replicationName:
				b = strconv.AppendUint(b, r.Index, 10)
			default:
				b = lines.AppendValue(b, r.Inputs[p.input])
			}
		}
		args[i] = string(b)
	}
	return args
}

// mention reports whether an argument holds a name that changes.
func (a arguments) mention(name string) bool {
	return slices.ContainsFunc(slices.Concat(a...), func(p piece) bool { return p.name == name })
}

// readArguments reads run. Unless once is set, no argument may change with the
// replication.
func readArguments(f spec.Fields, scope *spec.Scope, inputs lines.Inputs, once bool) (arguments, error) {
	const example = `write the program and each argument as an item: [python3, model.py, "{seed}"]`
	if err := f.Require("run"); err != nil {
		return nil, err
	}
	run := f.Get("run")
	if !run.IsList() {
		return nil, run.Errorf("run must be a list, as no shell splits it").Hint(example)
	}
	items, err := run.List()
	if err != nil {
		return nil, err
	}
	args := make(arguments, len(items))
	for i, item := range items {
		if args[i], err = readArgument(item, scope, inputs, once); err != nil {
			return nil, err
		}
	}
	if len(args) == 0 || !slices.ContainsFunc(args[0], func(p piece) bool { return p != piece{} }) {
		return nil, run.Errorf("run names no program").Hint(example)
	}
	return args, nil
}

func readArgument(n *spec.Node, scope *spec.Scope, inputs lines.Inputs, once bool) ([]piece, error) {
	if !n.IsScalar() {
		return nil, n.Errorf("an argument must be text or a number").Hint(`put one that holds braces or brackets in quotes, as in "{seed}"`)
	}
	var pieces []piece
	var size int64
	raw, from := n.Raw(), 0
	for _, at := range placeholder().FindAllStringIndex(raw, -1) {
		p, err := resolve(n, raw[at[0]:at[1]], scope, inputs)
		if err != nil {
			return nil, err
		}
		if p.text == raw[at[0]:at[1]] {
			noteMisspelt(p.text, n.Where(), scope, inputs)
		}
		if p.name != "" && !once {
			where := "each request"
			if slices.Contains(inputs.Names(), p.name) {
				where = `the "params" of each request`
			}
			return nil, n.Errorf("{%s} cannot be an argument with protocol lines, as one process runs many replications", p.name).
				Hint("read %q from %s, or use protocol once", p.name, where)
		}
		p.text, from = raw[from:at[0]]+p.text, at[1]
		if size += int64(len(p.text)); size > scope.Limits.StudyBytes {
			return nil, n.Errorf("with its parameters put in, the argument is longer than a study may be").
				Hint("shorten it, or raise the limit with --max-study-bytes")
		}
		pieces = append(pieces, p)
	}
	pieces = append(pieces, piece{text: raw[from:]})
	for _, p := range pieces {
		if strings.ContainsRune(p.text, 0) {
			return nil, n.Errorf("an argument cannot hold a NUL character").Hint("pass such data in a file")
		}
	}
	return pieces, nil
}

// resolve gives what one match of placeholder stands for.
func resolve(n *spec.Node, match string, scope *spec.Scope, inputs lines.Inputs) (piece, *spec.Error) {
	if match == "$${" {
		return piece{text: "${"}, nil
	}
	name, closed := strings.CutSuffix(match[1:], "}")
	dollar := match[0] == '$'
	if dollar {
		name = strings.TrimSpace(name[1:])
	}
	value, isParam := scope.Param(name)
	input := slices.Index(inputs.Names(), name)
	switch {
	case !closed:
		return piece{}, n.Errorf("${ is never closed").Hint("write ${name}, or $${ for the characters themselves")
	case (name == seedName || name == replicationName) && (!dollar || !isParam):
		return piece{name: name}, nil
	case input >= 0:
		return piece{name: name, input: input}, nil
	case isParam:
		return piece{text: value.String()}, nil
	case dollar:
		return piece{}, n.Errorf("unknown parameter %q", name).
			Hint("%s; for the characters ${ themselves, write $${", spec.Suggest(name, slices.Concat([]string{seedName, replicationName}, scope.Names(), inputs.Names())))
	}
	return piece{text: match}, nil
}
