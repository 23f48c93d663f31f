package result

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	met     = pb.PointState_POINT_STATE_MET
	notMet  = pb.PointState_POINT_STATE_NOT_MET
	failed  = pb.PointState_POINT_STATE_FAILED
	running = pb.PointState_POINT_STATE_RUNNING
)

func mustBuild(t testing.TB, record *pb.Record) *Result {
	t.Helper()
	r, err := Build(record)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// only builds a point with one metric, a fitted target.
func only(t *testing.T, state pb.PointState, values []float64) (*Metric, []string) {
	t.Helper()
	record := resulttest.Record("x")
	record.Plan.Layouts[0].Metrics[0].Fitted = true
	resulttest.AddPoint(record, state, values)
	p := mustBuild(t, record).Points[0]
	var codes []string
	for _, w := range p.Warnings {
		codes = append(codes, w.Code)
	}
	return p.Metrics[0].Value, codes
}

func near(t *testing.T, what string, got Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %v, want %v", what, float64(got), want)
	}
}

func TestFigures(t *testing.T) {
	m, codes := only(t, notMet, []float64{11, 12, math.NaN(), 13, 14, 15})
	if m.N != 5 || m.Missing != 1 || m.Mean != 13 || m.Variance != 2.5 || m.Min != 11 || m.Max != 15 || m.Quantiles[3] != 13 {
		t.Errorf("%+v", *m)
	}
	near(t, "ci_high", m.CIHigh, 13+2.7764451052*math.Sqrt(0.5), 1e-9)
	near(t, "half_width", m.HalfWidth, math.Sqrt(0.5/0.05), 1e-9)
	near(t, "chebyshev_runs", m.ChebyshevRuns, math.Ceil(2.5/0.05/0.13/0.13), 0)
	if *m.Target.Met || !slices.Equal(codes, []string{"missing"}) {
		t.Errorf("met %v, warnings %v", *m.Target.Met, codes)
	}
}

func TestWarnings(t *testing.T) {
	weibull := func(p float64) float64 { return math.Pow(-math.Log(1-p), 1.0/3) }
	for name, c := range map[string]struct {
		state  pb.PointState
		values []float64
		want   []string
	}{
		"constant":           {met, slices.Repeat([]float64{3}, 500), []string{"constant"}},
		"zero mean":          {notMet, []float64{-1, 1, -2, 2.1}, []string{"near_zero"}},
		"zero mean so far":   {running, []float64{-1, 1, -2, 2.1}, nil},
		"Weibull":            {met, resulttest.Values(5000, weibull), nil},
		"Fréchet":            {met, resulttest.Values(5000, resulttest.Frechet(4.5, 9)), []string{"poor_fit"}},
		"too few to reject":  {met, resulttest.Values(10, resulttest.Frechet(4.5, 9)), nil},
		"nothing but blanks": {notMet, []float64{math.NaN(), math.Inf(1)}, []string{"missing"}},
	} {
		if _, codes := only(t, c.state, c.values); !slices.Equal(codes, c.want) {
			t.Errorf("%s: warnings %v, want %v", name, codes, c.want)
		}
	}

	record := resulttest.Record("target", "other")
	resulttest.AddPoint(record, met, []float64{1, 2}, []float64{3, 3})
	if w := mustBuild(t, record).Points[0].Warnings; len(w) != 0 {
		t.Errorf("a constant that is no target: %v", w)
	}
}

func TestFitsAndCurve(t *testing.T) {
	m, _ := only(t, met, resulttest.Values(100000, resulttest.Frechet(4.5, 9)))
	near(t, "shape", m.Frechet.Shape, 4.5, 0.002)
	near(t, "scale", m.Frechet.Scale, 9, 0.001)
	near(t, "mean", m.Frechet.Mean, float64(m.Mean), 0.001)
	if m.Frechet.KS > 0.001 || m.Weibull.KS < 0.1 {
		t.Errorf("KS distances: Fréchet %v, Weibull %v", m.Frechet.KS, m.Weibull.KS)
	}
	last := CurveRow{}
	for _, row := range m.Curve {
		if row.T <= last.T || row.CDF < last.CDF || row.Survival != 1-row.CDF || !(math.Abs(float64(row.CDF-row.FrechetCDF)) < 0.001) {
			t.Errorf("row %+v after %+v", row, last)
		}
		last = row
	}
	if len(m.Curve) != 101 || m.Curve[0].T != m.Min || last.T != m.Max || last.CDF != 1 {
		t.Errorf("%d rows from %+v to %+v", len(m.Curve), m.Curve[0], last)
	}
}

func TestDegenerateDistributions(t *testing.T) {
	m, _ := only(t, met, slices.Repeat([]float64{3.3}, 500))
	if m.Weibull != nil || m.Frechet != nil || m.Quantiles[0] != 3.3 || len(m.Curve) != 1 || m.Curve[0].CDF != 1 {
		t.Errorf("constant: %+v %+v", *m, *m.Fits)
	}
	m, _ = only(t, met, resulttest.Values(1000, func(p float64) float64 { return 1e9 + p }))
	if m.Quantiles != nil || m.Weibull != nil || m.Note == "" {
		t.Errorf("coarse: %+v", *m)
	}
	m, _ = only(t, met, resulttest.Values(1000, math.Round))
	if m.Quantiles == nil || m.Quantiles[2] != 0 || m.Quantiles[4] != 1 {
		t.Errorf("0 or 1: %+v", *m)
	}
}

func TestDigest(t *testing.T) {
	digest := func(names []string, columns ...[]float64) string {
		record := resulttest.Record(names...)
		resulttest.AddPoint(record, met, columns...)
		return mustBuild(t, record).Digest
	}
	a, b := []float64{1, 2}, []float64{3, 1e30}
	want := digest([]string{"a", "b"}, a, b)
	if digest([]string{"b", "a"}, b, a) != want {
		t.Error("the order of the metrics changes the digest")
	}
	if digest([]string{"a", "b"}, b, a) == want || digest([]string{"a", "b"}, a, []float64{4, 1e30}) == want {
		t.Error("other sums give the same digest")
	}
}

func TestFailedPoint(t *testing.T) {
	build := func(pooled, failing uint64) *Result {
		record := resulttest.Record("x")
		record.Source = &pb.Source{FileName: "-my study.yaml", Overrides: &pb.Overrides{Seed: new(uint64(0)), Set: []string{"a=1", "b=it's $HOME"}}}
		p := resulttest.AddPoint(record, failed)
		p.Replications, p.Failure = pooled, &pb.Failure{Replication: failing, Message: "no route"}
		return mustBuild(t, record)
	}
	r := build(0, 17)
	p := r.Points[0]
	const want = `croupier replay './-my study.yaml' --point 0 --replication 17 --seed 0 --set a=1 --set 'b=it'\''s $HOME'`
	if p.Replay != want || p.Error != "replication 17: no route" || len(p.Metrics) != 0 {
		t.Errorf("%+v", p)
	}
	if build(10, 17).Digest != r.Digest || build(0, 18).Digest == r.Digest {
		t.Error("the digest does not rest on the failing index alone")
	}
}

func TestJSONRoundTrip(t *testing.T) {
	record := resulttest.Record("z", "a")
	record.Plan.Seed = math.MaxUint64
	record.Plan.Layouts[0].Metrics[0].Fitted = true
	resulttest.AddPoint(record, met, resulttest.Values(300, resulttest.Frechet(1.5, 9)), resulttest.Values(300, math.Round))
	resulttest.AddPoint(record, notMet, []float64{math.NaN(), 1}, []float64{-1e308, 1e308})
	resulttest.AddPoint(record, running)
	resulttest.AddPoint(record, failed).Failure = &pb.Failure{Message: "no route"}
	record.Plan.Points[1].Params[0].Value = &pb.Value_Text{Text: "12"}
	record.Plan.Points[1].Exact = map[string]float64{"a": 2e6}
	record.Plan.Points[1].Warnings = []*pb.Warning{{Code: "unstable", Message: "overloaded"}}

	first, err := json.Marshal(mustBuild(t, record))
	if err != nil {
		t.Fatal(err)
	}
	var decoded Result
	if err := json.Unmarshal(first, &decoded); err != nil {
		t.Fatal(err)
	}
	if second, err := json.Marshal(decoded); err != nil || !bytes.Equal(first, second) {
		t.Errorf("%v\n%s\n%s", err, first, second)
	}
	for _, want := range []string{
		`"metrics":{"z":{"n":300,`, `"params":{"load":"12"}`, `"mean":null`, `"exact":2000000`, `"weibull":null`,
		`"metrics":{},"warnings":[]`, `"metric":null`, `"0.999":`, `"run":{"id":"s1","seconds":1.5,"workers":2,"reused":0,"version":"devel","warnings":[],"sums":{"format":1,`,
	} {
		if !strings.Contains(string(first), want) {
			t.Errorf("no %s in the JSON", want)
		}
	}
}

func TestDamagedRecords(t *testing.T) {
	for name, damage := range map[string]func(*pb.Record){
		"no plan":       func(r *pb.Record) { r.Plan = nil },
		"no study":      func(r *pb.Record) { r.Study = nil },
		"no progress":   func(r *pb.Record) { r.Points = nil },
		"no goal":       func(r *pb.Record) { r.Plan.Layouts[0].Goal = nil },
		"stray target":  func(r *pb.Record) { r.Plan.Layouts[0].Goal.Targets[0].Metric = 1 },
		"stray layout":  func(r *pb.Record) { r.Plan.Points[0].Layout = 1 },
		"no parameters": func(r *pb.Record) { r.Plan.Points[0].Params = nil },
		"unknown state": func(r *pb.Record) { r.Points[0].State = 99 },
		"no cause":      func(r *pb.Record) { r.Points[0].State = failed },
		"no summaries":  func(r *pb.Record) { r.Points[0].Summaries = nil },
		"wrong count":   func(r *pb.Record) { r.Points[0].Replications++ },
		"bad summary":   func(r *pb.Record) { r.Points[0].Summaries[0].Min = 9 },
	} {
		record := resulttest.Record("x")
		resulttest.AddPoint(record, met, []float64{1, 2})
		damage(record)
		if _, err := Build(record); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestAStudyFromStandardInputIsReplayedFromIt(t *testing.T) {
	if got := ReplayCommand(&pb.Source{FileName: "-"}, 1, 2); got != "croupier replay - --point 1 --replication 2" {
		t.Error(got)
	}
}
