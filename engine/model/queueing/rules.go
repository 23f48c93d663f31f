package queueing

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// always is the condition of a rule that has none, and never its opposite.
var always, never = system.Draw{Distribution: random.Constant(1)}, system.Draw{Distribution: random.Constant(0)}

// rules reads a list of {if, to}.
func (r *reader) rules(n *spec.Node) (system.Route, error) {
	items, err := n.List()
	if err != nil {
		return system.Route{}, err
	}
	if len(items) == 0 || slices.ContainsFunc(items, func(item *spec.Node) bool { return !item.IsMap() }) {
		return system.Route{}, n.Errorf("a list does not say how to choose among stations").
			Hint("give probabilities, as in {a: 0.5, b: 0.5}, or write {shortest: [a, b]}, {fork: [a, b]} for both, or rules: [{if: size > 1, to: a}, {to: b}]")
	}
	rules := make([]system.Rule, len(items))
	for i, item := range items {
		if rules[i], err = r.rule(item); err != nil {
			return system.Route{}, err
		}
		if item.Get("if") == nil && i+1 < len(items) {
			return system.Route{}, items[i+1].Errorf("this rule is never reached, since the one before it has no if").
				Hint("put the rule with no if last, or give it a condition")
		}
	}
	return r.ruled(rules), nil
}

func (r *reader) rule(n *spec.Node) (system.Rule, error) {
	rule := system.Rule{Class: system.AnyClass, If: always}
	f, err := n.Fields("if", "to")
	if err != nil {
		return rule, err
	}
	if !f.Has("to") {
		return rule, n.Errorf("the rule has no to").Hint("name a station, or write to: {} for those who leave")
	}
	if condition := f.Get("if"); condition.Is("false") {
		rule.If = never
	} else if condition != nil && !condition.Is("true") {
		if rule.If, err = r.expression(condition); err != nil {
			return rule, err
		}
	}
	if to := f.Get("to"); (to.Is("leave") || to.Is("exit")) && !r.isStation(to.Raw()) {
		return rule, to.Errorf("unknown station %q", to.Raw()).Hint("for those who leave, write to: {}")
	}
	rule.To, err = r.route(f.Get("to"))
	return rule, err
}

// classRules reads a by_class that is not the whole of a station's next.
func (r *reader) classRules(n *spec.Node) (system.Route, error) {
	routes, err := perClass(r, n, r.route)
	if err != nil {
		return system.Route{}, err
	}
	var rules []system.Rule
	for class, route := range routes {
		if len(route.Stations) > 0 {
			rules = append(rules, system.Rule{Class: class, If: always, To: route})
		}
	}
	return r.ruled(rules), nil
}

// hasVaryingShare reports whether a station's probability uses a name that is no parameter.
func (r *reader) hasVaryingShare(e spec.Entry) bool {
	return slices.ContainsFunc(r.filled(e.Value).Names(), func(name string) bool {
		_, param := r.scope.Param(name)
		return !param && name != "pi"
	})
}

// chances reads a map of station to probability, where some are worked out for each customer.
func (r *reader) chances(entries []spec.Entry) (system.Route, error) {
	var rules []system.Rule
	for _, e := range entries {
		to, err := r.route(e.Key)
		if err != nil {
			return system.Route{}, err
		}
		share, err := r.probability(e.Value)
		if err != nil {
			return system.Route{}, err
		}
		rules = append(rules, system.Rule{Class: system.AnyClass, If: share, To: to, ByChance: true})
	}
	// The stations' order keeps the study's order out of the bits.
	slices.SortStableFunc(rules, func(a, b system.Rule) int { return a.To.Stations[0] - b.To.Stations[0] })
	rest := system.Rule{Class: system.AnyClass, If: always, ByChance: true}
	if r.sys.Closed() {
		rest.If = never
	}
	return r.routeOf(append(rules, rest)), nil
}

// ruled makes a route of some rules. A customer for whom none holds leaves.
func (r *reader) ruled(rules []system.Rule) system.Route {
	return r.routeOf(append(rules, system.Rule{Class: system.AnyClass, If: always}))
}

// routeOf works out where a whole list of rules can lead.
func (r *reader) routeOf(rules []system.Rule) system.Route {
	r.operations()
	r.sys.Features |= system.Rules
	route := system.Route{Rules: rules}
	for _, outcome := range route.Outcomes(system.AnyClass) {
		route.Stations = append(route.Stations, outcome.Stations...)
		if leaves(outcome) {
			route.Leaves = 1
		}
	}
	route.Stations = slices.Compact(slices.Sorted(slices.Values(route.Stations)))
	return route
}

// readEntry reads a source's to, once the classes are known.
func (r *reader) readEntry(s *system.Source, n *spec.Node) (err error) {
	if s.To, err = r.route(n); err != nil || s.To.Rules != nil || s.To.Fork != nil || !leaves(&s.To) {
		return err
	}
	if len(s.To.Stations) == 0 {
		return n.Errorf("to does not send any arrival to a station").Hint("name a station, or give probabilities that sum to 1")
	}
	r.scope.Note("bypass", n.Where()+": the probabilities under to sum to less than 1, so the other arrivals leave at once, with a response of 0; "+
		"if that is meant, put them in a rule, as in to: [{to: {a: 0.5}}]")
	// Only a source with rules is expected to have arrivals who leave at once.
	s.To = r.ruled([]system.Rule{{Class: system.AnyClass, If: always, To: s.To}})
	return nil
}
