package cli

import (
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/result"
)

type pooledPoint struct {
	Estimates map[string]struct {
		Value, Exact float64
		Low          float64 `json:"ci_low"`
		High         float64 `json:"ci_high"`
		Target       any
	}
	Warnings []struct{ Code, Metric string }
}

func (p pooledPoint) warns(code, metric string) bool {
	return slices.Contains(p.Warnings, struct{ Code, Metric string }{code, metric})
}

// pooled runs a command, and returns its digest and last point.
func pooled(t *testing.T, args ...string) (string, pooledPoint) {
	t.Helper()
	c := start(t, append(args, "--format", "json")...).exits(0)
	points := decode[struct{ Points []pooledPoint }](t, c.stdout.String()).Points
	return c.answer().Digest, points[len(points)-1]
}

func TestPooledValuesAreThoseOfTheTraces(t *testing.T) {
	t.Parallel()
	const warmup, replications = 10, 5
	study := writeStudy(t, fmt.Sprintf(`
model: {kind: queueing, kendall: M/M/2/4, arrival_rate: 2, service_rate: 1, warmup: %d, horizon: 30, percentiles: [90]}
estimates: {response_mean: mean(response.each), wait_mean: mean(queue.wait.each), lost: mean(loss.each)}
replications: %d`, warmup, replications))
	var responses, waits []float64
	var arrived, lost float64
	for replication := range replications {
		path := filepath.Join(t.TempDir(), "events.csv")
		start(t, "replay", study, "--replication", strconv.Itoa(replication), "--trace", path).exits(0)
		rows, err := csv.NewReader(strings.NewReader(readFile(t, path))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		times := map[string]float64{}
		for _, row := range rows[1:] {
			event, who := row[1], row[2]
			now, _ := strconv.ParseFloat(row[0], 64)
			times[event+who] = now
			switch {
			case now <= warmup:
			case event == "arrive":
				arrived++
			case event == "drop":
				arrived, lost = arrived+1, lost+1
			case event == "depart":
				responses, waits = append(responses, now-times["arrive"+who]), append(waits, times["start"+who]-times["arrive"+who])
			}
		}
	}
	mean := func(values []float64) (sum float64) {
		for _, x := range values {
			sum += x / float64(len(values))
		}
		return sum
	}
	p90 := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[(9*len(values)+9)/10-1] }
	_, point := pooled(t, "run", study)
	for name, want := range map[string]float64{
		"response_mean": mean(responses), "wait_mean": mean(waits), "lost": lost / arrived,
		"response.each.p90": p90(responses), "wait.each.p90": p90(waits),
	} {
		if got := point.Estimates[name].Value; !(want > 0 && math.Abs(got-want) < 1e-9) {
			t.Errorf("%s is %v, and the traces give %v", name, got, want)
		}
	}
}

const shortWindows = `
params: {load: 0.8}
model: {kind: queueing, kendall: M/M/1, arrival_rate: load, service_rate: 1, warmup: 300, horizon: 500, percentiles: [95]}
replications: 400
`

func TestAPooledPercentileIsFreeOfTheWindowsBias(t *testing.T) {
	t.Parallel()
	digest, point := pooled(t, "run", writeStudy(t, shortWindows))
	e := point.Estimates["response.each.p95"]
	if truth := 5 * math.Log(20); math.Abs(e.Exact-truth) > 1e-9 || truth < e.Low || truth > e.High || e.Target != nil || !point.warns(result.PerReplication, "response.p95") {
		t.Errorf("the truth is %v, and the point is %+v", truth, point)
	}
	if named, _ := pooled(t, "run", writeStudy(t, shortWindows+"estimates: {twice: 2 * response.each.p95}")); named == digest {
		t.Error("naming the estimate left it out of the digest")
	}
	_, point = pooled(t, "run", writeStudy(t, shortWindows+"compare: {baseline: {load: 0.5}}\nestimates: {gain: response.each.p95.delta}"))
	e = point.Estimates["gain"]
	if truth := 3 * math.Log(20); math.Abs(e.Exact-truth) > 1e-9 || truth < e.Low || truth > e.High {
		t.Errorf("the true difference is %v, and the estimate is %+v", truth, e)
	}
}

// withoutSingles rewrites a part as a release that keeps no single values writes it.
func withoutSingles(t *testing.T, part string) string {
	t.Helper()
	text := readFile(t, part)
	record, err := result.ReadPart(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	record.Plan.Layouts[0] = stats.WithoutOffers(record.GetPlan().GetLayouts()[0])
	for _, s := range record.GetPoints()[0].GetSummaries() {
		s.Each = nil
	}
	encoded, err := proto.Marshal(record)
	if err != nil {
		t.Fatal(err)
	}
	members := decode[map[string]any](t, text)
	shard := members["shard"].(map[string]any)
	shard["record"], shard["checksum"] = encoded, fmt.Sprintf("sha256:%x", sha256.Sum256(encoded))
	rewritten, err := json.Marshal(members)
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, part+".older.json", string(rewritten))
}

func TestWorkWithoutSingleValuesStillPools(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, shortWindows)
	want, whole := pooled(t, "run", study)
	parts := runShards(t, 2, study)
	if digest, point := pooled(t, "merge", parts[0], parts[1]); digest != want || point.Estimates["wait.each.p95"] != whole.Estimates["wait.each.p95"] {
		t.Errorf("the shards give %+v, and the whole %+v", point, whole)
	}
	older := []string{withoutSingles(t, parts[0]), withoutSingles(t, parts[1])}
	for _, args := range [][]string{
		{"merge", older[0], older[1]}, {"merge", older[0], parts[1]}, {"merge", parts[0], older[1]}, {"run", study, "--from", older[0]},
	} {
		if digest, point := pooled(t, args...); digest != want || len(point.Estimates) > 0 || !point.warns(result.NotPooled, "") {
			t.Errorf("%q gives %s and %+v, and the digest should be %s", args, digest, point, want)
		}
	}
}
