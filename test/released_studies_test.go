//go:build unix && released

package test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	correctedList = "testdata/released/corrected.txt"
	shortenedList = "testdata/released/shortened.txt"
	sharedCases   = "../../shared/cases"
)

// An entry is a line of a list: "study | words | reason".
type entry struct {
	words  []string
	reason string
}

func readList(t *testing.T, path string) map[string]entry {
	t.Helper()
	list := map[string]entry{}
	for i, line := range strings.Split(readFile(t, path), "\n") {
		if strings.TrimSpace(line) == "" || strings.HasPrefix(line, "#") {
			continue
		}
		study, rest, _ := strings.Cut(line, "|")
		words, reason, _ := strings.Cut(rest, "|")
		study = strings.TrimSpace(study)
		e := entry{strings.Fields(words), strings.TrimSpace(reason)}
		if _, twice := list[study]; twice || len(e.words) == 0 || e.reason == "" {
			t.Fatalf("%s:%d: want one line for each study, as in \"study | words | reason\"", path, i+1)
		}
		list[study] = e
	}
	return list
}

// studiesUnder adds the path of each study in a folder, under its name in the lists.
func studiesUnder(t *testing.T, studies map[string]string, prefix, folder string) {
	t.Helper()
	before := len(studies)
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".yaml") {
			studies[prefix+"/"+name] = absolute(t, filepath.Join(folder, name))
		}
		return err
	}))
	if len(studies) == before {
		t.Fatalf("there is no study in %s", folder)
	}
}

var (
	argumentsLine = regexp.MustCompile(`(?m)^#\$(.*)`)
	shellWord     = regexp.MustCompile(`(?:[^\s'"]|'[^']*'|"[^"]*")+`)
	quoted        = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
)

// argumentsFor is how a study is run: as its "#$" line says, if it has one.
func argumentsFor(t *testing.T, path string) (args []string) {
	t.Helper()
	line := argumentsLine.FindStringSubmatch(readFile(t, path))
	if line == nil {
		return []string{"run", filepath.Base(path), "--format", "json"}
	}
	for _, word := range shellWord.FindAllString(line[1], -1) {
		args = append(args, quoted.ReplaceAllString(word, "$1$2"))
	}
	return args
}

// runBeside runs a program to its end in a study's folder.
func runBeside(t *testing.T, path, program string, args []string) outcome {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = filepath.Dir(path)
	// Some cases start Python for each replication, and a version manager's shim takes ten times as long.
	cmd.Env = append(os.Environ(), "PATH=/usr/bin:"+os.Getenv("PATH"))
	p := launch(t, cmd).wait()
	state := cmd.ProcessState
	t.Logf("%s took %.2f s of CPU", program, (state.UserTime() + state.SystemTime()).Seconds())
	return outcomeOf(t, state.ExitCode(), p.output())
}

func TestReleasedStudiesKeepTheirOutcomes(t *testing.T) {
	corrected, shortened := readList(t, correctedList), readList(t, shortenedList)
	studies := map[string]string{}
	studiesUnder(t, studies, "examples", "../examples")
	studiesUnder(t, studies, "ci", "../.ci")
	studiesUnder(t, studies, "released/examples", filepath.Join(releasedSource(t), "examples"))
	for name, path := range studies {
		if ours, ok := studies[strings.TrimPrefix(name, "released/")]; ok && ours != path && readFile(t, ours) == readFile(t, path) {
			delete(studies, name)
		}
	}
	_, err := os.Stat(sharedCases)
	alone := errors.Is(err, fs.ErrNotExist)
	if alone {
		t.Logf("notice: there is no %s, so its cases are skipped", absolute(t, sharedCases))
	} else {
		studiesUnder(t, studies, "cases", sharedCases)
	}

	for file, list := range map[string]map[string]entry{correctedList: corrected, shortenedList: shortened} {
		for name := range list {
			if skipped := alone && strings.HasPrefix(name, "cases/"); studies[name] == "" && !skipped {
				t.Errorf("%s names %s, and there is no such study", file, name)
			}
		}
	}
	for name, path := range studies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			args := append(argumentsFor(t, path), shortened[name].words...)
			want := strings.Join(slices.Sorted(slices.Values(corrected[name].words)), " ")
			released := runBeside(t, path, releasedBinary(t), args)
			if released.code == exitRefused {
				if want != "" || shortened[name].words != nil {
					t.Fatalf("the release refuses %q: remove it from the lists in %s", args, filepath.Dir(correctedList))
				}
				t.Skip("the release refuses it")
			}
			found := changes(released, runBeside(t, path, binary, args))
			for what, how := range found {
				t.Logf("%s: %s", what, how)
			}
			if got := sortedKeys(found); got == "" && want != "" {
				t.Errorf("it is as in the release: remove it from %s", correctedList)
			} else if got != want {
				t.Errorf("it differs from the release. If the release was wrong, its line in %s is\n%s | %s | the reason", correctedList, name, got)
			}
		})
	}
}
