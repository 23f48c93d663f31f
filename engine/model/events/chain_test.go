package events_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func (m *chainModel) stopped(s chainState) bool { return m.stop != nil && m.stop.holds(s) }

func (e chainEvent) apply(s chainState, coin int) chainState {
	next := s
	for i, to := range e.set {
		next[i] = to.value(s, coin)
	}
	return next
}

// settle fires the events that take no time, and lists them.
func (m *chainModel) settle(s chainState) (_ chainState, fired []string) {
	for !m.stopped(s) {
		i := slices.IndexFunc(m.events, func(e chainEvent) bool { return e.instant && e.level.holds(s) })
		if i < 0 {
			break
		}
		s, fired = m.events[i].apply(s, 0), append(fired, m.events[i].name)
	}
	return s, fired
}

// A jump is a transition of the chain, between states that it numbers.
type jump struct {
	from, to int
	rate     float64
	fired    []string
}

// chain lists the states that can be reached, from the start on, and the jumps between them.
func (m *chainModel) chain() (states []chainState, jumps []jump) {
	start, _ := m.settle(m.start)
	states = append(states, start)
	for from := 0; from < len(states); from++ {
		s := states[from]
		for _, e := range m.events {
			if e.instant || m.stopped(s) || !e.level.holds(s) || e.guard != nil && !e.guard.holds(s) {
				continue
			}
			for coin, chance := range []float64{1 - heads, heads} {
				next, fired := m.settle(e.apply(s, coin))
				if !slices.Contains(states, next) {
					states = append(states, next)
				}
				jumps = append(jumps, jump{from, slices.Index(states, next), chance * float64(e.level.value(s, 0)), append(fired, e.name)})
			}
		}
	}
	return states, jumps
}

// uniformise returns the chance of each state at a time, and the mean time spent in it
// until then. The chain is seen at the points of a Poisson process that outruns every state.
func uniformise(states int, jumps []jump, time float64) (chance, spent []float64) {
	leaving := make([]float64, states)
	for _, j := range jumps {
		leaving[j.from] += j.rate
	}
	rate := slices.Max(leaving) + 1
	chance, spent = make([]float64, states), make([]float64, states)
	now := make([]float64, states)
	now[0] = 1
	weight := math.Exp(-rate * time)
	for points, more := 1.0, 1-weight; ; points++ {
		for s, p := range now {
			chance[s] += weight * p
			spent[s] += more * p / rate
		}
		if more < 1e-10 {
			return chance, spent
		}
		next := slices.Clone(now)
		for _, j := range jumps {
			next[j.from] -= now[j.from] * j.rate / rate
			next[j.to] += now[j.from] * j.rate / rate
		}
		now, weight = next, weight*rate*time/points
		more -= weight
	}
}

// solve returns the metrics' expected values. X.area stands for X.mean times the length of the window.
func (m *chainModel) solve() map[string]float64 {
	states, jumps := m.chain()
	final, spent := uniformise(len(states), jumps, m.horizon)
	seen, _ := uniformise(len(states), jumps, chainSeen)
	_, before := uniformise(len(states), jumps, m.warmup)
	want := map[string]float64{}
	for i, s := range states {
		spent[i] = (spent[i] - before[i]) * float64(bit(!m.stopped(s)))
		for name, value := range map[string]int{"x": s[0], "y": s[1], "z": s[2], "worth": m.measure.value(s, 0)} {
			want[name+".final"] += final[i] * float64(value)
			want[name+".at1"] += seen[i] * float64(value)
			want[name+".area"] += spent[i] * float64(value)
		}
		if m.stop != nil {
			want["time"] += spent[i]
			want["stopped"] += final[i] * float64(bit(m.stopped(s)))
		}
	}
	for _, e := range m.events {
		want[e.name+".count"] = 0
	}
	_, atStart := m.settle(m.start)
	for _, name := range atStart {
		want[name+".count"] += float64(bit(m.warmup == 0))
	}
	for _, j := range jumps {
		for _, name := range j.fired {
			want[name+".count"] += spent[j.from] * j.rate
		}
	}
	return want
}

func buildText(t *testing.T, text string) engine.Model {
	t.Helper()
	node, err := spec.Parse("m.yaml", []byte(text), limit.Default())
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	model, err := events.Kind.Build(node, spec.NewScope(nil, limit.Default()))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return model
}

// blockFor returns a column for each metric, by name and in order.
func blockFor(model engine.Model, rows int) (named map[string][]float64, columns [][]float64) {
	named = map[string][]float64{}
	for _, metric := range model.Describe().Metrics {
		named[metric.Name] = make([]float64, rows)
		columns = append(columns, named[metric.Name])
	}
	return named, columns
}

// simulateText returns each metric's values in the first replications of a model.
func simulateText(t *testing.T, text string, replications int) map[string][]float64 {
	t.Helper()
	model := buildText(t, text)
	named, out := blockFor(model, replications)
	if err := model.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, out); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return named
}

// addAreas multiplies each mean by the length of its replication's window.
func (m *chainModel) addAreas(columns map[string][]float64) {
	for _, name := range append(chainVariables[:], "worth") {
		for row, mean := range columns[name+".mean"] {
			area := mean * (m.horizon - m.warmup)
			if m.stop != nil {
				area = 0
				if time := columns["time"][row]; time > 0 {
					area = mean * time
				}
			}
			columns[name+".area"] = append(columns[name+".area"], area)
		}
	}
}

func TestRandomModelsAgreeWithTheirMarkovChains(t *testing.T) {
	const replications = 2000
	for seed := range uint64(60) {
		m := newChainModel(seed)
		columns := simulateText(t, m.text(nil), replications)
		m.addAreas(columns)
		for name, want := range m.solve() {
			var sum, squares float64
			for _, x := range columns[name] {
				sum, squares = sum+x-want, squares+(x-want)*(x-want)
			}
			// The second term allows for outcomes too rare to have been met.
			allowed := (4.5*math.Sqrt(squares) + 10) / replications
			if off := sum / replications; len(columns[name]) == 0 || !(math.Abs(off) <= allowed) {
				t.Fatalf("seed %d: %s has the mean %v, want %v ± %v\n%s", seed, name, want+off, want, allowed, m.text(nil))
			}
		}
	}
}

func TestReorderingARandomModelChangesNoBits(t *testing.T) {
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	for seed := range uint64(60) {
		m := newChainModel(seed)
		shuffled := m.text(rand.New(rand.NewPCG(seed, 1)))
		got := simulateText(t, shuffled, 40)
		for name, want := range simulateText(t, m.text(nil), 40) {
			if !slices.EqualFunc(got[name], want, same) {
				t.Fatalf("seed %d: %s differs between\n%s\n\nand\n%s", seed, name, m.text(nil), shuffled)
			}
		}
	}
}
