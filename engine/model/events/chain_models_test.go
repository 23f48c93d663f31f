package events_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A random model has three variables, each from 0 to top.
const top = 3

var chainVariables = [...]string{"x", "y", "z"}

// A chainState has the variables' values.
type chainState [len(chainVariables)]int

// A term is an expression as a study writes it, and as Go computes it. coin is an event's draw.
type term struct {
	text  string
	value func(s chainState, coin int) int
}

func (t term) holds(s chainState) bool { return t.value(s, 0) != 0 }

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A chainEvent fires at its level as a rate, or at once while that holds.
type chainEvent struct {
	name        string
	level       term
	guard       *term
	set         map[int]term
	instant     bool
	tossesACoin bool
}

// A chainModel is a small model whose delays are all exponential.
type chainModel struct {
	start           chainState
	load, measure   term
	events          []chainEvent
	stop            *term
	warmup, horizon float64
}

// chainSeen is the time at which a model is observed, and heads the chance that a coin gives 1.
const chainSeen, heads = 1, 0.3

type chainMaker struct {
	*rand.Rand
	// load is the model's let, once it has one.
	load *term
}

// number returns a term that is never negative.
func (g chainMaker) number(depth int) term {
	i, c := g.IntN(len(chainVariables)), 1+g.IntN(top)
	switch choice := g.IntN(4 + 3*depth); {
	case choice == 0:
		return term{fmt.Sprint(c), func(chainState, int) int { return c }}
	case choice == 1 && g.load != nil:
		return term{"load", g.load.value}
	case choice == 2:
		return term{fmt.Sprintf("(%d - %s)", top, chainVariables[i]), func(s chainState, _ int) int { return top - s[i] }}
	case choice < 4:
		return term{chainVariables[i], func(s chainState, _ int) int { return s[i] }}
	}
	a, b := g.number(0), g.number(0)
	if g.IntN(3) == 0 {
		return term{a.text + "*" + b.text, func(s chainState, _ int) int { return a.value(s, 0) * b.value(s, 0) }}
	}
	return term{a.text + " + " + b.text, func(s chainState, _ int) int { return a.value(s, 0) + b.value(s, 0) }}
}

func (g chainMaker) condition() term {
	a, b := g.number(1), g.number(0)
	if g.IntN(2) == 0 {
		return term{a.text + " != " + b.text, func(s chainState, _ int) int { return bit(a.value(s, 0) != b.value(s, 0)) }}
	}
	return term{a.text + " >= " + b.text, func(s chainState, _ int) int { return bit(a.value(s, 0) >= b.value(s, 0)) }}
}

// reaches returns a condition that needs variable i to be at the top.
func (g chainMaker) reaches(i int) term {
	also := g.condition()
	return term{fmt.Sprintf("%s == %d and %s", chainVariables[i], top, also.text), func(s chainState, _ int) int { return bit(s[i] == top && also.holds(s)) }}
}

// move returns a new value for variable i.
func (g chainMaker) move(i int, coin bool) term {
	name, other := chainVariables[i], g.IntN(len(chainVariables))
	switch choice := g.IntN(5); {
	case coin:
		return term{fmt.Sprintf("(%s + 1 + coin) %% %d", name, top+1), func(s chainState, coin int) int { return (s[i] + 1 + coin) % (top + 1) }}
	case choice < 2:
		return term{fmt.Sprintf("min(%s + 1, %d)", name, top), func(s chainState, _ int) int { return min(s[i]+1, top) }}
	case choice < 4:
		return term{fmt.Sprintf("max(%s - 1, 0)", name), func(s chainState, _ int) int { return max(s[i]-1, 0) }}
	}
	return term{chainVariables[other], func(s chainState, _ int) int { return s[other] }}
}

func newChainModel(seed uint64) *chainModel {
	g := chainMaker{Rand: rand.New(rand.NewPCG(seed, 0))}
	m := &chainModel{load: g.number(1), horizon: 2}
	g.load = &m.load
	m.measure = g.number(1)
	for i := range m.start {
		m.start[i] = g.IntN(top + 1)
	}
	for n := range 3 + g.IntN(10) {
		e := chainEvent{name: fmt.Sprint("timed", n), level: g.number(1), set: map[int]term{}, tossesACoin: g.IntN(4) == 0}
		for k, i := range g.Perm(len(chainVariables))[:1+g.IntN(2)] {
			e.set[i] = g.move(i, e.tossesACoin && k == 0)
		}
		if g.IntN(2) == 0 {
			e.guard = new(g.condition())
		}
		m.events = append(m.events, e)
	}
	// Each of these lowers a variable, so they cannot fire for ever.
	for n := range g.IntN(3) {
		i, to := g.IntN(2), g.IntN(top)
		lower := term{fmt.Sprint(to), func(chainState, int) int { return to }}
		m.events = append(m.events, chainEvent{name: fmt.Sprint("instant", n), instant: true, level: g.reaches(i), set: map[int]term{i: lower}})
	}
	switch g.IntN(3) {
	case 0:
		m.stop = new(g.reaches(g.IntN(len(chainVariables))))
	case 1:
		m.warmup = 0.5
	}
	return m
}

func (e chainEvent) text(list func([]string) string) string {
	keys := []string{fmt.Sprintf("rate: %q", e.level.text)}
	if e.instant {
		keys[0] = fmt.Sprintf("when: %q", e.level.text)
	}
	if e.guard != nil {
		keys = append(keys, fmt.Sprintf("if: %q", e.guard.text))
	}
	if e.tossesACoin {
		keys = append(keys, fmt.Sprintf("draw: {coin: {dist: bernoulli, p: %v}}", heads))
	}
	var set []string
	for i, name := range chainVariables {
		if to, ok := e.set[i]; ok {
			set = append(set, fmt.Sprintf("%s: %q", name, to.text))
		}
	}
	return "\n  " + e.name + ": " + list(append(keys, "set: "+list(set)))
}

// text writes the model. Unless order is nil it shuffles every map, but keeps the
// order among the events that fire at once, which settles their ties.
func (m *chainModel) text(order *rand.Rand) string {
	shuffle := func(items []string) []string {
		if order != nil {
			order.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
		}
		return items
	}
	list := func(items []string) string { return "{" + strings.Join(shuffle(items), ", ") + "}" }
	var variables, timed, instant []string
	for i, name := range chainVariables {
		variables = append(variables, fmt.Sprintf("%s: %d", name, m.start[i]))
	}
	for _, e := range m.events {
		if e.instant {
			instant = append(instant, e.text(list))
		} else {
			timed = append(timed, e.text(list))
		}
	}
	at := 0
	if order != nil {
		at = order.IntN(len(timed) + 1)
	}
	keys := []string{
		fmt.Sprint("horizon: ", m.horizon), fmt.Sprint("warmup: ", m.warmup), fmt.Sprintf("observe: [%v]", chainSeen),
		"variables: " + list(variables), fmt.Sprintf("let: {load: %q}", m.load.text), fmt.Sprintf("measures: {worth: %q}", m.measure.text),
		"events:" + strings.Join(slices.Insert(shuffle(timed), at, instant...), ""),
	}
	if m.stop != nil {
		keys = append(keys, fmt.Sprintf("stop: %q", m.stop.text))
	}
	return strings.Join(shuffle(keys), "\n")
}
