// Package python is the model kind that calls a user's Python function. Each
// thread has an interpreter, in which a shim speaks the protocol of package lines.
//
// It is no sandbox: the function has the worker's rights.
//
// It is exported for Croupier's own use, and may change in any release.
package python

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/engine/model/internal/shipped"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

//go:embed starter.yaml
var starter string

//go:embed shim.py
var shim []byte

// shimPath is in a folder of its own, so that no user's file hides a module that the shim imports.
const shimPath = ".croupier/shim.py"

// environment makes the order of a set, and a numerical library's sums, the same on
// every worker. It also keeps __pycache__ out of the working folder.
var environment = []string{"PYTHONHASHSEED=0", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=1"}

// Kind is the python kind.
var Kind = engine.Kind{
	Name: "python", Starter: starter, Build: build, Learns: true, Unconfined: true, Typed: true,
	Schema: schema, Places: places, Cutoffs: []string{"timeout"},
	Guide: engine.Guide{Missing: "the function gave None, NaN or an infinity for it, left the key out, or has no return"},
}

// A program is equal for points that can share an interpreter.
type program struct {
	interpreter, function string
	files                 [sha256.Size]byte
}

func build(model *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := model.Fields("kind", "function", "files", "interpreter", "timeout", "inputs", "correlation")
	if err != nil {
		return nil, err
	}
	if err := f.Require("function"); err != nil {
		return nil, err
	}
	function, file, err := readFunction(f.Get("function"), scope)
	if err != nil {
		return nil, err
	}
	interpreter, err := readInterpreter(f.Get("interpreter"), scope)
	if err != nil {
		return nil, err
	}
	timeout, err := lines.ReadTimeout(f.Get("timeout"), scope)
	if err != nil {
		return nil, err
	}
	inputs, err := lines.ReadInputs(f, scope)
	if err != nil {
		return nil, err
	}
	folder, err := readFolder(f, file, scope)
	if err != nil {
		return nil, err
	}
	p := program{interpreter, function, folder.Hash}
	return lines.New(lines.Program{
		Key: p, Timeout: timeout, Inputs: inputs, Shim: true,
		Start: func(_ context.Context, stderr io.Writer) (lines.Child, error) { return p.start(folder, stderr) },
	}, scope), nil
}

// readFunction also returns the function's file, or "" for a module.
func readFunction(n *spec.Node, scope *spec.Scope) (function, file string, err error) {
	const example = "write it as model.py:simulate, or as package.module:simulate for an installed module"
	if function, err = n.Text(scope); err != nil {
		return "", "", err
	}
	colon := strings.LastIndexByte(function, ':')
	if colon < 0 || !isDottedName(function[colon+1:]) {
		return "", "", n.Errorf("%q does not end with a colon and a function's name", function).Hint(example)
	}
	place := function[:colon]
	if !strings.HasSuffix(place, ".py") {
		if !isDottedName(place) {
			return "", "", n.Errorf("%q is neither a .py file nor a module's name", place).Hint(example)
		}
		return function, "", nil
	}
	file = path.Clean(place)
	if !filepath.IsLocal(file) {
		return "", "", n.Errorf("%q is not a relative path inside the study's folder", place).
			Hint("move it into the study's folder, and name it from there")
	}
	return file + function[colon:], file, nil
}

func isDottedName(text string) bool {
	foreign := func(r rune) bool { return r != '_' && !unicode.In(r, unicode.L, unicode.M, unicode.N) }
	return !slices.ContainsFunc(strings.Split(text, "."), func(name string) bool {
		return name == "" || strings.ContainsFunc(name, foreign)
	})
}

func readInterpreter(n *spec.Node, scope *spec.Scope) (string, error) {
	if n == nil {
		return "python3", nil
	}
	name, err := n.Text(scope)
	if err == nil && (name == "" || strings.ContainsRune(name, 0)) {
		return "", n.Errorf("interpreter names no program").Hint("give a name such as python3.12, or a full path")
	}
	return name, err
}

// folderKey is the listed files and the function's own, for spec.Memo.
type folderKey struct {
	listed [sha256.Size]byte
	file   string
}

// readFolder gives the listed files, the function's own, and the shim.
func readFolder(f spec.Fields, file string, scope *spec.Scope) (*shipped.Folder, error) {
	listed, err := shipped.Read(f.Get("files"), scope)
	if err != nil {
		return nil, err
	}
	return spec.Memo(scope, folderKey{listed.Hash, file}, func() (*shipped.Folder, error) {
		var own []spec.File
		if file != "" {
			n := f.Get("function")
			trees, ok := scope.Files.(spec.Trees)
			if !ok {
				return nil, n.Errorf("cannot read %q: no files can be read here", file).Hint("run the study from a file")
			}
			if own, err = trees.Tree(file); err != nil {
				return nil, n.Wrap(err)
			}
		}
		return listed.With(slices.Concat(own, []spec.File{{Path: shimPath, Data: shim}})...), nil
	})
}

func (p program) start(folder *shipped.Folder, stderr io.Writer) (lines.Child, error) {
	started, err := folder.Start([]string{p.interpreter, shimPath, p.function}, stderr, environment...)
	if err == nil {
		return started, nil
	}
	if _, missing := exec.LookPath(p.interpreter); missing != nil || filepath.IsLocal(p.interpreter) && filepath.Base(p.interpreter) != p.interpreter {
		err = fmt.Errorf("cannot find the Python interpreter %q: install Python 3.9 or later, or set interpreter to a name in PATH or a full path", p.interpreter)
	}
	return lines.Child{}, err
}
