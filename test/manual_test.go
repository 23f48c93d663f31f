//go:build unix

package test

import (
	"fmt"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	// notHere recognises commands that need another program, shell, host or member, or a long build.
	notHere = regexp.MustCompile(`(?m)(^|[(|] *|GOARCH=\w+ )(kubectl|helm|docker|make|go|sbatch|deploy/\S+|grpcurl|curl|openssl|gzip)\s` +
		`|\b[a-z]\w*:742\d|croupier (cluster add|cluster remove|completion)`)
	// croupierCall captures the words that follow the program, up to the end of its command.
	croupierCall = regexp.MustCompile(`(?m)(?:^ *(?:\$ |\w+=\S+ )?|\(|[|&] +|bin/|--rm |go run )(?:croupier|\.) +([^|&)#>\n]*)`)
	flagWord     = regexp.MustCompile(`(?:^|\s)(--?[a-z][a-z-]*)`)
)

// groups returns the first group of each match of pattern.
func groups(pattern *regexp.Regexp, text string) (found []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

// manualPages returns the text of each page, by its path.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	var paths []string
	must(t, filepath.WalkDir("../docs", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".md" {
			paths = append(paths, path)
		}
		return err
	}))
	if len(paths) == 0 {
		t.Fatal("there are no pages under docs")
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../README.md", "../CONTRIBUTING.md", "../examples/README.md") {
		pages[path] = readFile(t, path)
	}
	return pages
}

// codeBlocks returns a page's blocks in some languages, with continued lines joined.
func codeBlocks(page string, languages ...string) (blocks []string) {
	for _, match := range fencedBlock.FindAllStringSubmatch(page, -1) {
		if slices.Contains(languages, match[1]) {
			blocks = append(blocks, strings.ReplaceAll(match[2], "\\\n", " "))
		}
	}
	return blocks
}

// helpPages holds the help of each command, by its name.
type helpPages map[string]string

func (h helpPages) read(t *testing.T, name string) helpPages {
	t.Helper()
	h[name] = start(t, append(strings.Fields(name), "--help")...).exits(0).output()
	_, lists, _ := strings.Cut(h[name], "\nUsage:")
	for _, child := range groups(regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z][a-z]+ `), lists) {
		h.read(t, strings.TrimSpace(name+" "+child))
	}
	return h
}

func (h helpPages) flags(name string) []string {
	return groups(flagWord, strings.Join(regexp.MustCompile(`(?m)^ +(-\w, )?--[a-z-]+`).FindAllString(h[name], -1), " "))
}

func (h helpPages) examples(name string) []string {
	_, rest, _ := strings.Cut(h[name], "\nExamples:\n")
	examples, _, _ := strings.Cut(rest, "\n\n")
	return groups(regexp.MustCompile(`(?m)^ *(\S.*)`), strings.ReplaceAll(examples, "\\\n", " "))
}

// wantKnown checks the command and the flags of each call of croupier in a block.
func (h helpPages) wantKnown(t *testing.T, block string) {
	t.Helper()
	for _, call := range groups(croupierCall, block) {
		name, words := "", strings.Fields(call)
		for ; len(words) > 0 && h[strings.TrimSpace(name+" "+words[0])] != ""; words = words[1:] {
			name = strings.TrimSpace(name + " " + words[0])
		}
		if name == "" && !strings.HasPrefix(call, "-") {
			t.Errorf("croupier %s: there is no such command", call)
		}
		for _, flag := range groups(flagWord, call) {
			if !slices.Contains(h.flags(name), flag) {
				t.Errorf("croupier %s: there is no flag %s", call, flag)
			}
		}
	}
}

// A desk is a reader's folder, with the examples and the files that the manual takes as given.
type desk struct {
	t      *testing.T
	help   helpPages
	folder string
	// coordinator is the address of the newest one, and id is the reader's $id.
	coordinator, id string
	services        []*process
}

func newDesk(t *testing.T, help helpPages) *desk {
	t.Helper()
	d := &desk{t: t, help: help, folder: t.TempDir()}
	examples, err := filepath.Glob("../examples/*.*")
	must(t, err)
	must(t, os.Mkdir(filepath.Join(d.folder, "examples"), 0o700))
	for _, path := range examples {
		d.write("examples/"+filepath.Base(path), readFile(t, path))
	}
	speeds, intervals := "download,upload\n", []string{}
	for i, rank := range rand.New(rand.NewPCG(1, 2)).Perm(60) {
		rate := 18e3 * math.Pow(-math.Log((float64(rank)+0.5)/60), 1.0/30) // Weibull quantiles, shuffled.
		speeds += fmt.Sprintf("%.1f,%.1f\n", rate, rate/2)
		intervals = append(intervals, fmt.Sprintf(`{"sum": {"start": %d, "end": %d, "seconds": 1, "bits_per_second": %.0f}}`, i, i+1, rate*1e6))
	}
	d.write("speeds.csv", speeds)
	d.write("iperf3.json", `{"start": {}, "intervals": [`+strings.Join(intervals, ",")+`], "end": {}}`)
	d.write("study.yaml", `params: {load: 0.5}
sweep: {tills: [1, 2, 3]}
model: {kind: queueing, kendall: M/M/1, arrival_rate: load, service_rate: tills, horizon: 5}
replications: 100
`)
	return d
}

func (d *desk) write(name, text string) {
	d.t.Helper()
	must(d.t, os.WriteFile(filepath.Join(d.folder, name), []byte(text), 0o600))
}

// shell starts a script at the desk. Its studies run few replications, and the
// manual's ports give way to free ones.
func (d *desk) shell(script string) *process {
	d.t.Helper()
	const prelude = `cd "$1"; HOME=$1 PATH=$2:$PATH id=$4
export CROUPIER_LISTEN=127.0.0.1:0 CROUPIER_COORDINATOR="$3" CROUPIER_REPLICATIONS=64
`
	script = strings.ReplaceAll(script, "--replications 1e6", "--replications 1e3")
	script = regexp.MustCompile(`--coordinator \S+`).ReplaceAllString(script, "--coordinator "+d.coordinator)
	script = regexp.MustCompile(`--(http|listen) \S+`).ReplaceAllString(script, "--$1 127.0.0.1:0")
	return launch(d.t, exec.Command("sh", "-ec", prelude+script, "sh", d.folder, filepath.Dir(binary), d.coordinator, d.id))
}

// serve starts a coordinator or a worker. A coordinator replaces all that was running.
func (d *desk) serve(line string) {
	d.t.Helper()
	if strings.HasPrefix(line, "croupier worker") {
		worker := d.shell("exec " + line)
		worker.logged("joined a coordinator")
		d.services = append(d.services, worker)
		return
	}
	for _, p := range d.services {
		p.kill()
	}
	d.services = []*process{d.shell("exec " + line)}
	d.coordinator = d.services[0].logged(`msg=listening .*?address=(\S+)`)
}

// provide sets up what a command takes as given: a cluster, a study's id, a backup, parts, or a free name.
func (d *desk) provide(command string) {
	d.t.Helper()
	for _, call := range groups(croupierCall, command) {
		if d.coordinator == "" && slices.Contains(d.help.flags(strings.Fields(call)[0]), "--coordinator") {
			d.serve("croupier coordinator")
			d.serve("croupier worker")
		}
	}
	if d.id == "" && strings.Contains(command, "$id") {
		d.follow("id=$(croupier submit study.yaml --detach)")
	}
	for word, script := range map[string]string{
		"restore studies.backup": "test -e studies.backup || croupier backup studies.backup",
		"merge part-0.json":      "for i in 0 1; do test -e part-$i.json || croupier run study.yaml --shard $i/2 --output part-$i.json; done",
		"merge parts/":           "mkdir parts; cp part-?.json parts",
		"--output study.yaml":    "rm study.yaml",
		"replay program.yaml":    `echo 'model: {kind: command, run: [sh, -c, "echo x=1 > out"], output: {file: out, format: pairs}}' > program.yaml`,
	} {
		if strings.Contains(command, word) {
			d.shell(script).exits(0)
		}
	}
}

// follow runs a block's commands one by one, unless it cannot run here.
func (d *desk) follow(block string) {
	d.t.Helper()
	if notHere.MatchString(block) {
		d.t.Logf("not run: %.60q", block)
		return
	}
	for _, command := range regexp.MustCompile(`(?ms)^for .*?^done$|^[^\s#][^\n]*`).FindAllString(block, -1) {
		if strings.HasPrefix(command, "iperf3 ") {
			continue // The desk has its report.
		}
		d.provide(command)
		if service := regexp.MustCompile(`^croupier (coordinator|worker)[^&]*`).FindString(command); service != "" {
			d.serve(service)
			continue
		}
		d.shell(command + "\nprintf %s \"$id\" > .id").exits(0)
		d.id = readFile(d.t, filepath.Join(d.folder, ".id"))
	}
}

// tryStudies checks and runs each whole study of a page, and leaves it on the desk under its name.
func (d *desk) tryStudies(page string) {
	d.t.Helper()
	for i, block := range codeBlocks(page, "yaml") {
		if !regexp.MustCompile(`(?m)^model:`).MatchString(block) {
			continue
		}
		name := append(groups(regexp.MustCompile(`(?m)^name: (\S+)`), block), fmt.Sprint("block-", i))[0] + ".yaml"
		d.write(name, block)
		if d.supply(page, block) {
			run := "croupier run --replications 8 "
			if strings.Contains(block, "within:") { // A race chooses its own counts.
				run = "croupier run "
			}
			d.shell("unset CROUPIER_REPLICATIONS; croupier check " + name + "; " + run + name).exits(0)
			continue
		}
		// It may fail only for want of its file, its program or its kind.
		refusal := d.shell("croupier check " + name + " || true").exits(0).log()
		if !regexp.MustCompile(`\.graphml|python3|cannot be "newsstand"`).MatchString(refusal) {
			d.t.Errorf("check of\n%s\nsaid: %s", block, refusal)
		}
	}
}

// supply writes the script that follows a study on its page, and says whether the study has all that it needs.
func (d *desk) supply(page, study string) bool {
	d.t.Helper()
	if script := regexp.MustCompile(`\w+\.py`).FindString(study); script != "" {
		_, rest, _ := strings.Cut(page, study)
		d.write(script, codeBlocks(strings.TrimPrefix(rest, "```"), "python")[0])
		_, err := exec.LookPath("python3")
		return err == nil
	}
	return !strings.Contains(study, ".graphml") && !strings.Contains(study, "kind: newsstand")
}

func TestManualCommands(t *testing.T) {
	t.Parallel()
	help, pages := helpPages{}.read(t, ""), manualPages(t)
	for path, page := range pages {
		t.Run(strings.TrimPrefix(path, "../"), func(t *testing.T) {
			t.Parallel()
			for _, block := range codeBlocks(page, "sh", "console") {
				help.wantKnown(t, block)
			}
			if isLesson(path) {
				return
			}
			d := newDesk(t, help)
			d.tryStudies(page)
			for _, block := range codeBlocks(page, "sh") {
				d.follow(block)
			}
			for _, block := range codeBlocks(page, "console") {
				d.follow(strings.Join(groups(regexp.MustCompile(`(?m)^\$ (.*)`), block), "\n"))
			}
		})
	}
	manual := strings.Join(slices.Collect(maps.Values(pages)), "\n")
	for name := range help {
		t.Run("help/"+name, func(t *testing.T) {
			t.Parallel()
			for _, flag := range help.flags(name) {
				if strings.HasPrefix(flag, "--") && !regexp.MustCompile(flag+`[^a-z-]`).MatchString(manual) {
					t.Errorf("the manual does not mention %s", flag)
				}
			}
			d := newDesk(t, help)
			for _, example := range help.examples(name) {
				help.wantKnown(t, example)
				d.follow(example)
			}
		})
	}
}

// anchors returns the anchors that GitHub gives a page's headings.
func anchors(page string) (found []string) {
	for _, heading := range groups(regexp.MustCompile(`(?m)^#+ (.*)`), fencedBlock.ReplaceAllString(page, "")) {
		words := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading), "")
		found = append(found, strings.ReplaceAll(words, " ", "-"))
	}
	return found
}

func TestManualLinks(t *testing.T) {
	for path, page := range manualPages(t) {
		prose := regexp.MustCompile("`[^`\n]*`").ReplaceAllString(fencedBlock.ReplaceAllString(page, ""), "")
		for _, link := range groups(regexp.MustCompile(`\]\(([^):]+)\)`), prose) {
			file, anchor, _ := strings.Cut(link, "#")
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", path, link, err)
			} else if anchor != "" && !slices.Contains(anchors(readFile(t, target)), anchor) {
				t.Errorf("%s links to %s, and there is no such heading", path, link)
			}
		}
	}
}
