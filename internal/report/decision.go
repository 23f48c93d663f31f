package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// What a table says of a decision at most.
const (
	mostNamed        = 10 // points in a list
	mostEffects      = 5  // for a metric
	mostEffectLines  = 2
	leastEffectShare = 0.005
)

// best names the winner, its rivals and the points that could not be ranked.
func (t *table) best() {
	b := t.result.Best
	if b == nil {
		return
	}
	aim := "least " + clip(b.Metric)
	if b.Maximize {
		aim = "greatest " + clip(b.Metric)
	}
	t.blank()
	lead, running := "best: ", t.result.State == result.Running
	if running {
		lead = "best so far: "
	}
	if !b.Plain() {
		t.answer(b, lead)
		return
	}
	switch {
	case b.Point == nil && running:
		t.prose(plain, "best: ", "points are ranked by the "+aim+" as they end")
	case b.Point == nil:
		t.prose(yellow, lead, "none, as no point can be ranked by the "+aim)
	default:
		m, _ := t.result.Points[*b.Point].Figure(b.Metric)
		mean, interval := digits.Estimate(m)
		t.prose(bold, lead, fmt.Sprintf("%s has the %s, %s %s", shorten(t.name(*b.Point)), aim, mean, interval))
		t.rivals(b)
	}
	t.unranked(b)
}

func (t *table) rivals(b *result.Best) {
	rivals := slices.DeleteFunc(slices.Clone(b.Candidates), func(i int) bool { return i == *b.Point })
	confidence, caveat := " at "+digits.Level(b.Confidence)+" confidence", t.result.BestCaveat()
	switch {
	case len(rivals) > 0:
		t.prose(yellow, gap, pointList(rivals)+" cannot be ruled out"+confidence+caveat)
	case caveat != "":
		t.prose(yellow, gap, "no other point came close"+caveat)
	case len(t.result.Points) > 1:
		t.prose(plain, gap, "every other point is ruled out"+confidence)
	}
}

func (t *table) unranked(b *result.Best) {
	for _, why := range []struct{ reason, words string }{
		{result.Failed, "failed"},
		{result.NotMet, "target not met"},
		{result.Running, "unfinished"},
		{result.NoMean, "no value of " + clip(b.Metric)},
	} {
		var points []int
		for _, u := range b.Unranked {
			if u.Reason == why.reason {
				points = append(points, u.Point)
			}
		}
		colour := yellow
		if why.reason == result.Running && t.result.State == result.Running {
			colour = plain
		}
		if len(points) > 0 {
			t.prose(colour, gap, "not ranked ("+why.words+"): "+pointList(points))
		}
	}
}

// pointList names the first few points, and counts the rest.
func pointList(points []int) string {
	var names []string
	for _, i := range points[:min(len(points), mostNamed)] {
		names = append(names, strconv.Itoa(i))
	}
	if len(points) > mostNamed {
		names = append(names, digits.Grouped(len(points)-mostNamed)+" more")
	}
	last := len(names) - 1
	if last == 0 {
		return "point " + names[0]
	}
	return "points " + strings.Join(names[:last], ", ") + " and " + names[last]
}

// standing marks a point's row as the best, or as a candidate, or says how it left a race.
func (t *table) standing(point int) (style, string) {
	b := t.result.Best
	if exit := present.Exit(&t.result.Points[point]); exit != "" {
		return dim, exit
	}
	if b == nil || b.Point == nil {
		return plain, ""
	}
	if point == *b.Point {
		return green, "best"
	}
	if _, found := slices.BinarySearch(b.Candidates, point); found {
		return yellow, "candidate"
	}
	return plain, ""
}

// effects gives the greatest shares, for the best point's metric first. A lone
// factor has them all, which is not worth a line.
func (t *table) effects() {
	all := slices.DeleteFunc(t.result.RealEffects(), func(m result.Member[result.Object[result.Number]]) bool {
		return len(m.Value) == 1
	})
	if len(all) == 0 {
		return
	}
	slices.SortStableFunc(all, func(a, b result.Member[result.Object[result.Number]]) int {
		return t.bestFirst(a.Name) - t.bestFirst(b.Name)
	})
	t.blank()
	for _, m := range all[:min(len(all), mostEffectLines)] {
		t.prose(plain, "", "variation in "+clip(m.Name)+": "+greatestShares(m.Value))
	}
	if len(all) > mostEffectLines {
		t.prose(dim, "… ", "effects on "+digits.Counted(len(all)-mostEffectLines, "more metric")+"; --output FILE.json has them all")
	}
}

// bestFirst is a sorting key that is least for the figures that pick the best point.
func (t *table) bestFirst(metric string) int {
	if slices.Contains(t.result.Best.Figures(), metric) {
		return 0
	}
	return 1
}

func greatestShares(shares result.Object[result.Number]) string {
	if len(shares) == 0 {
		return "cannot be told from noise"
	}
	shares = slices.Clone(shares)
	slices.SortStableFunc(shares, func(a, b result.Member[result.Number]) int { return cmp.Compare(b.Value, a.Value) })
	var parts []string
	rest := 1.0
	for _, s := range shares[:min(len(shares), mostEffects)] {
		if s.Value >= leastEffectShare {
			parts = append(parts, clip(s.Name)+" "+digits.Percent(float64(s.Value), 2))
			rest -= float64(s.Value)
		}
	}
	if rest >= leastEffectShare {
		parts = append(parts, "other effects "+digits.Percent(rest, 2))
	}
	return strings.Join(parts, ", ")
}
