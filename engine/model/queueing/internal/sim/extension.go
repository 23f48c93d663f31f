package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

// extensions is in the order in which they are installed, and so in which their
// hooks run and their metrics are listed.
var extensions = []extension{
	resourceExtension,
	displaceExtension,
	attributes,
	greetings,
	staffing,
	observing,
	measures,
	forking,
}

// personalFeatures are those that give each customer traits of their own.
const personalFeatures = system.Breakdowns | system.Attributes | system.Setting | system.Measures | system.Displacing | system.Resources | system.Forks

// An extension adds a feature to the loop. Only when and install are required.
type extension struct {
	// when is the features of which a system must have one.
	when system.Features
	// sums returns how many of the books' sums it keeps. They start at first.
	sums func(sys *system.System) int
	// install sets its hooks, once the sources and stations are ready.
	install func(l *loop, first int)
	// metrics names what measure appends to a row. The span is in the loop's time.
	metrics func(sys *system.System) []string
	measure func(b *books, first int, span float64, row []float64) []float64
}

// A placedExtension is an extension with the index of its first sum.
type placedExtension struct {
	*extension
	first int
}

// extensionsOf returns those that a system uses, and how many sums they keep.
func extensionsOf(sys *system.System) (used []placedExtension, sums int) {
	for i := range extensions {
		e := &extensions[i]
		if !sys.Features.Any(e.when) {
			continue
		}
		used = append(used, placedExtension{e, sums})
		if e.sums != nil {
			sums += e.sums(sys)
		}
	}
	return used, sums
}

// loopHooks are where extensions join in a replication. All may be empty.
type loopHooks struct {
	// onBegin runs at time 0, when the stations are empty and nobody is expected yet.
	onBegin []func()
	// onCheck runs every few thousand events, and may only fail the replication.
	onCheck []func()
	// onEnd runs when a replication has ended without an error.
	onEnd []func()
	// onEnter runs when a customer enters the system, with their source's class and priority.
	onEnter []func(c *customer)
	// onLeave runs when a customer or a copy leaves. Their whole stay is in before.
	onLeave []func(c *customer, lost bool)
	// endCopy then takes over one who has a parent, in place of counting and freeing them.
	endCopy func(c *customer, lost bool)
	// resourceFree gives an expression what is free of a resource.
	resourceFree func(resource int) float64
}

// stationHooks are where extensions join in a visit. All may be empty. They run
// only at a station that is marked as extended.
type stationHooks struct {
	// extended sends every start of service through fill.
	extended bool
	// greet replaces the draws on arrival. It is given a trace's service time, or
	// drawn. A patience of +Inf is none, and one who does not stay has balked.
	greet func(c *customer, given float64) (service, patience float64, stays bool)
	// onCome runs after the draws on arrival, before the customer is let in or turned away.
	onCome []func(c *customer)
	// onJoin runs when they have been let in, before they wait or start.
	onJoin []func(c *customer)
	// makeRoom may withdraw someone from the full station, for one who arrives.
	makeRoom func(c *customer)
	// dispatch replaces fill, where a start needs more than a server. It uses
	// ready, head and startHead.
	dispatch func()
	// onStart runs when a customer takes a server, and onStop when they cease to be
	// served, whether done or not. Neither may start or stop anyone.
	onStart, onStop []func(c *customer)
	// onServed runs when service is complete, before the route is chosen.
	onServed []func(c *customer)
	// onFree runs when a customer gives up their server, which blocking puts off.
	// It may not start or stop anyone.
	onFree []func(c *customer)
}

func runHooks(hooks []func(*customer), c *customer) {
	for _, hook := range hooks {
		hook(c)
	}
}

// A level is a quantity whose integral over the window is one of the books' sums.
type level struct {
	value, since float64
	sum          int
}

// newLevel returns a level that is 0 when a replication begins.
func (l *loop) newLevel(sum int) *level {
	v := &level{sum: sum}
	l.levels = append(l.levels, v)
	return v
}

// setLevel changes a level from now on.
func (l *loop) setLevel(v *level, value float64) {
	v.book(l.books, l.now)
	v.value, v.since = value, l.now
}

// book adds the time since the level was last set.
func (v *level) book(b *books, now float64) { b.sums[v.sum] += float64(v.value * (now - v.since)) }
