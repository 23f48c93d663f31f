package command

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/lazy"
	"github.com/croupier-sim/croupier/internal/text/words"
)

var (
	bracedName = lazy.Regexp(`^\{ *[\pL_][\pL\pN_]* *\}$`)
	// awkWords stand alone between braces in programs that are right.
	awkWords = []string{"print", "next", "exit", "break", "continue", "getline", "return"}
	// interpreter matches the programs whose first operand is a file to run.
	interpreter = lazy.Regexp(`^(python|pypy|sh|bash|dash|zsh|ksh|Rscript|julia|node|perl|ruby|lua|php|octave|tclsh)[\d.]*$`)
	// plainFlag matches those of their flags that leave the first operand so.
	plainFlag = lazy.Regexp(`^(-[uOBqw]+|--vanilla|--quiet)$`)
)

// noteMisspelt warns of braces that are left as they are, but nearly hold a known name.
func noteMisspelt(match, where string, scope *spec.Scope, inputs lines.Inputs) {
	word := strings.Trim(match, "{ }")
	if !bracedName().MatchString(match) || slices.Contains(awkWords, word) {
		return
	}
	known := slices.Concat(scope.Names(), inputs.Names(), []string{seedName, replicationName})
	if nearest := words.Nearest(word, known); nearest != "" {
		scope.Note("unknown_placeholder", fmt.Sprintf("%s: %s names no parameter or input, so the program gets it as it is; did you mean {%s}?", where, match, nearest))
	}
}

// besideKey is a path in the study's folder, for spec.Memo.
type besideKey string

// checkShipped looks for arguments that name a file beside the study which is not
// shipped. If that is the program or its script, the study cannot run. Any other
// gets only a warning, since the program may write that file, or not open it.
func (l *launcher) checkShipped(run *spec.Node, scope *spec.Scope, inputs lines.Inputs) error {
	neighbours, ok := scope.Files.(spec.Neighbours)
	if !ok {
		return nil
	}
	r := anyReplication(inputs)
	args := l.args.expand(r)
	for i, arg := range args {
		if _, value, found := strings.Cut(arg, "="); found && strings.HasPrefix(arg, "-") {
			arg = value
		}
		name := path.Clean(arg)
		if !fs.ValidPath(name) || name == l.output.name(r) || l.ships(name) {
			continue
		}
		beside, _ := spec.Memo(scope, besideKey(name), func() (bool, error) { return neighbours.Beside(name), nil })
		if !beside {
			continue
		}
		cause := fmt.Sprintf("%q lies beside the study but is not under files, so the program's working folder lacks it", name)
		if isRun(args, i) {
			items, _ := run.List() // readArguments has read it.
			return items[i].Errorf("%s", cause).Hint("add it to the model, as in files: [%q]", name)
		}
		scope.Note(spec.Unshipped, fmt.Sprintf("%s; if the program needs it, add it to the model, as in files: [%q]", cause, name))
	}
	return nil
}

func (l *launcher) ships(name string) bool {
	_, found := slices.BinarySearchFunc(l.files.Files, name, func(f spec.File, name string) int { return strings.Compare(f.Path, name) })
	return found || l.isTemplate(name)
}

// isRun reports whether argument i is surely a file that must be there to be run.
func isRun(args []string, i int) bool {
	if i == 0 {
		return strings.Contains(args[0], "/")
	}
	between := slices.DeleteFunc(slices.Clone(args[1:i]), plainFlag().MatchString)
	switch program := path.Base(args[0]); {
	case strings.HasPrefix(args[i], "-"):
		return false
	case program == "java":
		return args[i-1] == "-jar"
	case strings.HasSuffix(program, "awk"):
		return args[i-1] == "-f"
	default:
		return interpreter().MatchString(program) && len(between) == 0
	}
}
