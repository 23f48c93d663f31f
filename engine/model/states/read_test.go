package states

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

func TestMistakesAreNamed(t *testing.T) {
	const one = `start: a, horizon: 9, events: {fail: 1, e1: 1}, states: `
	for _, c := range [][2]string{
		{`states: {a: {}}`, "start"},
		{`start: a`, "states"},
		{`start: b, states: {a: {}}`, `unknown state "b"`},
		{`start: a, states: {a: {when: {x: a}}}`, "define it under events"},
		{`start: a, horizon: 0, states: {a: {}}`, "horizon"},
		{`start: a, warmup: -1, states: {a: {}}`, "warmup"},
		{`start: a, warmup: 2, horizon: 2, states: {a: {}}`, "leaves nothing"},
		{`start: a, states: {a: {duration: 1, next: {b: 0.5, z: 0.5}}, b: {duration: 1, next: b}, z: {}}`, `no final state can be reached from "b"`},
		{`start: a, states: {a: {duration: 1, next: {a: 1, z: 0}}, z: {}}`, `no final state can be reached from "a"`},
		{`start: a, events: {x: 1, out: 2}, states: {a: {when: {out: z, x: b}}, b: {duration: 1, next: a}, z: {}}`, "always loses"},
		{`start: a, events: {x: 1, out: 1}, states: {a: {when: {x: b, out: z}}, b: {duration: 1, next: a}, z: {}}`, "always loses"},
		{one + `{a: {duration: 1, next: b}}`, `unknown state "b"`},
		{one + `{a: {duration: 1, next: {b: 1}}}`, `unknown state "b"`},
		{one + `{a: {when: {fail: b}}}`, `unknown state "b"`},
		{one + `{a: {when: {fial: a}}}`, `unknown event "fial"`},
		{one + `{a: {when: {e1: a, "e${n}": a}}}`, `"e1" twice`},
		{one + `{a: {when: {}}}`, "has no events"},
		{one + `{a: {when: {fail: a}, duration: 1}}`, "has a race, and"},
		{one + `{a: {duration: 1}}`, "next"},
		{one + `{a: {next: a}}`, "duration"},
		{one + `{a: {duration: -1, next: a}}`, "negative"},
		{one + `{a: {duration: 1, nxt: a}}`, `unknown key "nxt"`},
		{one + `{a: {duration: 1, next: {a: 0.9}}}`, `"a" sum to 0.9`},
		{one + `{a: {duration: 1, next: {a: 1.5, z: -0.5}}, z: {}}`, "from 0 to 1"},
	} {
		if _, err := readMachine(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || !strings.Contains(err.Error(), "m.yaml:1:") {
			t.Errorf("%s: got %v, want a place and %q", c[0], err, c[1])
		}
	}
}

func TestAnUnreachableTrapIsOnlyAWarning(t *testing.T) {
	w := newRig(t, `start: a, states: {a: {}, trap: {duration: 1, next: trap}}`, 1).Describe().Warnings
	if len(w) != 1 || w[0].Code != "unreachable" || !strings.Contains(w[0].Message, `"trap"`) {
		t.Errorf("the warnings are %v", w)
	}
}

func TestHeadlineFollowsTheHorizon(t *testing.T) {
	for horizon, want := range map[string][]string{"": {"time"}, "horizon: 1": {"a.share", "z.share"}} {
		var got []string
		for _, m := range newRig(t, `start: a, states: {a: {duration: 1, next: z}, z: {}}, `+horizon, 1).Describe().Metrics {
			if m.Headline {
				got = append(got, m.Name)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: the headline is %v, want %v", horizon, got, want)
		}
	}
}

func TestStarterMatchesRenewalTheory(t *testing.T) {
	n, err := spec.Parse("starter.yaml", []byte(Kind.Starter), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	m, err := Kind.Build(n.Get("model"), spec.NewScope(nil, limit.Default()).With("uptime", 500))
	if err != nil {
		t.Fatal(err)
	}
	r := runner.New(runner.Job{Model: m, Streams: random.NewStreams(1, ""), Sketched: make([]bool, len(m.Describe().Metrics))})
	defer r.Close()
	// Each unit of time up costs the rates of failure times their mean outages.
	const runs, want = 200, 1 / (1 + (0.25+0.1*8)/500 + 8.0/4000)
	if s := r.Run(t.Context(), 0, runs, nil).Summaries[0]; !(math.Abs(s.Mean()-want) < 4*math.Sqrt(s.Variance()/runs)) {
		t.Errorf("up.share is %v, want %v", s.Mean(), want)
	}
}
