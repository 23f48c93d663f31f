package result_test

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// drawn has everything that a report draws.
func drawn(t *testing.T, file string, set ...string) (*result.Result, string) {
	t.Helper()
	record := resulttest.Record("time", "die")
	record.Source = &pb.Source{FileName: file, Text: "name: <tills>\n", Overrides: &pb.Overrides{Set: set}}
	record.Plan.Layouts[0].Metrics[0].Fitted = true
	record.Plan.Grid, record.Plan.Best = []*pb.Axis{{Param: "load", Size: 1}}, &pb.Best{Metric: "time"}
	record.Plan.Network = &pb.Network{Nodes: []string{"a", "b"}, Links: []*pb.Link{{From: "a", To: "b", Capacity: 10, Flows: 2}}}
	progress := resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET,
		resulttest.Values(60_000, resulttest.Frechet(3, 1)), resulttest.Values(60_000, func(p float64) float64 { return math.Ceil(6 * p) }))
	progress.Looks = []*pb.Look{{Replications: 100, HalfWidths: []float64{math.Inf(1)}, Wanted: []float64{0.5}}}
	r, err := result.Build(record)
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return r, string(text)
}

func TestReadGivesBackAllThatIsDrawn(t *testing.T) {
	_, text := drawn(t, "s.yaml", "a=1")
	r, err := result.Read("r.json", strings.NewReader("\uFEFF"+text))
	if err != nil {
		t.Fatal(err)
	}
	if again, err := json.Marshal(r); err != nil || !bytes.Equal(again, []byte(text)) {
		t.Errorf("got %v and\n%s\nfrom\n%s", err, again, text)
	}
	for _, want := range []string{`"looks":[{"n":100,"half_width":null,"wanted":0.5}]`, `"flows":2`, `"size":1`, `"set":["a=1"]`} {
		if strings.Count(text, want) != 1 {
			t.Errorf("%s is not there once", want)
		}
	}
}

func TestAResultIsTheSameFromAnyFolder(t *testing.T) {
	_, here := drawn(t, "s.yaml", "a=1", "b=2")
	if _, there := drawn(t, "../studies/s.yaml", "b=0", "b=2", "a=1"); here != there {
		t.Errorf("%s\n%s", here, there)
	}
}

func TestHistogramAndSurvivalFollowTheDistribution(t *testing.T) {
	r, _ := drawn(t, "")
	time, die := r.Points[0].Metrics[0].Value, r.Points[0].Metrics[1].Value
	cdf := func(x float64) float64 { return math.Exp(-math.Pow(x, -3)) }
	var below uint64
	for i, count := range time.Histogram.Counts {
		below += count
		if edge := time.Histogram.Edges[i+1]; math.Abs(float64(below)/float64(time.N)-cdf(edge)) > 0.002 || count > time.N/5 {
			t.Errorf("%d values up to %v, %d of them in one bin", below, edge, count)
		}
	}
	if last := time.Survival[len(time.Survival)-1]; below != time.N || last.P > 1e-4 {
		t.Errorf("the histogram has %d values, and the tail ends at %v", below, last)
	}
	for _, row := range time.Survival {
		if want := 1 - cdf(float64(row.T)); math.Abs(float64(row.P)-want) > 0.01*want+2/float64(time.N) {
			t.Errorf("got %v, want %v", row, want)
		}
	}
	if h := die.Histogram; h.Edges[0] != 0.5 || !slices.Equal(h.Counts, slices.Repeat([]uint64{10_000}, 6)) {
		t.Errorf("a die gives %v", h)
	}
}

func TestReadRefusesWhatIsNoResult(t *testing.T) {
	_, good := drawn(t, "")
	with := func(old, replacement string) string { return strings.Replace(good, old, replacement, 1) }
	for _, c := range [][2]string{
		{"", "empty"},
		{"name: tills", "not a result in JSON"},
		{"[1]", "no format"},
		{`{"n": 3}`, "no format"},
		{`{"format": 1}`, "no points"},
		{`{"format": 2, "points": 3}`, "later format 2"},
		{good[:len(good)/2], "truncated"},
		{good + good, "more text"},
		{with(`"metrics":{`, `"metrics":{"x":null,`), "is null"},
		{with(`"point":0`, `"point":1`), "not there"},
		{with(`"size":1`, `"size":0`), "grid"},
		{with(`"swept":["load"`, `"swept":["x"`), "no parameter"},
		{with(`"counts":[`, `"counts":[1,`), "histogram"},
		{with(`"to":"b"`, `"to":"c"`), "no node"},
	} {
		if _, err := result.Read("r.json", strings.NewReader(c[0])); err == nil || !strings.HasPrefix(err.Error(), "r.json: ") || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %q", err, c[1])
		}
	}
}
