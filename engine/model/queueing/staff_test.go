package queueing

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

// desk returns a model of one station s, with the given keys, fed by a trace.
func desk(arrivals, services, keys string) string {
	return fmt.Sprintf("sources: [{to: s, trace: {arrivals: [%s], services: [%s]}}], stations: {s: {%s}}", arrivals, services, keys)
}

func TestShiftsAndBreakdownsByHand(t *testing.T) {
	const (
		lunch     = "servers: {at: [0, 3, 10], values: [1, 0, 1]}"
		interrupt = ", at_shift_end: interrupt"
		twoKinds  = "sources: [{to: s, class: low, trace: {arrivals: [0], services: [4]}}, " +
			"{to: s, class: high, priority: 1, trace: {arrivals: [%d], services: [4]}}], stations: {s: {%s}}"
		held = "sources: [{to: s, trace: {arrivals: [0, 0, %d], services: [1, 1, 1]}}], " +
			"stations: {s: {next: z, %s}, z: {service: 10, capacity: 1, when_full: block}}"
	)
	type want = map[string]float64
	for name, c := range map[string]struct {
		model string
		want  want
	}{
		"overtime is duty":     {desk("0, 1", "4, 2", lunch) + ", horizon: 14", want{"response": 7.5, "s.utilization": 6.0 / 8}},
		"interrupted":          {desk("0, 1", "4, 2", lunch+interrupt) + ", horizon: 14", want{"response": 11.5, "wait": 8.5, "s.utilization": 6.0 / 7}},
		"warm-up":              {desk("0, 1", "4, 2", lunch) + ", warmup: 3.5, horizon: 14", want{"s.utilization": 2.5 / 4.5}},
		"ends with the shift":  {desk("0", "3", lunch+interrupt), want{"response": 3, "wait": 0}},
		"comes as it closes":   {desk("3", "1", lunch), want{"wait": 7}},
		"opens before leaving": {desk("4", "1", lunch+", patience: 6"), want{"wait": 6, "loss": 0}},
		"begun, so patient":    {desk("0", "4", lunch+interrupt+", patience: 1"), want{"response": 11, "loss": 0}},
		"nobody on overtime":   {desk("0, 0, 0", "2, 5, 1", "servers: {at: [0, 1], values: [2, 1]}"), want{"wait": 5.0 / 3, "s.utilization": 1}},
		"the last to start":    {desk("0, 1", "5, 2", "servers: {at: [0, 2], values: [2, 1]}"+interrupt), want{"wait": 1.5}},
		"ahead under lcfs":     {desk("0, 5", "4, 2", lunch+interrupt+", discipline: lcfs"), want{"response": 9.5}},
		"ahead under priority": {fmt.Sprintf(twoKinds, 5, lunch+interrupt+", discipline: priority"), want{"low.response": 11, "high.response": 10}},
		"preemptive keeps the higher": {
			fmt.Sprintf(twoKinds, 1, "servers: {at: [0, 2], values: [2, 1]}, discipline: preemptive"+interrupt),
			want{"low.response": 7, "high.response": 4},
		},
		"a turn is finished": {desk("0", "5", lunch+", discipline: rr, quantum: 2"), want{"response": 11, "s.utilization": 1}},
		"sharing stops":      {desk("0, 5", "4, 2", lunch+", discipline: ps"), want{"response": 10, "s.utilization": 1}},
		"decimal ties":       {desk("0.1", "0.2", "servers: {every: 0.3, values: [1, 0]}"+interrupt), want{"wait": 0}},
		"never on duty":      {desk("0", "1", "servers: {every: 1, values: [0]}") + ", horizon: 2", want{"s.utilization": 0, "s.queue": 1}},
		"fails busy or idle": {desk("4, 17", "3, 1", "breakdowns: {after: 6, repair: 4}") + ", horizon: 30", want{"response": 5.5, "s.availability": 0.6, "s.utilization": 4.0 / 30}},
		"the run ends":       {desk("4", "3", "breakdowns: {after: 6, repair: 4}"), want{"throughput": 1.0 / 11, "s.availability": 7.0 / 11}},
		// It is broken from 2 until 4, and from 10 until 20.
		"wears with time": {desk("0", "9", "breakdowns: {after: 2 + t, repair: t}"), want{"response": 21, "s.availability": 9.0 / 21}},
		"never fails":     {desk("4", "3", "breakdowns: {after: {dist: exponential, rate: 0}, repair: 4}"), want{"wait": 0, "s.availability": 1}},
		"broken off duty": {desk("0", "1", lunch+", breakdowns: {after: 2, repair: 9}") + ", horizon: 12", want{"s.availability": 3.0 / 5}},
		// The second is blocked from 2 until 11, and the third starts then.
		"blocked is overtime": {fmt.Sprintf(held, 0, lunch+interrupt), want{"s.wait": 10, "s.utilization": 3.0 / 31}},
		// Both servers are broken from 2 until 3. The third takes the one that is not held.
		"blocked and broken": {fmt.Sprintf(held, 2, "servers: 2, breakdowns: {after: 2, repair: 1}"), want{"s.wait": (10 + 1 + 17) / 3.0}},
	} {
		got := replay(t, c.model)
		for metric, x := range c.want {
			if value, ok := got[metric]; !ok || !(math.Abs(value-x) <= 1e-12*x) {
				t.Errorf("%s: %s is %v, want %v", name, metric, value, x)
			}
		}
	}
}

// The mean number present at an M/M/1 queue whose server fails at the rate a and
// is repaired at the rate b is (ρ + λa/(a+b)²)/(1 − ρ), where ρ = λ(a+b)/(μb).
func TestBreakdownsAgreeWithTheory(t *testing.T) {
	const fails = "breakdowns: {after: {dist: exponential, rate: 0.1}, repair: {dist: exponential, rate: 0.5}}"
	model := func(keys string) string {
		return "horizon: 200000, sources: [{to: s, rate: 0.5}], stations: {s: {service: {dist: exponential, rate: 1}, " + fails + keys + "}}"
	}
	for _, discipline := range []string{"fcfs", "lcfs", "random", "preemptive", "rr, quantum: 1"} {
		got := replay(t, model(", discipline: "+discipline))
		if want := (0.6 + 0.05/0.36) / 0.4; math.Abs(got["in_system"]/want-1) > 0.05 || math.Abs(got["s.availability"]-5.0/6) > 0.006 {
			t.Errorf("%s: %v are present, want %v; availability is %v", discipline, got["in_system"], want, got["s.availability"])
		}
	}
}

func TestAStationClosedForGoodEndsARunWithNoHorizon(t *testing.T) {
	const closes = "servers: {at: [0, 3], values: [1, 0]}"
	for _, c := range [][2]string{
		{desk("0, 1", "4, 2", closes), "from time 3 on and never reopens"},
		{desk("0", "4", closes+", discipline: ps"), "never reopens"},
		{desk("0, 1", "4, 2", closes+", breakdowns: {after: 5, repair: 1}"), "never reopens"},
		{"customers: 9, sources: [{to: s, interarrival: 1}], stations: {s: {service: 1, capacity: 2, " + closes + "}}", "never reopens"},
		{desk("0", "4", "breakdowns: {after: 1, repair: {dist: exponential, rate: 0}}"), "repair never ends"},
	} {
		m := mustBuild(t, c[0])
		out := make([][]float64, len(m.Describe().Metrics))
		for i := range out {
			out[i] = make([]float64, 1)
		}
		if err := m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, out); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s\ngives %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestStaffWarnings(t *testing.T) {
	const half = "servers: {every: 10, values: [2, 0]}"
	for keys, want := range map[string]string{
		"service: 0.9, at_shift_end: interrupt, " + half:                   "",
		"service: 1.1, at_shift_end: interrupt, " + half:                   "unstable",
		"service: 1.1, " + half:                                            "",
		"service: 1.2, " + half:                                            "unstable",
		"service: 0.7, breakdowns: {after: 3, repair: 1}":                  "",
		"service: 0.8, breakdowns: {after: 3, repair: 1}":                  "unstable",
		"service: 0.1, servers: {at: [0, 50], values: [1, 0]}":             "unstable never_reopens",
		"service: 0.1, servers: {at: [0, 100], values: [1, 0]}":            "",
		"service: 0.1, servers: {at: [0, 5], values: [1, 0]}, patience: 1": "",
	} {
		var got []string
		for _, w := range mustBuild(t, "horizon: 100, sources: [{to: s, rate: 1}], stations: {s: {"+keys+"}}").Describe().Warnings {
			got = append(got, w.Code)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s warns %q, want %q", keys, got, want)
		}
	}
}

func TestMistakesAboutStaff(t *testing.T) {
	const fails = ", breakdowns: {after: 1, repair: 1}"
	for keys, want := range map[string]string{
		"discipline: ps" + fails:                           "under ps",
		"servers: inf" + fails:                             "servers: inf",
		"servers: 100001" + fails:                          "limit of 100000",
		"breakdowns: {after: 1}":                           "repair",
		"breakdowns: {after: -1, repair: 1}":               "-1",
		"breakdowns: {after: priority, repair: 1}":         "idle server",
		"at_shift_end: stop":                               "interrupt",
		"servers: [1, 2]":                                  "every: 60",
		"servers: {every: 1, values: [1.5]}":               "whole",
		"servers: {every: 1, values: [1, 3]}, capacity: 2": "capacity of 2",
	} {
		if _, err := buildText(desk("0", "1", keys)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant %s", keys, err, want)
		}
	}
}
