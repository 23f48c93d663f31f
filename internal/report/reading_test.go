package report

import (
	"html"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var forPeople = []string{"table", "md", "html"}

// read gives a format's text on one line, once edit has changed the result.
func read(t *testing.T, record *pb.Record, format string, edit func(*result.Result)) string {
	t.Helper()
	r, err := result.Build(record)
	if err != nil {
		t.Fatal(err)
	}
	if edit != nil {
		edit(r)
	}
	var out strings.Builder
	if err := Write(&out, format, r, Options{}); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(html.UnescapeString(out.String())), " ")
}

func lacks(t *testing.T, text string, unwanted ...string) {
	t.Helper()
	for _, u := range unwanted {
		if strings.Contains(text, u) {
			t.Errorf("%q is in:\n%s", u, text)
		}
	}
}

func TestASharedWarningShowsTheBestAndTheWorst(t *testing.T) {
	record := resulttest.Record("growth")
	for _, lost := range []int{1, 20, 348, 900, 50} {
		values := slices.Concat(slices.Repeat([]float64{math.NaN()}, lost), resulttest.Values(1000-lost, math.Sqrt))
		resulttest.AddPoint(record, pb.PointState_POINT_STATE_FIXED, values)
	}
	for _, format := range forPeople {
		text := read(t, record, format, func(r *result.Result) {
			r.Best = &result.Best{Metric: "growth", Confidence: 0.95, Point: new(2), Candidates: []int{2}}
		})
		contains(t, text, "5 points", "in 348 of 1000", "in 900 of 1000")
		lacks(t, text, "in 20 of", "in 50 of")
	}
}

func TestACautiousMarginIsExplained(t *testing.T) {
	for _, format := range forPeople {
		contains(t, read(t, network(), format, nil), "cautious ±0.96%, wanted ±1%",
			"For time it is ±0.1, or 0.96% of the mean, where the usual 95% interval is ±0.045.")
		lacks(t, read(t, network(), format, func(r *result.Result) { r.Points[0].Rule = "student" }), "cautious")
	}
}

func TestAQuantileNeedsAValueBeyondIt(t *testing.T) {
	for n, want := range map[int]struct{ table, why string }{
		99:   {"quantiles 5% 25% 50% 75% 95% x", "99% needs 100, 99.9% needs 1,000."},
		100:  {"quantiles 1% 5% 25% 50% 75% 95% 99% x", "it: 99.9% needs 1,000."},
		999:  {"95% 99% x", "it: 99.9% needs 1,000."},
		1000: {"95% 99% 99.9% x", ""},
	} {
		record := resulttest.Record("x")
		resulttest.AddPoint(record, pb.PointState_POINT_STATE_FIXED, resulttest.Values(n, math.Exp))
		table, page := read(t, record, "table", nil), read(t, record, "html", nil)
		contains(t, table, want.table, want.why)
		contains(t, page, want.why)
		if enough := n >= 1000; strings.Contains(page, ">99.9%</th>") != enough || strings.Contains(table, "left out") == enough {
			t.Errorf("with %d values:\n%s", n, table)
		}
	}
}

func TestOnlyAnInputsPoorFitIsAWarning(t *testing.T) {
	for _, format := range forPeople {
		text := read(t, network(), format, nil)
		contains(t, text, "A Weibull distribution fits time poorly")
		lacks(t, text, "poor_fit")
		contains(t, read(t, network(), format, func(r *result.Result) {
			r.Points[0].Warnings = append(r.Points[0].Warnings, result.Warning{Code: "poor_fit", Message: "gamma is a poor fit"})
		}), "poor_fit", "gamma is a poor fit")
	}
	contains(t, read(t, network(), "json", nil), "poor_fit")
}
