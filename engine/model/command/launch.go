package command

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/child"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/engine/model/internal/shipped"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

// A launcher starts a program for each replication of one point.
type launcher struct {
	args      arguments
	files     *shipped.Folder
	templates []template
	output    output
}

// readLauncher reads the keys templates and output, which need once to be set.
func readLauncher(f spec.Fields, scope *spec.Scope, inputs lines.Inputs, once bool) (l *launcher, err error) {
	switch {
	case f.Has("templates") && !once:
		return nil, f.Key("templates").Errorf("templates cannot be used with protocol lines, as they are filled in for each replication, and one process runs many").
			Hint("use protocol once, or read the values from each request")
	case f.Has("output") && !once:
		return nil, f.Key("output").Errorf("output cannot be used with protocol lines, as it is read when the program ends, and one process runs many replications").
			Hint("use protocol once, or answer each request with a line of JSON")
	case f.Has("templates") || f.Has("output"):
		scope.Require(revision.Programs)
	}
	l = &launcher{}
	if l.templates, err = readTemplates(f.Get("templates"), scope, inputs); err != nil {
		return nil, err
	}
	if l.output, err = readOutput(f.Get("output"), scope, inputs); err != nil {
		return nil, err
	}
	if name := l.output.name(anyReplication(inputs)); l.isTemplate(name) {
		return nil, f.Get("output").Get("file").Errorf("%q is both a template and the output file, so it would be read even if the program wrote nothing", name).
			Hint("give the output another name, or leave the file out of templates")
	}
	return l, nil
}

func (l *launcher) isTemplate(name string) bool {
	return slices.ContainsFunc(l.templates, func(t template) bool { return t.file.Path == name })
}

// mention reports whether the program is given a name that changes.
func (l *launcher) mention(name string) bool {
	return l.args.mention(name) || slices.ContainsFunc(l.templates, func(t template) bool { return t.values.mention(name) })
}

// launch is a lines.Launcher.
func (l *launcher) launch(ctx context.Context, r lines.Replication, stderr io.Writer) (c lines.Launched, err error) {
	if keep := engine.TakeKeep(ctx); keep != "" || len(l.templates) > 0 || l.output.file != nil {
		c, err = l.startAlone(r, keep, stderr)
	} else {
		c.Child, err = l.files.Start(l.args.expand(r), stderr)
	}
	if err == nil && l.output.file == nil && l.output.format != lines.JSON {
		var printed capture
		c.Stdout = io.TeeReader(c.Stdout, &printed)
		c.Answer = func() (lines.Answer, error) { return l.output.parse(printed, "standard output") }
	}
	return c, err
}

// startAlone runs the program in a folder of its own, which goes when it has ended.
func (l *launcher) startAlone(r lines.Replication, keep string, stderr io.Writer) (lines.Launched, error) {
	name := l.output.name(r)
	folder, err := l.makeFolder(r, name, keep)
	if err != nil {
		return lines.Launched{}, err
	}
	p, err := child.Start(child.Spec{Args: l.args.expand(r), Dir: folder.Dir, Stderr: stderr})
	if err != nil {
		folder.Close()
		return lines.Launched{}, err
	}
	var answer lines.Answer
	var fault error
	c := lines.Launched{Child: lines.Child{Stdin: p.Stdin, Stdout: p.Stdout, Kill: p.Kill}}
	c.Wait = func() error {
		defer folder.Close()
		exit := p.Wait()
		if exit == nil && name != "" {
			answer, fault = l.output.fromFile(folder, name)
		}
		return exit
	}
	if name != "" {
		c.Answer = func() (lines.Answer, error) { return answer, fault }
	}
	return c, nil
}

// makeFolder leaves out any copy of the output file, which could be taken for the answer.
func (l *launcher) makeFolder(r lines.Replication, output, keep string) (*child.OwnFolder, error) {
	var filled []spec.File
	replaced := map[string]bool{output: true}
	for _, t := range l.templates {
		if replaced[t.file.Path] {
			continue
		}
		file, err := t.fill(r)
		if err != nil {
			return nil, fmt.Errorf("cannot fill in %q: %w", file.Path, err)
		}
		filled = append(filled, file)
		replaced[file.Path] = true
	}
	common := slices.DeleteFunc(slices.Clone(l.files.Files), func(f spec.File) bool { return replaced[f.Path] })
	folder, err := child.NewOwnFolder(common, filled, keep)
	if err != nil {
		return nil, err
	}
	// Only files are shipped, so a folder that the program expects to write in would be absent.
	if err := folder.MakeRoom(output); err != nil {
		folder.Close()
		return nil, fmt.Errorf("cannot make the folder of the output file %q: %w", output, err)
	}
	return folder, nil
}
