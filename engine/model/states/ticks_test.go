package states

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestDecimalTimesTie(t *testing.T) {
	r := newRig(t, `start: a, horizon: 2.1, states: {a: {duration: 0.7, next: a}}`, 1)
	if path, err := r.path(t, 0); path != "0:a 0.7:a 1.4:a 2.1:a" || err != nil {
		t.Errorf("the path is %q, with the error %v", path, err)
	}
}

func TestTiesHangFromARandomInstant(t *testing.T) {
	for _, events := range []string{"x: 0.7, y: 1.4, limit: 2.1", "x: 7, y: 14, limit: 21"} {
		r := newRig(t, `start: idle, events: {`+events+`}, states: {idle: {duration: {dist: exponential, mean: 1}, next: a},
			a: {when: {x: b, limit: late}}, b: {when: {y: done, limit: late}}, done: {}, late: {}}`, 1000)
		late := 0.0
		for _, ended := range r.columns(t, 0)["late.ended"] {
			late += ended
		}
		if late > 0 {
			t.Errorf("%s: the event listed first lost %v ties in 1000", events, late)
		}
	}
}

func TestMachinesWithoutTiesKeepTheirUnit(t *testing.T) {
	const random = "{dist: exponential, mean: 2}"
	for _, text := range []string{
		`states: {a: {duration: 0.7, next: b}, b: {duration: ` + random + `, next: c}, c: {duration: 0.1, next: a}}`,
		`events: {x: 0.7, y: 2.1, z: ` + random + `}, states: {a: {when: {x: b, y: b, z: b}}, b: {duration: ` + random + `, next: a}}`,
		`events: {x: 2.1, z: {dist: exponential, mean: 1}}, states: {a: {when: {x: b, z: b}}, b: {duration: 0.7, next: a}}`,
		`states: {a: {duration: 0.25, next: b}, b: {duration: 3, next: a}}`,
	} {
		if newRig(t, "start: a, horizon: 70, "+text, 1).scale.Changes() {
			t.Errorf("%s runs in ticks", text)
		}
	}
}

func TestAWayOutWithARateOfZeroIsNone(t *testing.T) {
	const never = "{dist: exponential, rate: 0}"
	for _, text := range []string{
		`states: {a: {duration: ` + never + `, next: z}, z: {}}`,
		`events: {x: 1, out: ` + never + `}, states: {a: {when: {x: a, out: z}}, z: {}}`,
	} {
		if _, err := readMachine("start: a, " + text); err == nil || !strings.Contains(err.Error(), "rate of 0") {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

// scaledMachine returns a machine whose times are whole numbers times 10^power.
func scaledMachine(seed uint64, power int) string {
	r := rand.New(rand.NewPCG(seed, 1))
	time := func(n int) string { return fmt.Sprintf("%de%d", n, power) }
	short := func() string { return time([]int{1, 2, 3, 7, 14, 21}[r.IntN(6)]) }
	duration := func() string {
		return []string{short(), short(), "{dist: discrete, values: [" + short() + ", " + short() + "]}", "{dist: exponential, mean: " + short() + "}"}[r.IntN(4)]
	}
	var states []string
	for i := range 4 {
		e := r.Perm(3)
		state := fmt.Sprintf("when: {e%d: s%d, e%d: s%d}", e[0], r.IntN(4), e[1], r.IntN(4))
		if r.IntN(4) == 0 {
			state = fmt.Sprintf("duration: %s, next: s%d", duration(), r.IntN(4))
		}
		states = append(states, fmt.Sprintf("s%d: {%s}", i, state))
	}
	return fmt.Sprintf("start: s0, warmup: %s, horizon: %s, events: {e0: %s, e1: %s, e2: %s}, states: {%s}",
		time(21*r.IntN(2)), time(840), duration(), duration(), duration(), strings.Join(states, ", "))
}

func TestTheUnitOfTimeChangesNoCount(t *testing.T) {
	for seed := range uint64(300) {
		power := -1 - int(seed%3)
		text := scaledMachine(seed, power)
		columns := newRig(t, text, 4).columns(t, 0)
		for name, column := range newRig(t, scaledMachine(seed, 0), 4).columns(t, 0) {
			for i, want := range column {
				got := columns[name][i]
				if strings.HasSuffix(name, ".cycle") {
					got /= math.Pow10(power)
				}
				if math.Abs(got-want) > 1e-9*(1+want) || math.IsNaN(got) != math.IsNaN(want) {
					t.Fatalf("seed %d: %s\n%s scales to %v, want %v", seed, text, name, got, want)
				}
			}
		}
	}
}
