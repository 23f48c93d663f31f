package twin

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

func TestRandomModelsAgreeWithTheTwin(t *testing.T) { checkSeeds(t, 0, 300) }

func TestSlowManyRandomModelsAgreeWithTheTwin(t *testing.T) { checkSeeds(t, 300, 3000) }

// occurrences is what the models must bring about, each in several of them.
var occurrences = strings.Fields(`arrive start preempt yield block finish depart drop abandon balk displace shift interrupt breakdown repair
	fork copy done cancel join timeout fail retry lost short tie emptied stuck misgiven counted drained`)

func checkSeeds(t *testing.T, first, end uint64) {
	models, failures := map[string]int{}, 0
	for seed := first; seed < end && failures < 5; seed++ {
		passed := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			occurred := map[string]bool{}
			checkModel(t, generate(seed), seed, occurred)
			for what, did := range occurred {
				models[what] += int(truth(did))
			}
		})
		if !passed {
			failures++
		}
	}
	t.Logf("models in which each thing occurred: %v", models)
	for _, what := range occurrences {
		if !t.Failed() && models[what] < 3 {
			t.Errorf("%s occurred in only %d models", what, models[what])
		}
	}
}

// An outcome is what the real simulator made of a replication.
type outcome struct {
	trace   []row
	metrics map[string]float64
	// failure is why the replication failed, if it did.
	failure error
}

// replication is the one compared. It is not the first, so that it meets what another has left behind.
const replication = 1

func simulate(ctx context.Context, m model, streams random.Streams, occurred map[string]bool) (outcome, error) {
	node, err := spec.Parse("twin.yaml", []byte(m.String()), limit.Default())
	if err != nil {
		return outcome{}, err
	}
	// A run that would never end is a fault, and this makes it a quick one.
	limits := limit.Default()
	limits.Events = 100_000
	built, err := queueing.Kind.Build(node, spec.NewScope(spectest.Files{}, limits))
	if err != nil {
		return outcome{}, err
	}
	out, kernel := outcome{metrics: map[string]float64{}}, built.NewKernel(streams)
	out.failure = kernel.(engine.Tracer).Trace(ctx, replication, func(cells ...string) error {
		event, _, explains := strings.Cut(cells[1], " of ")
		occurred[event] = true
		if cells[0] == "time" || explains {
			return nil
		}
		r, err := parseRow(cells)
		out.trace = append(out.trace, r)
		return err
	})

	metrics := built.Describe().Metrics
	columns := make([][]float64, len(metrics))
	for i := range columns {
		columns[i] = []float64{0}
	}
	// The replication before may fail, which must not matter to this one.
	_ = kernel.Run(ctx, replication-1, columns)
	if err := kernel.Run(ctx, replication, columns); fmt.Sprint(err) != fmt.Sprint(out.failure) {
		return out, fmt.Errorf("the run ends with %s, but its trace with %s", fmt.Sprint(err), fmt.Sprint(out.failure))
	}
	for i, metric := range metrics {
		out.metrics[metric.Name] = columns[i][0]
	}
	return out, nil
}

func parseRow(cells []string) (row, error) {
	var numbers [3]float64
	for i, cell := range []string{cells[0], cells[2], cells[5]} {
		x, err := strconv.ParseFloat("0"+cell, 64)
		if err != nil {
			return row{}, err
		}
		numbers[i] = x
	}
	return row{numbers[0], cells[1], int(numbers[1]), cells[3], cells[4], int(numbers[2])}, nil
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-7*(1+math.Abs(b)) || math.IsNaN(a) && math.IsNaN(b)
}

// checkModel compares the two simulators on a model. If it runs well, they are also compared with its run ended another way.
func checkModel(t *testing.T, m model, seed uint64, occurred map[string]bool) {
	w := compare(t, m, seed, occurred)
	if w == nil || m.observe != nil || seed%2 == 0 {
		return
	}
	m.horizon = 0
	if m.sources[0].arrivals != nil {
		occurred["drained"] = compare(t, m, seed, occurred) != nil
	} else if served := int(w.sums["served"]); served > 8 {
		m.customers = served / 2
		occurred["counted"] = compare(t, m, seed, occurred) != nil
	}
}

// compare returns the twin as the run left it, or nil if the replication rightly failed.
func compare(t *testing.T, m model, seed uint64, occurred map[string]bool) *world {
	streams := random.NewStreams(seed, "")
	got, err := simulate(t.Context(), m, streams, occurred)
	if err != nil {
		t.Fatalf("%v\n%v", err, m)
	}
	w := newWorld(m, streams, replication, got.trace)
	end := m.horizon
	if end == 0 {
		end = 1000
	}
	w.runUntil(end)
	if err := sameEvents(got, w.trace); err != nil {
		t.Fatalf("%v\n%v", err, m)
	}
	switch {
	case w.misgiven && got.failure != nil && strings.Contains(got.failure.Error(), "but holds"):
		occurred["misgiven"] = true
		return nil
	case got.failure != nil && !strings.Contains(got.failure.Error(), "--max-events") && w.strands(got.trace, end):
		occurred["stuck"] = true
		return nil
	case got.failure != nil || w.misgiven:
		t.Fatalf("the replication's failure is %v, and the twin's bad gift %v\n%v", got.failure, w.misgiven, m)
	}
	want := w.metrics()
	for _, name := range sortedKeys(got.metrics) {
		if x, known := want[name]; !known || !near(got.metrics[name], x) {
			t.Fatalf("%s is %v, but the twin has %v (%v)\n%v", name, got.metrics[name], x, known, m)
		}
	}
	if err := audit(m, got, w.now, occurred); err != nil {
		t.Fatalf("%v\n%v", err, m)
	}
	return w
}

// sameEvents compares the traces. That of a replication that failed may stop short.
func sameEvents(got outcome, want []row) error {
	n := max(len(got.trace), len(want))
	if got.failure != nil {
		n = min(len(got.trace), len(want))
	}
	for i := range n {
		if i < len(got.trace) && i < len(want) {
			r := got.trace[i]
			r.time = want[i].time
			if r == want[i] && near(got.trace[i].time, r.time) {
				continue
			}
		}
		few := func(rows []row) []row { return rows[i:min(i+4, len(rows))] }
		return fmt.Errorf("the traces part at row %d\nafter    %v\ncome     %v\nand twin %v", i, want[max(i-8, 0):i], few(got.trace), few(want))
	}
	return nil
}

// strands runs on, and reports whether someone whom a failed trace left waiting or blocked never moves again.
func (w *world) strands(failed []row, end float64) bool {
	moved := func(c *customer) bool {
		return slices.ContainsFunc(w.trace[min(len(failed), len(w.trace)):], func(r row) bool { return r.customer == c.number })
	}
	w.runUntil(1.5 * end)
	return slices.ContainsFunc(w.people, func(c *customer) bool { return c.visit != nil && c.visit.state != serving && !moved(c) })
}
