package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func render(t *testing.T, record *pb.Record, format string, o Options) string {
	t.Helper()
	r, err := result.Build(record)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := Write(&out, format, r, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

// network is one point with fits and a rare event.
func network() *pb.Record {
	record := resulttest.Record("time", "late")
	metrics := record.Plan.Layouts[0].Metrics
	metrics[0].Fitted, metrics[0].Unit, metrics[1].Sketched = true, "s", false
	times := resulttest.Values(28000, resulttest.Frechet(4.5, 9))
	late := make([]float64, len(times))
	late[0], late[1] = 1, 1
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET, times, late).Summaries[1].Sketch = nil
	return record
}

// mixed is a sweep with a point in each state.
func mixed() *pb.Record {
	record := resulttest.Record("cost", "wait")
	record.Study.State = pb.StudyState_STUDY_STATE_CANCELLED
	costs := resulttest.Values(1000, func(p float64) float64 { return 100 + 20*p })
	gappy := slices.Concat([]float64{math.NaN()}, resulttest.Values(999, math.Sqrt))
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_MET, costs, gappy)
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_NOT_MET, resulttest.Values(1000, math.Log), gappy)
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_FAILED).Failure = &pb.Failure{Replication: 17, Message: "no route"}
	resulttest.AddPoint(record, pb.PointState_POINT_STATE_RUNNING)
	return record
}

// grid is a sweep of many points.
func grid(points int, metrics ...string) *pb.Record {
	record := resulttest.Record(metrics...)
	columns := slices.Repeat([][]float64{resulttest.Values(100, math.Exp)}, len(metrics))
	for range points {
		resulttest.AddPoint(record, pb.PointState_POINT_STATE_FIXED, columns...)
	}
	return record
}

func TestTables(t *testing.T) {
	for name, record := range map[string]*pb.Record{"point": network(), "sweep": mixed()} {
		// The footer has the digest, which may differ with the test's own math.Pow.
		got, _, _ := strings.Cut(render(t, record, "table", Options{}), " · checksum of the figures: digest sha256:")
		if want, err := os.ReadFile(filepath.Join("testdata", name+".txt")); got+"\n" != string(want) {
			t.Errorf("%s (%v): got\n%s\nwant\n%s", name, err, got, want)
		}
	}
}

func TestNarrowTables(t *testing.T) {
	for _, record := range []*pb.Record{network(), mixed(), grid(3, strings.Repeat("長", 70), "b")} {
		for width := leastWidth; width <= 100; width += 4 {
			text := render(t, record, "table", Options{Width: width})
			for line := range strings.SplitSeq(text, "\n") {
				if runewidth.StringWidth(line) > width && !strings.Contains(line, "croupier replay") {
					t.Errorf("wider than %d: %q", width, line)
				}
			}
			contains(t, text, "± 0.0")
		}
	}
}

func TestLongTablesAreCut(t *testing.T) {
	contains(t, render(t, grid(mostPoints+5, "x"), "table", Options{}), "105 points", "… 85 more points; --output")
	var names []string
	for i := range mostMetrics + 3 {
		names = append(names, fmt.Sprint("m", i))
	}
	record := grid(1, names...)
	record.Plan.Layouts[0].Goal.Targets[0].Metric = mostMetrics + 2
	contains(t, render(t, record, "table", Options{}), "\nm42 ", "… 3 more metrics; --output")
	contains(t, render(t, grid(2, names...), "table", Options{Width: 60}), "… 41 more metrics; --output")
}

func TestUsersTextIsHarmless(t *testing.T) {
	const hostile = "a\x1b[2J\r\u009b\u202e\xff"
	record := mixed()
	record.Plan.Name, record.Source.FileName, record.Points[2].Failure.Message = hostile, hostile, hostile
	record.Plan.Params, record.Plan.Swept = []string{hostile}, []string{hostile}
	record.Plan.Layouts[0].Metrics[1].Name = hostile
	record.Plan.Points[0].Params[0].Value = &pb.Value_Text{Text: hostile}
	for _, format := range []string{"table", "csv"} {
		text := render(t, record, format, Options{})
		contains(t, text, `a\x1b[2J\r\u009b\u202e\xff`)
		if strings.ContainsAny(text, "\x1b\r\u009b\u202e\ufffd") {
			t.Errorf("%s: %q", format, text)
		}
	}
	contains(t, render(t, record, "table", Options{Colour: true}), "\x1b[32m✓ met\x1b[0m")
}

func TestEstimate(t *testing.T) {
	none := result.None()
	for _, c := range []struct {
		mean, low, high result.Number
		want            string
	}{
		{10.45058, 10.42758, 10.47358, "10.451 ± 0.023"},
		{10.45058, 10.35088, 10.55028, "10.45 ± 0.10"},
		{123456, 122222, 124690, "123500 ± 1200"},
		{-0.0004, -0.5004, 0.4996, "0.00 ± 0.50"},
		{1e-20, -0.5, 0.5, "0.00 ± 0.50"},
		{1e9 + 0.5, 1e9 + 0.498, 1e9 + 0.502, "1000000000.5000 ± 0.0020"},
		{1.23456e-9, 1.22256e-9, 1.24656e-9, "1.235e-09 ± 1.2e-11"},
		{1.23456e300, 1.22256e300, 1.24656e300, "1.235e+300 ± 1.2e+298"},
		{0, 0, 0.003682, "0.0000 [0.0000, 0.0037]"},
		{0.1, 0.1, 0.1, "0.1 ± 0"},
		{2.5, none, none, "2.5 "},
		{none, none, none, "– "},
	} {
		mean, interval := digits.Estimate(&result.Metric{Mean: c.mean, CILow: c.low, CIHigh: c.high})
		if got := mean + " " + interval; got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestStreamedJSONIsTheResult(t *testing.T) {
	tricky := mixed()
	tricky.Plan.Name = "\n  \"points\": ["
	for _, record := range []*pb.Record{network(), tricky, grid(0, "x"), grid(result.IndentedPoints+1, "x")} {
		var got bytes.Buffer
		if err := json.Compact(&got, []byte(render(t, record, "JSON", Options{}))); err != nil {
			t.Fatal(err)
		}
		r, _ := result.Build(record)
		if want, err := json.Marshal(r); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("%d points: the streamed JSON differs (%v)", len(r.Points), err)
		}
	}
}

func TestCSV(t *testing.T) {
	record := mixed()
	record.Plan.Params = []string{"mean", "param.mean", "=name"}
	for _, p := range record.Plan.Points {
		p.Params = append(p.Params, &pb.Value{Value: &pb.Value_Number{Number: -1e-7}}, &pb.Value{Value: &pb.Value_Text{Text: " -1+cmd(),\n"}})
	}
	rows, err := csv.NewReader(strings.NewReader(render(t, record, "csv", Options{}))).ReadAll()
	if err != nil || len(rows) != 1+2+2+1+2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for _, c := range []struct {
		row          int
		column, want string
	}{
		{1, "mean", "110"}, {1, "param.mean", "-1e-07"}, {3, "param.param.mean", "1"}, {1, "'=name", "' -1+cmd(),\n"},
		{1, "warnings", ""}, {2, "warnings", "missing"}, {2, "n", "999"}, {2, "metric", "wait"},
		{5, "error", "replication 17: no route"}, {5, "n", ""}, {6, "mean", ""},
	} {
		if i := slices.Index(rows[0], c.column); i < 0 || rows[c.row][i] != c.want {
			t.Errorf("%s should be %q:\n%q\n%q", c.column, c.want, rows[0], rows[c.row])
		}
	}
	contains(t, render(t, network(), "csv", Options{}), "q0.999,weibull_shape", "frechet_ks,warnings", "poor_fit")
}

func TestFormats(t *testing.T) {
	if format, err := FormatOf("out/Result.CSV"); format != "csv" || err != nil {
		t.Errorf("FormatOf = %q, %v", format, err)
	}
	if _, err := FormatOf("json"); err == nil {
		t.Error("a name with no extension was accepted")
	}
	r, _ := result.Build(mixed())
	if Write(io.Discard, "xml", r, Options{}) == nil {
		t.Error("an unknown format was accepted")
	}
	reader, closed := io.Pipe()
	reader.CloseWithError(io.ErrClosedPipe)
	for _, format := range []string{"table", "json", "csv"} {
		if Write(closed, format, r, Options{}) == nil {
			t.Errorf("%s: a failed write went unreported", format)
		}
	}
}

func BenchmarkThousandPoints(b *testing.B) {
	record := grid(result.IndentedPoints+1, "x")
	r, _ := result.Build(record)
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			if _, err := result.Build(record); err != nil {
				b.Fatal(err)
			}
		}
	})
	for _, format := range []string{"table", "json", "csv"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if err := Write(io.Discard, format, r, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
