package system

// AnyClass stands for all classes, where one is expected.
const AnyClass = -1

// A Route says where a customer goes. With no stations, the customer leaves.
type Route struct {
	// Stations is ascending, unless Shortest is set: then it is in the study's
	// order, and the first with the fewest customers is taken.
	Stations []int
	Shortest bool
	// Shares has the probability of each station, above 0, and Leaves the rest.
	// Leaves is exactly 0 when nobody can leave. Shortest uses neither.
	Shares []float64
	Leaves float64
	// Rules, if there are any, choose another route: that of the first which holds.
	// The last always holds. Stations then lists all that they can lead to, Shares
	// is nil, and Leaves is 1 if they can lead out.
	Rules []Rule
	// Fork, unless nil, sends copies. Stations then lists all that they or the
	// customer can go to next, Shares is nil, and Leaves is 1 if Then can lead out.
	Fork *Fork
}

// A Rule holds for a customer of its Class, or of any with AnyClass, if its
// condition is not 0.
type Rule struct {
	Class int
	If    Draw
	To    Route
	// ByChance is set on all of a route's rules or on none. If is then the probability
	// of the rule. The last takes what the others leave, which must be nothing if its If is 0.
	ByChance bool
}

// Outcomes returns the routes with no rules that a class, or AnyClass, can come to take.
func (r *Route) Outcomes(class int) (routes []*Route) {
	if r.Rules == nil {
		return []*Route{r}
	}
	covered := map[int]bool{}
	for i := range r.Rules {
		rule := &r.Rules[i]
		value, fixed := rule.If.Constant()
		if fixed && value == 0 || covered[rule.Class] || class != AnyClass && rule.Class != AnyClass && rule.Class != class {
			continue
		}
		routes = append(routes, rule.To.Outcomes(class)...)
		if rule.ByChance {
			continue
		}
		if fixed && (rule.Class == AnyClass || rule.Class == class) {
			break
		}
		covered[rule.Class] = fixed
	}
	return routes
}
