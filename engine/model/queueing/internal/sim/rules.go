package sim

import (
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A rule is the working state of a system.Rule.
type rule struct {
	class     int
	condition reader
	to        route
	// chance is nil but for the first of rules that go by chance.
	chance *draw.Reader
}

// newRules names the streams of a rule's route by its class, or else by its place in the list.
func newRules(specs []system.Rule, open *opener, name []string) []rule {
	rules := make([]rule, len(specs))
	for i, spec := range specs {
		own := slices.Concat(name, []string{"rule", strconv.Itoa(i)})
		if spec.Class != system.AnyClass {
			own = slices.Concat(name, []string{"class", open.classes[spec.Class]})
		}
		rules[i].class = spec.Class
		open.reader(&rules[i].condition, spec.If, own...)
		rules[i].to.init(spec.To, open, own...)
	}
	if specs[0].ByChance {
		rules[0].chance = new(draw.NewUniforms(open.streams.Named(name...), open.size))
		open.opened = append(open.opened, rules[0].chance)
	}
	return rules
}

// follow returns the route of the first rule that holds for a customer. The last always does.
func (l *loop) follow(rules []rule, c *customer) *route {
	if rules[0].chance != nil {
		return l.pick(rules, c)
	}
	last := len(rules) - 1
	for i := range rules[:last] {
		r := &rules[i]
		if (r.class == system.AnyClass || r.class == c.class) && l.value(&r.condition, c) != 0 {
			return &r.to
		}
	}
	return &rules[last].to
}

// pick is follow for rules whose conditions are probabilities.
func (l *loop) pick(rules []rule, c *customer) *route {
	last := len(rules) - 1
	u, sum, picked, possible := rules[0].chance.Next(), 0.0, last, last
	for i := range rules[:last] {
		p := l.probability(&rules[i].condition, c)
		sum += p
		if p > 0 {
			possible = i
		}
		if picked == last && u < sum {
			picked = i
		}
	}
	mayLeave, _ := rules[last].condition.Draw.Constant()
	switch {
	case sum > 1+chanceSlack:
		l.refuse(&rules[0].condition, sum, "that is the sum of a route's probabilities, and it cannot be more than 1")
	case sum >= 1-chanceSlack:
		picked = min(picked, possible)
	case mayLeave == 0:
		l.refuse(&rules[0].condition, sum, "that is the sum of a route's probabilities, and in a closed network it must be 1")
	}
	return &rules[picked].to
}
