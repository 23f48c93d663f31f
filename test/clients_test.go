//go:build unix && clients

package test

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const siteToken = "a-token-for-the-test"

// A site is a coordinator that wants a token and serves HTTP, with one worker.
type site struct {
	*cluster
	// front keeps the HTTP address the same when the coordinator restarts.
	front          *link
	url, tokenFile string
}

func startSite(t *testing.T) *site {
	t.Helper()
	s := &site{cluster: newCluster(t, 1), front: newLink(t), tokenFile: filepath.Join(t.TempDir(), "token")}
	s.url = "http://" + s.front.address
	must(t, os.WriteFile(s.tokenFile, []byte(siteToken+"\n"), 0o600))
	s.serve()
	s.command("worker", "--threads", "1").logged("joined a coordinator")
	return s
}

// serve starts the coordinator, on whatever its disk holds.
func (s *site) serve() {
	s.t.Helper()
	n := s.nodes[0]
	n.run(s.t, s.arguments(n, "--http", "127.0.0.1:0", "--token-file", s.tokenFile)...)
	target := n.logged(`msg="serving http" .*?address=(\S+)`)
	s.front.target.Store(&target)
}

func (s *site) crash() {
	s.front.target.Store(nil)
	kill(s.nodes...)
}

func (s *site) command(args ...string) *process {
	s.t.Helper()
	return s.start(append(args, "--token-file", s.tokenFile)...)
}

// add submits a study file and returns its id.
func (s *site) add(study string) string {
	s.t.Helper()
	return strings.TrimSpace(s.command("submit", study, "--detach").exits(0).output())
}

// finished submits a study file and returns its id once it is done.
func (s *site) finished(study string) string {
	s.t.Helper()
	id := s.add(study)
	s.command("result", id, "--wait").exits(0)
	return id
}

// Names that would make elements, were they taken for HTML.
const (
	markupName   = `</title><b id="injected">"tills" & 'queues'</b>`
	markupMetric = `</text></svg><i id="injected">x</i>`
)

// markupStudy has exact means: -load for markupMetric, and 2 load for =twice.
var markupStudy = fmt.Sprintf(`name: %q
params: {load: 0.5, tills: 3, shop: north}
sweep: {load: [0.5, 1.5]}
replications: 200
model:
  kind: formula
  inputs: {u: {dist: uniform, min: 0, max: 1}}
  outputs: {%q: -load, "=twice": 2*load, u: u}
`, markupName, markupMetric)

func TestClientChromium(t *testing.T) {
	s := startSite(t)
	example, err := filepath.Abs("../examples/paper-network.yaml")
	must(t, err)
	network, markup := s.finished(example), s.finished(writeStudy(t, markupStudy))
	b := openTab(t)

	signIn(s, b)
	wantNamesAsText(b, markup)
	b.visit(s.url + "/studies/" + network)
	b.await(element("svg text"))
	b.look("study-done")

	endless := s.add(writeStudy(t, "name: endless\nreplications: 1e12\n"+slowModel))
	b.visit(s.url)
	b.awaitText(row(endless), "running")
	wantProgress(b, row(endless)+` [data-label="Replications"]`)
	b.awaitText("#workers", "working")
	b.awaitText("#members", "leader")
	b.look("dashboard")
	b.click(row(endless) + " a")
	b.awaitText("#state", "running")
	wantProgress(b, pooledOnPage)
	b.look("study-running")
	b.wantQuiet()

	surviveRestart(s, b)
	cancelStudy(s, b, endless)
	b.wantQuiet()
	wantPolicy(b)

	b.visit(s.url + "/studies/000000000000")
	b.awaitText("main", "000000000000")
	b.look("study-missing")
	b.wantQuiet("status of 404")
	b.visit(s.url)
	b.click("#logout")
	b.await(element(tokenField))
	b.wantQuiet()
}

// wantPolicy breaks the content security policy on purpose, which also shows
// that the test would have heard of a breach by the pages themselves.
func wantPolicy(b *tab) {
	b.want("an inline script does not run",
		`(document.head.append(Object.assign(document.createElement("script"), {text: "window.ran = true"})), !window.ran)`)
	eventually(b.t, "the console to tell of the breach", func() bool {
		return strings.Contains(fmt.Sprint(b.readConsole()), "Content Security Policy")
	})
}

// pooledOnPage selects the count of replications on a study's page.
const pooledOnPage = ".tally dd"

func row(id string) string { return fmt.Sprintf("[data-study=%q]", id) }

const tokenField = `input[name="token"]`

func signIn(s *site, b *tab) {
	enter := func(token string) {
		b.click(tokenField)
		get(b, chromedp.KeyEvent(token))
		b.click("form button")
	}
	b.visit(s.url)
	b.await(element(tokenField))
	b.look("sign-in")
	b.wantQuiet()

	enter("not-the-token")
	b.await(element(`[role="alert"]`))
	b.look("sign-in-refused")
	b.visit(s.url)
	b.want("a wrong token shows no study", element(tokenField)+" && !"+element("[data-study]"))
	b.wantQuiet("status of 401")

	enter(siteToken)
	b.await(element("[data-study]"))
	b.want("scripts cannot read the session", `document.cookie === ""`)
}

// wantNamesAsText goes from the dashboard to markupStudy's page, and on to its CSV.
func wantNamesAsText(b *tab, id string) {
	b.awaitText(row(id), markupName)
	b.want("names stay text on the dashboard", "!"+element("#injected"))
	b.click(row(id) + " a")
	b.awaitText("#state", "done")
	b.awaitText("h1", markupName)
	b.await(fmt.Sprintf(`[...document.querySelectorAll("svg")].some(e => e.textContent.includes(%q))`, markupMetric))
	b.want("names stay text in the report", "!"+element("#injected"))
	b.want("the name stays text in the title", fmt.Sprintf("document.title.includes(%q)", markupName))
	b.look("study-markup")

	rows, err := csv.NewReader(strings.NewReader(b.download(`a[href$="/result.csv"]`, ".csv"))).ReadAll()
	must(b.t, err)
	metric, mean := slices.Index(rows[0], "metric"), slices.Index(rows[0], "mean")
	if min(metric, mean) < 0 || !slices.ContainsFunc(rows, func(r []string) bool { return r[metric] == markupMetric && r[mean] == "-1.5" }) {
		b.t.Errorf("the download has no row for %s with a mean of -1.5: %q", markupMetric, rows)
	}
}

// wantProgress sees the count of replications in an element rise, with no reload.
func wantProgress(b *tab, selector string) {
	b.t.Helper()
	// A count reads as 950, 12.5k or 3.1M.
	count := `(([, n, unit]) => n * 1000 ** ["", "k", "M", "G"].indexOf(unit))(` + element(selector) + `.textContent.match(/([\d.]+)([kMG]?)/))`
	b.await(count + " > 0")
	get(b, chromedp.Evaluate[float64]("window.before = "+count))
	b.await(count + " > window.before")
}

// surviveRestart wants a study's page to go on with no reload and no new sign-in.
func surviveRestart(s *site, b *tab) {
	banner := element("#reconnecting") + ".checkVisibility()"
	reportText := element("[data-live]:last-child") + ".textContent"
	b.await("!" + banner)
	get(b, chromedp.Evaluate[bool]("window.samePage = true"))
	s.crash()
	b.await(banner)
	b.look("study-reconnecting")
	s.serve()
	b.await("!" + banner)
	wantProgress(b, pooledOnPage)
	get(b, chromedp.Evaluate[string]("window.report = "+reportText))
	b.await(reportText + " !== window.report")
	b.want("the page was not loaded again", "window.samePage")
	b.wantQuiet("net::ERR_", "status of 503")
}

func cancelStudy(s *site, b *tab, id string) {
	b.confirm("#cancel", false)
	wantProgress(b, pooledOnPage)
	b.confirm("#cancel", true)
	b.awaitText("#state", "cancelled")
	b.look("study-cancelled")
	p := s.command("result", id, "--format", "json")
	<-p.ended
	if got := p.answer().State; got != "cancelled" {
		s.t.Errorf("the page says cancelled, and the coordinator says %s", got)
	}
}

// readFrame prints what pandas makes of a CSV, given its URL and the token.
const readFrame = `
import sys, pandas
frame = pandas.read_csv(sys.argv[1], storage_options={"Authorization": "Bearer " + sys.argv[2]})
for column in "point", "load", "tills", "n", "mean", "ci_low":
    print(column, frame[column].dtype)
for row in frame[frame.metric != "u"].sort_values(["point", "metric"]).itertuples():
    print(row.point, row.load, row.tills, row.shop, row.metric, row.n, row.mean)
print(len(frame), "rows")
`

func TestClientPandas(t *testing.T) {
	s := startSite(t)
	url := s.url + "/studies/" + s.finished(writeStudy(t, markupStudy)) + "/result.csv"
	python := cmp.Or(os.Getenv("PYTHON"), "python3")
	got := launch(t, exec.Command(python, "-c", readFrame, url, siteToken)).exits(0).output()
	want := fmt.Sprintf(`point int64
load float64
tills int64
n int64
mean float64
ci_low float64
0 0.5 3 north '=twice 200 1.0
0 0.5 3 north %[1]s 200 -0.5
1 1.5 3 north '=twice 200 3.0
1 1.5 3 north %[1]s 200 -1.5
6 rows
`, markupMetric)
	if got != want {
		t.Errorf("pandas read\n%s\nwant\n%s", got, want)
	}
	refused := launch(t, exec.Command(python, "-c", readFrame, url, "not-the-token")).exits(1)
	if !strings.Contains(refused.log(), "HTTP Error 401") {
		t.Error("a wrong token did not get a 401")
	}
}

// manualBlock returns the first block of code under a heading of the clients' manual.
func manualBlock(t *testing.T, heading string) string {
	t.Helper()
	match := regexp.MustCompile("(?s)\n## " + heading + "\n.*?```\\w+\n(.*?)```").FindStringSubmatch(readFile(t, "../docs/reference/clients.md"))
	if match == nil {
		t.Fatalf("the manual has no code under %s", heading)
	}
	return match[1]
}

// TestClientGrpcurl runs the manual's own commands, against this test's coordinator.
func TestClientGrpcurl(t *testing.T) {
	const manualAddress = "127.0.0.1:7420"
	commands := manualBlock(t, "grpcurl")
	if strings.Count(commands, manualAddress) != strings.Count(commands, "grpcurl ") {
		t.Fatalf("each call must name %s, so that the test can redirect it:\n%s", manualAddress, commands)
	}
	s := startSite(t)
	const prelude = `set -euo pipefail
binary=$1 grpcurl=$2 token=$3
croupier() { "$binary" "$@"; }
grpcurl() { command "$grpcurl" -H "authorization: Bearer $token" "$@"; }
`
	script := prelude + strings.ReplaceAll(commands, manualAddress, s.nodes[0].address)
	shell := launch(t, exec.Command("bash", "-c", script, "bash", binary, cmp.Or(os.Getenv("GRPCURL"), "grpcurl"), siteToken)).exits(0)

	var got answer
	must(t, json.Unmarshal([]byte(readFile(t, filepath.Join(shell.cmd.Dir, "result.json"))), &got))
	if want := localDigest(t, filepath.Join(shell.cmd.Dir, "study.yaml")); got.State != "done" || got.Digest != want || got.pooled() == 0 {
		t.Errorf("grpcurl fetched %+v, want a whole result with the digest %s", got, want)
	}
}
