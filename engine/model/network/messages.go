package network

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A listedMessage is a message that the study spells out.
type listedMessage struct {
	pair
	size  float64
	place *spec.Node
}

// readMessages sets the messages, and the flows on each link.
func (b *builder) readMessages() error {
	if err := b.fields.Require("messages"); err != nil {
		return err
	}
	n := b.fields.Get("messages")
	if !n.IsMap() || n.Get("from") != nil || n.Get("to") != nil {
		listed, err := b.readListedMessages(n)
		if err != nil {
			return err
		}
		return b.route(listed)
	}
	f, err := n.Fields("size")
	if err != nil {
		return err
	}
	if b.oneSize, err = f.Need("size").PositiveQuantity(b.scope, spec.Size); err != nil {
		return err
	}
	if int64(b.hosts)*int64(b.hosts-1) > b.scope.Limits.Pairs {
		return b.tooManyPairs()
	}
	return b.route(nil)
}

// readListedMessages sets the sizes, and returns the messages in their order.
func (b *builder) readListedMessages(n *spec.Node) ([]listedMessage, error) {
	const remedy = "write {size: 100 Mb} for a message between every two hosts, or a list of {from, to, size}"
	items, err := n.Items()
	if err != nil || len(items) == 0 || n.IsScalar() {
		return nil, n.Errorf("the network has no messages").Hint(remedy)
	}
	listed := make([]listedMessage, len(items))
	for i, item := range items {
		if listed[i], err = b.readMessage(item); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(listed, func(x, y listedMessage) int {
		return cmp.Or(comparePairs(x.pair, y.pair), cmp.Compare(x.size, y.size))
	})
	b.oneSize = listed[0].size
	if slices.ContainsFunc(listed, func(m listedMessage) bool { return m.size != b.oneSize }) {
		for _, m := range listed {
			b.sizes = append(b.sizes, m.size)
		}
	}
	return listed, nil
}

func (b *builder) readMessage(n *spec.Node) (listedMessage, error) {
	m := listedMessage{place: n}
	f, err := n.Fields("from", "to", "size")
	if err != nil {
		return m, err
	}
	if m.pair, err = b.ends(f.Need("from"), f.Need("to")); err != nil {
		return m, err
	}
	if m.from == m.to {
		return m, n.Errorf("the message goes from %q to itself, so it crosses no link", b.names[m.from]).
			Hint("change one end, or remove the message")
	}
	for _, v := range []int32{m.from, m.to} {
		if !b.isHost[v] {
			return m, n.Errorf("%q is a router, and only hosts send and receive", b.names[v]).Hint(`list it under "hosts"`)
		}
	}
	m.size, err = f.Need("size").PositiveQuantity(b.scope, spec.Size)
	return m, err
}

func everyPair(hosts []int32) []pair {
	pairs := make([]pair, 0, len(hosts)*(len(hosts)-1))
	for _, from := range hosts {
		for _, to := range hosts {
			if from != to {
				pairs = append(pairs, pair{from, to})
			}
		}
	}
	return pairs
}

// A routingKey is a hash of all that routes depend on. Capacities, sizes and
// rates are no part of it, so a sweep over those finds its routes once.
type routingKey [sha256.Size]byte

func newRoutingKey(hosts []int32, links, listed []pair) routingKey {
	var text []byte
	put := func(x int32) { text = binary.LittleEndian.AppendUint32(text, uint32(x)) }
	for _, pairs := range [][]pair{links, listed} {
		put(int32(len(pairs)))
		for _, p := range pairs {
			put(p.from)
			put(p.to)
		}
	}
	for _, v := range hosts {
		put(v)
	}
	return sha256.Sum256(text)
}

// A routing is the messages, with their routes or the reason for none.
type routing struct {
	messages []pair
	routes   *routes
	failure  *routeFailure
}

// route routes the listed messages, or with none a message between every two hosts.
func (b *builder) route(listed []listedMessage) error {
	links, messages := make([]pair, len(b.links)), make([]pair, len(listed))
	for i := range b.links {
		links[i] = b.links[i].pair
	}
	for i := range listed {
		messages[i] = listed[i].pair
	}
	r, _ := spec.Memo(b.scope, newRoutingKey(b.hostNodes, links, messages), func() (routing, error) {
		if listed == nil {
			messages = everyPair(b.hostNodes)
		}
		routes, failure := findRoutes(len(b.names), links, messages, b.scope.Limits.Pairs)
		return routing{messages, routes, failure}, nil
	})
	switch {
	case r.failure == nil:
	case r.failure.tooMany:
		return b.tooManyPairs()
	case listed == nil:
		return b.fields.Key("messages").Errorf("there is no path %s", b.arrow(r.messages[r.failure.message])).
			Hint("%s", b.noPathRemedy(`add links in that direction, or list under "hosts" only nodes that reach each other`))
	default:
		stranded := listed[r.failure.message]
		return stranded.place.Errorf("there is no path %s", b.arrow(stranded.pair)).
			Hint("%s", b.noPathRemedy("add links in that direction, or remove the message"))
	}
	b.messages, b.pairs = r.messages, r.routes.pairs
	for i := range b.links {
		b.links[i].flows = r.routes.flows[i]
	}
	return nil
}

func (b *builder) tooManyPairs() error {
	return b.fields.Key("messages").Errorf("the network has more than %d (message, link) pairs, which is the limit", b.scope.Limits.Pairs).
		Hint("use fewer hosts or messages, or raise the limit with --max-pairs")
}
