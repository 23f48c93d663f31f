package sim

import (
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A rule is the working state of a system.Rule.
type rule struct {
	class     int
	condition reader
	to        route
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
	return rules
}

// follow returns the route of the first rule that holds for a customer. The last always does.
func (l *loop) follow(rules []rule, c *customer) *route {
	last := len(rules) - 1
	for i := range rules[:last] {
		r := &rules[i]
		if (r.class == system.AnyClass || r.class == c.class) && l.value(&r.condition, c) != 0 {
			return &r.to
		}
	}
	return &rules[last].to
}
