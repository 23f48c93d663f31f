package queueing

import (
	"errors"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// busyElsewhere is a station that keeps a run going, with its source.
	busyElsewhere, passersBy = ", other: {service: 0.1}", "{to: other, rate: 1}"
	// crossed takes r and s in opposite orders.
	crossed = "a: {take: {r: 1}, service: 1, next: b}, d: {take: {s: 1}, service: 1, next: e}, e: {needs: {r: 1}, service: 1}, b: {needs: {s: 1}, service: 1"
	dryTank = "r: {capacity: 5, initial: 0, consumed: true}"
)

func TestCustomersWhoCanNeverStartFailTheReplication(t *testing.T) {
	x, y := visitor("x", "a", 0, "0, 0"), visitor("y", "d", 0, "0")
	const needs = "a: {needs: {r: 1}, service: 1}"
	for _, c := range []struct {
		resources, stations string
		sources             []string
		want                string
	}{
		{"r: 0.5", needs, []string{x}, `station "a" has waited since time 0 for 1 of the resource "r", whose capacity is at most 0.5`},
		{"r: {every: 1, values: [0, 0.5]}", needs, []string{x}, "at most 0.5"},
		{"r: {at: [0, 0.5], values: [1, 0]}", needs, []string{x}, `"r", whose schedule stays at 0`},
		{"r: {every: 1, values: [0, 1]}, s: {every: 0.5, values: [1, 1, 0, 0]}", "a: {needs: {r: 1, s: 1}, service: 1}", []string{x}, "at the same time"},
		{dryTank, "a: {take: {r: 1}, service: 1}", []string{x}, `"r", which has 0 left`},
		{dryTank, "a: {take: {r: 1}, service: 1}, d: {give: {r: 1}, service: 1}", []string{x, y}, "nobody to refill"},
		{dryTank, "a: {take: {r: 1}, discipline: priority, service: 1, next: b}, b: {give: {r: 1}, service: 1}", []string{"{to: a, interarrival: 5}"}, "nobody to refill"},
		{"r: 1, s: 1", crossed + "}", []string{x, y}, `station "b" has waited since time 1 for 1 of the resource "s", and station "e"`},
		{"r: 1", "a: {take: {r: 1}, service: 1, next: b}, b: {needs: {r: 1}, service: 1}", []string{x}, "deadlock"},
		// The holder is blocked by one who waits for what they hold.
		{"r: 1", "a: {take: {r: 1}, service: 1, next: d}, d: {needs: {r: 1}, capacity: 1, when_full: block, service: 1}", []string{x, y}, "deadlock"},
		{"r: 1", "a: {take: {r: 1}, service: 1, next: {fork: [b, d]}}, b: {needs: {r: 1}, service: 1}, d: {service: 1}", []string{x}, "deadlock"},
		{"r: {every: 1, values: [0, 1]}", "a: {servers: {every: 1, values: [1, 0]}, needs: {r: 1}, service: 1}", []string{x}, "at the same time"},
		{"r: 1", "a: {give: {r: 1}, service: 1}", []string{x}, `station "a" gives 1 of the resource "r", but holds 0`},
		{"r: 9", "a: {take: {r: 1}, give: {r: 2}, service: 1}", []string{x}, "but holds 1"},
		{"r: 9", "a: {take: {r: {dist: uniform, min: -2, max: -1}}, service: 1}", []string{x}, `station "a" has an amount of -1.`},
	} {
		alone := withResources(c.resources, c.stations, c.sources...)
		busy := withResources(c.resources, c.stations+busyElsewhere, append(c.sources, passersBy)...)
		texts := []string{"horizon: 30, " + alone, "horizon: 30, " + busy, "customers: 1e12, " + busy}
		if !strings.Contains(alone, "interarrival") {
			texts = append(texts, alone)
		}
		for _, text := range texts {
			if _, err := replicate(t, text, 1); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s\ngives %v\nwant %s", text, err, c.want)
			}
		}
	}
}

func TestThoseWhoMayYetBeFreedAreNotStuck(t *testing.T) {
	x, y := visitor("x", "a", 0, "0"), visitor("y", "d", 0, "0")
	const needs, takes, gives = "a: {needs: {r: 1}, service: 1}", "a: {take: {r: 1}, service: 1}", ", b: {give: {r: 1}, service: 1}"
	for _, text := range []string{
		withResources("r: {at: [0, 99], values: [0, 1]}", needs, x),
		withResources("r: {every: 99, values: [0, 1]}", needs, x),
		withResources("r: {at: [0, 30], values: [1, 0]}", "a: {needs: {r: 1}, service: 99}", x, x),
		withResources("r: {at: [0, 6], values: [0, 1], period: 7}, s: {at: [0, 10], values: [0, 1], period: 11}", "a: {needs: {r: 1, s: 1}, service: 1}", x),
		withResources("r: 0", "a: {needs: {r: 1}, patience: 99, service: 1}", x),
		withResources("r: 0", "a: {needs: {r: {by_class: {x: 1}}}, capacity: 1, when_full: displace, service: 1}", x, visitor("u", "a", 1, "99")),
		withResources(dryTank, takes+gives, x, visitor("y", "b", 0, "99")),
		withResources(dryTank, takes+gives+", d: {service: 99, next: {b: 0.1}}", x, y),
		withResources(dryTank, takes+gives+", d: {service: 99}, e: {service: 0, next: {b: 0.001, d: 0.999}}", x, "{to: e, interarrival: 1, population: 1}"),
		withResources(dryTank, "a: {take: {r: {by_class: {x: 1}}}, discipline: priority, service: 1, next: b}"+gives, x, visitor("u", "a", 1, "99")),
		withResources("r: 0", needs, visitor("x", "{fork: [a], timeout: 99, cancel: true}", 0, "0")),
		withResources("r: 0", needs+", b: {service: 99}", visitor("x", "{fork: [{fork: [a], cancel: true}, b], wait_for: 1, cancel: true}", 0, "0")),
		withResources(dryTank, takes+gives+", d: {service: 99}", x, visitor("y", "{fork: [d], then: b}", 0, "0")),
		withResources("r: 1, s: 1", crossed+", patience: 99}", x, y),
		withResources("r: {at: [0, 99], values: [1, 2]}, s: 1", crossed+"}", x, y),
		withResources("r: 1", needs+", d: {take: {r: 1}, service: 0, next: b}, b: {capacity: 1, when_full: block, service: 99}", visitor("z", "b", 0, "0"), y, x),
	} {
		if got, err := replicate(t, "horizon: 30, "+text, 1); err != nil || !(got["in_system"][0] > 0.9) {
			t.Errorf("%s\nholds %v, with the error %v", text, got["in_system"], err)
		}
	}
}

func TestMistakesInResourcesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"a: 1", "", "station's name"},
		{"r: -1", "", "-1"},
		{"r: [1, 2]", "", "make it a schedule"},
		{"r: {consumed: true}", "", "capacity"},
		{"r: {capacity: 2, initial: 1}", "", "consumed: true"},
		{"r: {capacity: 2, initial: 3, consumed: true}", "", "starts with 3"},
		{"r: {capacity: inf, consumed: true}", "", "add initial"},
		{"", "needs: {nurse: 1}", "resources: {nurse: 2}"},
		{"nurse: 1", "needs: {nurce: 1}", `"nurse"`},
		{"nurse: 1", "needs: nurse", "needs: {nurse: 1}"},
		{"nurse: 1", "take: [nurse]", "how much"},
		{"nurse: 1", "take: {by_class: {x: {nurse: 1}}}", "stands for an amount"},
		{"nurse: 1", "resources: {nurse: 1}", "here write needs"},
		{"nurse: 1", "give: {nurse: -1}", "cannot be negative"},
	} {
		_, err := buildText(withResources(c[0], "a: {service: 1, "+c[1]+"}", visitor("x", "a", 0, "0")))
		if placed, ok := errors.AsType[*spec.Error](err); !ok || !strings.Contains(placed.Error(), c[2]) {
			t.Errorf("%v gives %v", c, err)
		}
	}
}

func TestAClosedNetworkMayNotLoseThoseWhoWaitForAResource(t *testing.T) {
	_, err := buildText("horizon: 9, population: {a: 2}, resources: {r: 1}, stations: {a: {servers: inf, needs: {r: 1}, patience: 1, service: 2, next: a}}")
	if err == nil || !strings.Contains(err.Error(), "can give up") {
		t.Errorf("the error is %v", err)
	}
}

func TestOverloadedPoolsWarn(t *testing.T) {
	const admit = "a: {servers: inf, take: {r: 1}, service: 1, next: {b: 0.5}}, b: {servers: inf, service: 4"
	for _, c := range [][3]string{
		{"r: 2", "a: {servers: inf, needs: {r: 2}, service: 1.5}", `"r" is offered a load of at least 1.5,`},
		{"r: 4", "a: {servers: inf, needs: {r: 2}, service: 1.5}", ""},
		{"r: 2", admit + "}", "at least 1.5,"},
		{"r: 2", admit + ", next: {b: 0.5}}", "at least 2.5,"},
		{"r: 4", admit + ", give: {r: 1}, next: d}, d: {servers: inf, service: 9}", ""},
		{"r: 9", "a: {needs: {r: 1}, service: 2}", `station "a" is offered a load of 2,`},
		{"r: 1", "a: {servers: inf, needs: {r: 1}, patience: 1, service: 9, next: b}, b: {service: 2}", ""},
	} {
		warnings := mustBuild(t, "horizon: 9, "+withResources(c[0], c[1], "{to: a, rate: 1}")).Describe().Warnings
		if c[2] == "" && warnings != nil || c[2] != "" && (len(warnings) != 1 || !strings.Contains(warnings[0].Message, c[2])) {
			t.Errorf("%v warns %v", c, warnings)
		}
	}
}
