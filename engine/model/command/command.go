// Package command is the model kind that runs a user's own program: once for
// each replication, or as a long-lived child that answers a line for each.
//
// It uses no shell, and is no sandbox: the program has the worker's rights.
//
// It is exported for Croupier's own use, and may change in any release.
package command

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"io"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/engine/model/internal/shipped"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

//go:embed starter.yaml
var starter string

// Kind is the command kind.
var Kind = engine.Kind{
	Name: "command", Starter: starter, Build: build, Learns: true, Unconfined: true,
	Schema: schema, Places: places, Guide: engine.Guide{Missing: lines.MissingAdvice}, Cutoffs: []string{"timeout"},
}

func build(model *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := model.Fields("kind", "run", "files", "timeout", "protocol", "inputs", "correlation", "templates", "output")
	if err != nil {
		return nil, err
	}
	protocol, err := f.Get("protocol").Keyword(scope, "once", "lines")
	if err != nil {
		return nil, err
	}
	inputs, err := lines.ReadInputs(f, scope)
	if err != nil {
		return nil, err
	}
	args, err := readArguments(f, scope, inputs, protocol == "once")
	if err != nil {
		return nil, err
	}
	timeout, err := lines.ReadTimeout(f.Get("timeout"), scope)
	if err != nil {
		return nil, err
	}
	files, err := shipped.Read(f.Get("files"), scope)
	if err != nil {
		return nil, err
	}
	l, err := readLauncher(f, scope, inputs, protocol == "once")
	if err != nil {
		return nil, err
	}
	l.args, l.files = args, files
	if err := l.checkShipped(f.Get("run"), scope, inputs); err != nil {
		return nil, err
	}
	if protocol == "once" {
		inputs.NoteUnused(scope, l.mention)
		return lines.NewOnce(l.launch, inputs, timeout, scope), nil
	}
	fixed := args.expand(lines.Replication{})
	return lines.New(lines.Program{
		Key:     programKey{strings.Join(fixed, "\x00"), files.Hash},
		Start:   func(_ context.Context, stderr io.Writer) (lines.Child, error) { return files.Start(fixed, stderr) },
		Timeout: timeout,
		Inputs:  inputs,
	}, scope), nil
}

// A programKey is equal for points that can share a child.
type programKey struct {
	args  string
	files [sha256.Size]byte
}
