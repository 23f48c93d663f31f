package network

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A rate is the distribution of a message's bit rate on a link.
type rate struct {
	random.Distribution
	inverse *random.Inverse
	// wasted is the chance of a value that is not above zero.
	wasted float64
	// place is where the study gives the rate. first is the first link to use
	// it, or nil while none does.
	place *spec.Node
	first *link
}

// A rateKey tells apart the rates that a node gives. A node that does not use
// the link's variables gives one, with capacity and flows left 0.
type rateKey struct {
	node     *spec.Node
	capacity float64
	flows    int
}

// A rateReader reads each distinct rate once.
type rateReader struct {
	*builder
	known map[rateKey]*rate
	// overridden holds the link of each override read so far, and the ends of
	// its message, which are the zero pair when it has none.
	overridden map[[2]pair]bool
}

// readRates gives every flow its rate: the override for its message on its
// link, or else the override for its link, or else a fit to its samples, or
// else the default.
func (b *builder) readRates() error {
	r := rateReader{b, map[rateKey]*rate{}, map[[2]pair]bool{}}
	overrides, err := b.fields.Get("rates").Items()
	if err != nil {
		return err
	}
	for _, n := range overrides {
		if err := r.readOverride(n); err != nil {
			return err
		}
	}
	if err := r.readSamples(); err != nil {
		return err
	}
	var dimensions uint64
	for i := range b.links {
		if l := &b.links[i]; len(l.flows) > 0 {
			if err := r.complete(l); err != nil {
				return err
			}
			if !l.constant {
				l.dimension = dimensions
				dimensions += uint64(len(l.flows))
			}
		}
	}
	// A default that every flow overrides must still make sense.
	if usual := b.fields.Get("rate"); usual != nil && !slices.ContainsFunc(b.rates, func(r *rate) bool { return r.place == usual }) {
		_, err = r.read(usual, b.rates[0].first)
	}
	return err
}

func (r rateReader) readOverride(n *spec.Node) error {
	f, err := n.Fields("link", "message", "rate")
	if err != nil {
		return err
	}
	if err := f.Require("link", "rate"); err != nil {
		return err
	}
	l, err := r.usedLink(f.Get("link"))
	if err != nil {
		return err
	}
	var message pair
	if f.Has("message") {
		if message, err = r.listedEnds(f.Get("message")); err != nil {
			return err
		}
	}
	value, err := r.read(f.Get("rate"), l)
	if err != nil {
		return err
	}
	if !f.Has("message") {
		l.rate = value
	} else if !r.overrideMessage(l, message, value) {
		return r.notCrossing(l, message, f.Get("message"))
	}
	if r.overridden[[2]pair{l.pair, message}] {
		return n.Errorf("this override of the link %s is repeated", r.arrow(l.pair)).Hint("keep one of them")
	}
	r.overridden[[2]pair{l.pair, message}] = true
	return nil
}

// usedLink returns the link that n names, which must carry a message.
func (r rateReader) usedLink(n *spec.Node) (*link, error) {
	ends, err := r.listedEnds(n)
	if err != nil {
		return nil, err
	}
	l, fault := r.findLink(ends, n)
	if fault != nil {
		return nil, fault
	}
	return l, nil
}

// findLink is usedLink for ends that were given at n, which may be nil.
func (r rateReader) findLink(ends pair, n *spec.Node) (*link, *spec.Error) {
	i, found := slices.BinarySearchFunc(r.links, ends, func(l link, p pair) int { return comparePairs(l.pair, p) })
	switch {
	case !found:
		return nil, n.Errorf("there is no link %s", r.arrow(ends)).Hint("name two nodes that one link joins, in its direction")
	case len(r.links[i].flows) == 0:
		return nil, n.Errorf("no message crosses the link %s", r.arrow(ends)).
			Hint("check its direction and the messages' paths, or remove its rates")
	}
	return &r.links[i], nil
}

// findFlow returns the first of the link's flows whose message has the given ends.
func (r rateReader) findFlow(l *link, ends pair) (int, bool) {
	return slices.BinarySearchFunc(l.flows, ends, func(m int32, p pair) int { return comparePairs(r.messages[m], p) })
}

func (r rateReader) notCrossing(l *link, message pair, n *spec.Node) *spec.Error {
	return n.Errorf("no message %s crosses the link %s", r.arrow(message), r.arrow(l.pair)).
		Hint("name one that does, such as the message %s", r.arrow(r.messages[l.flows[0]]))
}

// overrideMessage sets the rate of the link's messages that have the given
// ends, and reports whether there are any.
func (r rateReader) overrideMessage(l *link, ends pair, value *rate) bool {
	i, found := r.findFlow(l, ends)
	if l.rates == nil {
		l.rates = make([]*rate, len(l.flows))
	}
	for ; i < len(l.flows) && r.messages[l.flows[i]] == ends; i++ {
		l.rates[i] = value
	}
	return found
}

// complete gives a rate to the link's flows that have none of their own.
func (r rateReader) complete(l *link) (err error) {
	bare := 0
	if l.rates != nil {
		bare = slices.Index(l.rates, nil)
	}
	if bare >= 0 && l.rate == nil {
		if !r.fields.Has("rate") {
			return r.fields.Errorf("the message %s has no rate on the link %s", r.arrow(r.messages[l.flows[bare]]), r.arrow(l.pair)).
				Hint(`add a default, such as rate: share, or an entry under "rates", or rows in "samples"`)
		}
		if l.rate, err = r.read(r.fields.Get("rate"), l); err != nil {
			return err
		}
	}
	for i := range l.rates {
		l.rates[i] = cmp.Or(l.rates[i], l.rate)
	}
	l.constant = true
	for value := range l.runs() {
		l.constant = l.constant && random.IsConstant(value.Distribution)
		if value.first == nil {
			value.first = l
			r.rates = append(r.rates, value)
		}
	}
	return nil
}

// read returns the rate that n gives on a link.
func (r rateReader) read(n *spec.Node, l *link) (*rate, error) {
	key := rateKey{node: n}
	local := mayUseLink(n, r.scope)
	if local {
		key.capacity, key.flows = l.capacity, len(l.flows)
	}
	if known := r.known[key]; known != nil {
		return known, nil
	}
	flows := float64(len(l.flows))
	scope := r.scope.With("capacity", l.capacity).With("flows", flows).With("share", l.capacity/flows)
	d, err := distspec.Parse(n, scope, spec.Rate)
	if e, ok := errors.AsType[*spec.Error](err); ok && local {
		placed := *e
		placed.Cause += " (on the link " + r.arrow(l.pair) + ")"
		return nil, &placed
	}
	if err != nil {
		return nil, err
	}
	r.known[key], err = r.newRate(d, n, l)
	return r.known[key], err
}

// newRate refuses a distribution that is hardly ever positive.
func (r rateReader) newRate(d random.Distribution, n *spec.Node, l *link) (*rate, error) {
	value := &rate{Distribution: d, inverse: random.NewInverse(d), wasted: d.CDF(0), place: n}
	if 1-value.wasted < leastChance {
		how := "above 0 less than once in 1,000 draws"
		if _, high := d.Support(); high <= 0 {
			how = "never above 0"
		}
		return nil, n.Errorf("the rate on the link %s is %s", r.arrow(l.pair), how).Hint("a message needs a positive rate: raise it")
	}
	return value, nil
}

// mayUseLink is false only when n surely uses none of the link's variables.
func mayUseLink(n *spec.Node, scope *spec.Scope) bool {
	switch {
	case n.IsMap():
		entries, _ := n.Entries()
		return slices.ContainsFunc(entries, func(e spec.Entry) bool { return mayUseLink(e.Value, scope) })
	case n.IsList():
		items, _ := n.List()
		return slices.ContainsFunc(items, func(item *spec.Node) bool { return mayUseLink(item, scope) })
	}
	param, _ := scope.Param(n.Raw())
	return param.IsText || slices.ContainsFunc([]string{"capacity", "flows", "share", "${"}, func(word string) bool {
		return strings.Contains(n.Raw(), word)
	})
}
