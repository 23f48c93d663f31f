package html

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// sweep gives a result whose points have the means 0.5, 1.5 and so on.
func sweep(t *testing.T, metric string, points int) *result.Result {
	t.Helper()
	record := resulttest.Record(metric)
	for i := range points {
		resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET, resulttest.Values(200, func(p float64) float64 { return float64(i) + p }))
	}
	r, err := result.Build(record)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func write(t *testing.T, r *result.Result) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantInOrder(t *testing.T, page string, texts ...string) {
	t.Helper()
	rest := html.UnescapeString(page)
	for _, text := range texts {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("the page lacks %q, or has it out of order", text)
		}
	}
}

func TestAnswerComesBeforePlotsAndStudy(t *testing.T) {
	r := sweep(t, "time", 3)
	r.Best = &result.Best{Metric: "time", Maximize: true, Confidence: 0.95, Point: new(1), Candidates: []int{0, 1}}
	r.Points[2] = result.Point{Params: r.Points[2].Params, State: result.Failed, Confidence: r.Points[2].Confidence,
		Error: "it snapped", Replay: "croupier replay 'a b.yaml'"}
	r.Warnings = []result.Warning{{Code: "new_kind", Message: "take care"}}
	r.Source, r.Run.Version = result.Source{File: "a b.yaml", Text: "name: a\nseed: 1\n", Set: []string{"x=2"}}, "v9"
	wantInOrder(t, write(t, r), "target met at 2 of 3 points", "failed at 1 of 3 points",
		"Best: point 1 (load = 1) has the greatest time", "1.500", "cannot be ruled out at 95% confidence: point 0", "candidate", "★ best",
		"it snapped", "croupier replay 'a b.yaml'", "New kind", "take care", "<svg", "All metrics at point 0",
		"name: a\nseed: 1", "x=2", "Seed", "v9", r.Digest)
}

func TestPolicyAllowsTheStyleSheetAlone(t *testing.T) {
	page := write(t, sweep(t, "time", 1))
	sheets := regexp.MustCompile(`(?s)<style>(.*?)</style>`).FindAllStringSubmatch(page, -1)
	if len(sheets) != 1 {
		t.Fatalf("there are %d style sheets", len(sheets))
	}
	hash := sha256.Sum256([]byte(sheets[0][1]))
	wantInOrder(t, page, "default-src 'none'; style-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"'")
	if found := regexp.MustCompile(`<script| style=| src=|href="[^d#]|@import`).FindString(page); found != "" {
		t.Errorf("the page has %q", found)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "<img x=\"1\">'\x1b[31m\u202e"
	for _, points := range []int{1, 3} {
		r := sweep(t, name, points)
		r.Study, r.Kind, r.Digest, r.Source = name, name, name, result.Source{File: name, Text: name, Set: []string{name}}
		r.Warnings = []result.Warning{{Code: name, Message: name}}
		page := write(t, r)
		if strings.Contains(page, "<img") || strings.ContainsAny(page, "\x1b\u202e") {
			t.Errorf("a name is not escaped, with %d points", points)
		}
		wantInOrder(t, page, `<h1><img x="1">'\x1b[31m\u202e</h1>`)
	}
}

func TestHugeSweepStaysSmallAndShowsWhatMatters(t *testing.T) {
	const points = 100_000
	r := sweep(t, "time", 2)
	r.Points = slices.Repeat(r.Points, points/2)
	for i := range r.Points {
		r.Points[i].Params = result.Object[result.Value]{{Name: "load", Value: result.Value{Number: result.Number(i)}}}
		r.Points[i].Warnings = []result.Warning{{Code: "unstable", Message: fmt.Sprint("overloaded by ", i)}}
	}
	r.Points[77_777].State = result.NotMet
	r.Best = &result.Best{Metric: "time", Confidence: 0.95, Point: new(99_998), Candidates: []int{99_998}}
	page := write(t, r)
	if warned := strings.Count(page, "overloaded by"); len(page) > 5e6 || warned != 3 {
		t.Errorf("the page has %d bytes, and gives the warning %d times", len(page), warned)
	}
	wantInOrder(t, page, "<table", ">77777<", "target not met", ">99998<", "★ best", "99,975 more points", "overloaded by 99998", "overloaded by 99999", "overloaded by 0", "at 100,000 points")
}

func TestEmptyColumnsAreDropped(t *testing.T) {
	var s section
	s.addTable(table{
		Head: []cell{{Text: "a", Class: paired}, {Text: "b", Class: paired}, word("c"), word("d")},
		Rows: []row{{Cells: numbers("1", "", "", "", "", "2")}},
	})
	if got := s.Tables[0]; len(got.Head) != 2 || got.Head[1].Text != "d" || !slices.Equal(got.Rows[0].Cells, numbers("1", "", "2")) {
		t.Errorf("got %v", got)
	}
}

func TestRunningIsSaidOnce(t *testing.T) {
	r := sweep(t, "x", 1)
	r.State, r.Points[0].State = result.Running, result.Running
	if badges := standing(r); len(badges) != 1 || !strings.HasPrefix(badges[0].Text, "running") {
		t.Errorf("the badges are %v", badges)
	}
}

func TestNoBestPointIsAWarningOnlyOnceTheStudyHasEnded(t *testing.T) {
	r := sweep(t, "x", 1)
	r.Best = &result.Best{Metric: "x", Unranked: []result.Unranked{{Reason: result.Running}}}
	if c := bestCard(r); c.Tone != warn || !strings.HasPrefix(c.Title, "No best point") {
		t.Errorf("when it has ended: %+v", c)
	}
	r.State = result.Running
	if c := bestCard(r); c.Tone == warn || strings.Contains(c.Title, "No best") || standing(r)[0].Tone == warn {
		t.Errorf("while it runs: %+v, under %+v", c, standing(r))
	}
}

func TestSectionsHaveTheirOwnLinksAndLoneFiguresPairUp(t *testing.T) {
	var d document
	d.addFigures([]plots.Figure{{Section: "Last"}, {Section: "木"}, {Section: "森"}, {Section: `a "b"`}, {Section: "Two"}, {Section: "Two"}})
	d.moveLast("Last")
	d.arrange()
	var got []string
	for _, s := range d.Sections {
		got = append(got, fmt.Sprint(s.ID, " ", s.Half))
	}
	if want := []string{"report-- true", "report--_1 true", "report-a-b- false", "report-two false", "report-last false"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCutColumnsAreOwnedUpTo(t *testing.T) {
	r := sweep(t, "time", 2)
	for i := range r.Points {
		p := &r.Points[i]
		for j := range mostColumns + 1 {
			p.Metrics = append(p.Metrics, metric{Name: fmt.Sprint("m", j), Value: p.Metrics[0].Value})
		}
	}
	for j := range mostSwept + 2 {
		r.Swept = append(r.Swept, fmt.Sprint("p", j))
	}
	wantInOrder(t, strings.Join(answer(r, rankedPoints(r)).Notes, " "), "2 more metrics", "3 more swept parameters")
	wantInOrder(t, pointName(r, 0), "and 3 more)")
}
