package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

// What a table shows at most.
const (
	mostPoints    = 100
	fewPoints     = 20 // of a sweep with more than mostPoints
	mostMetrics   = 40
	mostFits      = 40
	mostFailures  = 5
	mostFootnotes = 12
	detailsEnd    = 2000 // characters kept at each end of what follows an error's first line
	longestText   = 1000 // of an error or warning
)

const seeOutput = "--output FILE.csv or FILE.json has them all"

// A table writes a result for people to read.
type table struct {
	page
	result *result.Result
	shown  []int // the points that get a row
	notes  *footnotes
	// thinned says which observations result lacks, if any.
	thinned string
}

func writeTable(w io.Writer, r *result.Result, o Options) {
	width := max(cmp.Or(max(o.Width, 0), defaultWidth), leastWidth)
	t := &table{page: page{out: w, width: width, colour: o.Colour}, result: r, shown: shownPoints(r)}
	t.thin()
	t.notes = collectFootnotes(t.result, t.shown)
	t.prose(bold, "", t.title())
	if len(r.Points) == 1 {
		t.point(&t.result.Points[0])
	} else {
		t.sweep()
	}
	t.sensitivity()
	t.closing()
}

func (t *table) title() string {
	r := t.result
	title := fmt.Sprintf("%s · %s · seed %d", clip(cmp.Or(r.Study, "study")), r.Kind, r.Seed)
	if r.Generator != result.Philox {
		title += " · generator " + clip(r.Generator)
	}
	if r.Sampling != "" {
		title += " · sampling " + clip(r.Sampling)
	}
	return title
}

// closing is all that follows the figures.
func (t *table) closing() {
	t.aside(t.thinned)
	t.aside(present.ExplainSampling(t.result))
	t.best()
	t.effects()
	t.data()
	t.samples()
	t.failures()
	t.footnotes()
	t.footer()
}

// stateOf words a point's state. One left running by a study that has ended was stopped.
func (t *table) stateOf(p *result.Point) cell {
	switch {
	case p.State == result.Met:
		return cell{"✓ met", green}
	case p.State == result.NotMet:
		return cell{"✗ not met", red}
	case p.State == result.Failed:
		return cell{"✗ failed", red}
	case p.State == result.Running && t.result.State != result.Running:
		return cell{"stopped", yellow}
	case p.State == result.Running:
		return cell{"running", plain}
	default:
		return cell{p.State, plain}
	}
}

func (t *table) failures() {
	failed, told := 0, map[string]int{}
	for i := range t.result.Points {
		p := &t.result.Points[i]
		if p.State != result.Failed {
			continue
		}
		if failed++; failed > mostFailures {
			continue
		}
		t.blank()
		t.prose(red, "✗ ", t.name(i)+" failed")
		cause, details, _ := strings.Cut(p.Error, "\n")
		t.prose(plain, gap, shorten(cause))
		if first, repeated := told[details]; repeated {
			t.prose(dim, gap, fmt.Sprintf("(the rest is as at point %d)", first))
		} else if details != "" {
			told[details] = i
			t.details(details)
		}
		t.verbatim(gap + p.Replay)
	}
	if failed > mostFailures {
		t.blank()
		t.prose(dim, "… ", digits.Counted(failed-mostFailures, "more failed point")+"; "+seeOutput)
	}
}

// details writes a traceback or a log with its layout. Of a long one it keeps both ends.
func (t *table) details(text string) {
	if runes := []rune(text); len(runes) > 2*detailsEnd {
		text = string(runes[:detailsEnd]) + "\n…\n" + string(runes[len(runes)-detailsEnd:])
	}
	indent := gap
	if t.markdown { // The command to replay follows, and ends the block of code.
		indent = "    "
	}
	for line := range strings.SplitSeq(text, "\n") {
		fmt.Fprintln(t.out, strings.TrimRight(indent+safe.Line(strings.ReplaceAll(line, "\t", gap)), " "))
	}
}

func shorten(text string) string { return runewidth.Truncate(text, longestText, "…") }

// name gives a point's index and what sets it apart.
func (t *table) name(index int) string {
	var values []string
	for _, name := range t.result.Swept {
		value, _ := t.result.Points[index].Params.Get(name)
		values = append(values, clip(name+" = "+value.String()))
	}
	if len(values) == 0 {
		return fmt.Sprintf("point %d", index)
	}
	return fmt.Sprintf("point %d (%s)", index, strings.Join(values, ", "))
}

func (t *table) footer() {
	r := t.result
	t.blank()
	switch r.State {
	case result.Done:
	case result.Running:
		t.prose(plain, "", "Still running: these figures are from the replications finished so far.")
	default:
		t.prose(yellow, "", "The study was "+r.State+": these figures are from the replications that had finished.")
	}
	if s := r.Shard; s != nil {
		t.prose(yellow, "", fmt.Sprintf("This is only shard %d/%d: croupier merge gives the whole study's result.", s.Index, s.Count))
	}
	if r.Run.Reused > 0 {
		t.prose(dim, "", "Reused "+digits.Counted(r.Run.Reused, "replication")+" of earlier work.")
	}
	const digestShown = len("sha256:") + 16
	t.prose(dim, "", fmt.Sprintf("%s s · %s · checksum of the figures: digest %s", digits.Significant(result.Number(r.Run.Seconds), 3),
		digits.Counted(r.Run.Workers, "worker"), r.Digest[:min(len(r.Digest), digestShown)]))
}

// foremost gives the metrics that a table has room for, in their own order.
func (t *table) foremost(metrics result.Object[*result.Metric]) result.Object[*result.Metric] {
	if len(metrics) <= mostMetrics {
		return metrics
	}
	order := make([]int, len(metrics))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return present.Rank(t.result, metrics[a]) - present.Rank(t.result, metrics[b])
	})
	order = order[:mostMetrics]
	slices.Sort(order)
	kept := make(result.Object[*result.Metric], len(order))
	for i, index := range order {
		kept[i] = metrics[index]
	}
	return kept
}

// withIntervals gives a cell for each figure, nil ones included, with the intervals
// lined up.
func withIntervals(metrics []*result.Metric) []cell {
	means, intervals := make([]string, len(metrics)), make([]string, len(metrics))
	width := 0
	for i, m := range metrics {
		switch {
		case m == nil:
		case m.Delta:
			means[i], intervals[i] = digits.Change(m)
		default:
			means[i], intervals[i] = digits.Estimate(m)
		}
		width = max(width, runewidth.StringWidth(means[i]))
	}
	cells := make([]cell, len(metrics))
	for i := range cells {
		cells[i].text = strings.TrimRight(runewidth.FillLeft(means[i], width)+" "+intervals[i], " ")
	}
	return cells
}
