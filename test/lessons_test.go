//go:build unix

package test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A lesson is a page of docs/learn that the tests follow as a reader would: from
// the top, as written, in a folder that holds only the examples.
//
//	a console block   is run, and must print what it shows, apart from the time taken.
//	                  A last line of […] stands for the remaining paragraphs.
//	an sh block       is run. A coordinator or a worker stays up, on a free port.
//	a diff block      changes the file that the paragraph above it names last.
//	any other block   is saved, if that paragraph ends with "as `NAME`:". If not, it
//	                  must be a quotation from the file that the paragraph names last.
//
// The first column of a table headed "in the output" must quote the output above it.
var (
	plainLessons = []string{"tutorial.md", "risk.md", "staffing.md", "reliability.md", "networks.md"}
	simpyLesson  = "simpy.md"

	updateLessons = flag.Bool("update-lessons", false, "write the real output into the lessons")

	savedAs     = regexp.MustCompile("as\\s`([^`]+)`:$")
	namedFile   = regexp.MustCompile("`([\\w/-]+\\.(?:yaml|py|csv))`")
	timeTaken   = regexp.MustCompile(`(?m)^\d[\d.]* s · `)
	slowRunHint = regexp.MustCompile(`This study could use sampling: [^.]*\.\n`)
	outputTable = regexp.MustCompile(`(?m)^\| in the output \|.*\n((?:\|.*\n)+)`)
)

const (
	lessonFolder = "../docs/learn"
	cutMark      = "[…]\n"
)

// isLesson says whether the page at path is followed here, and so not by TestManualCommands.
func isLesson(path string) bool {
	for _, name := range append([]string{simpyLesson}, plainLessons...) {
		if path == filepath.Join(lessonFolder, name) {
			return true
		}
	}
	return false
}

// A reader follows one lesson.
type reader struct {
	*desk
	// setup is shell text that runs before each command.
	setup string
	// printed is the output of the last console block.
	printed string
}

// followLesson follows a page, or with -update-lessons also rewrites its outputs.
func followLesson(t *testing.T, name, setup string) {
	t.Helper()
	r := &reader{desk: &desk{t: t, folder: t.TempDir()}, setup: "unset CROUPIER_REPLICATIONS\n" + setup + "\n"}
	must(t, os.CopyFS(filepath.Join(r.folder, "examples"), os.DirFS("../examples")))
	path := filepath.Join(lessonFolder, name)
	page, fresh, done := readFile(t, path), "", 0
	for _, at := range fencedBlock.FindAllStringSubmatchIndex(page, -1) {
		prose := page[done:at[0]]
		r.wantQuoted(prose)
		paragraphs := strings.Split(strings.TrimSpace(prose), "\n\n")
		fresh += page[done:at[4]] + r.take(paragraphs[len(paragraphs)-1], page[at[2]:at[3]], page[at[4]:at[5]])
		done = at[5]
	}
	r.wantQuoted(page[done:])
	if r.printed == "" {
		t.Error("the lesson shows no output")
	}
	if *updateLessons {
		writeFile(t, path, fresh+page[done:])
	}
}

// take does what a block asks of the reader, and returns the block as it should stand.
func (r *reader) take(paragraph, language, block string) string {
	r.t.Helper()
	saved := savedAs.FindStringSubmatch(paragraph)
	switch {
	case language == "console":
		return r.compare(block)
	case language == "sh":
		for command := range strings.Lines(block) {
			r.run(command)
		}
	case saved != nil:
		r.write(saved[1], block)
	case language == "diff":
		before, after := sides(block)
		name, text := r.fileWith(paragraph, before)
		r.write(name, strings.Replace(text, before, after, 1))
	default:
		r.fileWith(paragraph, block)
	}
	return block
}

// run runs a command and returns its standard output, or starts a service.
func (r *reader) run(command string) string {
	r.t.Helper()
	if r.coordinator == "" && regexp.MustCompile(`croupier (worker|submit)`).MatchString(command) {
		r.t.Fatalf("%q comes before any coordinator", command)
	}
	if regexp.MustCompile(`^croupier (coordinator|worker)`).MatchString(command) {
		r.serve(command)
		return ""
	}
	return r.shell(r.setup + command).exits(0).output()
}

// compare runs the one command of a console block, and checks the output under it.
func (r *reader) compare(block string) string {
	r.t.Helper()
	line, shown, _ := strings.Cut(block, "\n")
	// Only a run that was slow gets the hint, so it counts as a timing.
	r.printed = slowRunHint.ReplaceAllString(r.run(strings.TrimPrefix(line, "$ ")), "")
	if kept, cut := strings.CutSuffix(shown, cutMark); cut {
		paragraphs := strings.SplitAfter(r.printed, "\n\n")
		r.printed = strings.Join(paragraphs[:min(strings.Count(kept, "\n\n"), len(paragraphs))], "") + cutMark
	}
	if !*updateLessons && timeTaken.ReplaceAllString(r.printed, "") != timeTaken.ReplaceAllString(shown, "") {
		r.t.Errorf("%s\nprinted\n%s\nbut the page shows\n%s\nRun `make lessons`, and reread the prose around it.", line, r.printed, shown)
	}
	return line + "\n" + r.printed
}

// fileWith returns the file that a paragraph names last, which must hold some lines once.
func (r *reader) fileWith(paragraph, lines string) (name, text string) {
	r.t.Helper()
	names := groups(namedFile, paragraph)
	if len(names) == 0 {
		r.t.Fatalf("the paragraph above this block names no file:\n%s", lines)
	}
	name = names[len(names)-1]
	text = readFile(r.t, filepath.Join(r.folder, name))
	if n := strings.Count(text, lines); n != 1 {
		r.t.Fatalf("%s holds these lines %d times, want once:\n%s", name, n, lines)
	}
	return name, text
}

// sides returns the lines of a diff as they are before and after it.
func sides(diff string) (before, after string) {
	for line := range strings.Lines(diff) {
		if line[0] != '+' {
			before += line[1:]
		}
		if line[0] != '-' {
			after += line[1:]
		}
	}
	return before, after
}

// wantQuoted checks that the words which some prose explains are those that were printed.
func (r *reader) wantQuoted(prose string) {
	r.t.Helper()
	for _, rows := range groups(outputTable, prose) {
		for _, cell := range groups(regexp.MustCompile(`(?m)^\|([^|]*)`), rows) {
			for _, words := range groups(regexp.MustCompile("`([^`]+)`"), cell) {
				if !strings.Contains(r.printed, words) {
					r.t.Errorf("the page explains %q, which is not in\n%s", words, r.printed)
				}
			}
		}
	}
}

func TestSlowLessons(t *testing.T) {
	t.Parallel()
	for _, name := range plainLessons {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			followLesson(t, name, "")
		})
	}
}
