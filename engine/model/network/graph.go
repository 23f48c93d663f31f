package network

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// readGraph sets the nodes, their roles, and the links with their capacities.
func (b *builder) readGraph() error {
	source, err := b.fields.OneOf("links", "topology")
	if err != nil {
		return err
	}
	switch source {
	case "links":
		err = b.readListed()
	case "topology":
		err = b.readTopology()
	default:
		err = b.fields.Errorf("the network has no links").Hint(`list them under "links", or name a file under "topology"`)
	}
	if err != nil {
		return err
	}
	return b.mergeParallel(b.fields.Key(source))
}

// A role is what the study says a node is.
type role struct {
	name  string
	host  bool
	place *spec.Node
}

// readRoles returns the hosts and then the routers, none twice.
func (b *builder) readRoles() ([]role, error) {
	var roles []role
	seen := map[string]bool{}
	for _, key := range []string{"hosts", "routers"} {
		items, err := b.fields.Get(key).Items()
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			name, err := item.Text(b.scope)
			switch {
			case err != nil:
				return nil, err
			case name == "":
				return nil, item.Errorf("a node's name is empty").Hint("give it a name")
			case seen[name]:
				return nil, item.Errorf("the node %q is repeated", name).Hint("list it once, as a host or as a router")
			}
			seen[name] = true
			roles = append(roles, role{name, key == "hosts", item})
		}
	}
	return roles, nil
}

// setNodes numbers the nodes and gives them their roles. When the study has no
// key "hosts", every node that is not a router is a host.
func (b *builder) setNodes(names []string, roles []role) error {
	b.names = slices.Sorted(slices.Values(names))
	b.isHost = slices.Repeat([]bool{!b.fields.Has("hosts")}, len(names))
	for _, r := range roles {
		v, err := b.node(r.place)
		if err != nil {
			return err
		}
		b.isHost[v] = r.host
	}
	for v, host := range b.isHost {
		if host {
			b.hostNodes = append(b.hostNodes, int32(v))
		}
	}
	if b.hosts = len(b.hostNodes); b.hosts < 2 {
		return b.fields.Key("hosts").Errorf("the network has %s", words.Count(b.hosts, "host")).Hint(`name at least two under "hosts"`)
	}
	return nil
}

// node returns the number of the node that n names.
func (b *builder) node(n *spec.Node) (int32, error) {
	name, err := n.Text(b.scope)
	if err != nil {
		return 0, err
	}
	if v, found := slices.BinarySearch(b.names, name); found {
		return int32(v), nil
	}
	b.unknown = name
	if v, _ := slices.BinarySearch(b.names, name+"#"); v < len(b.names) && strings.HasPrefix(b.names[v], name+"#") {
		return 0, n.Errorf("unknown node %q", name).Hint("nodes that share a label are named with their ids, as in %q", b.names[v])
	}
	return 0, n.Unknown("node", name, b.names)
}

// ends reads two nodes that are given apart.
func (b *builder) ends(from, to *spec.Node) (p pair, err error) {
	if p.from, err = b.node(from); err != nil {
		return p, err
	}
	p.to, err = b.node(to)
	return p, err
}

// listedEnds reads [a, b].
func (b *builder) listedEnds(n *spec.Node) (pair, error) {
	items, err := n.List()
	if err != nil {
		return pair{}, err
	}
	if len(items) != 2 {
		return pair{}, n.Errorf("two nodes are wanted, but the list has %d", len(items)).Hint("write it as [a, b]")
	}
	return b.ends(items[0], items[1])
}

func (b *builder) addLink(ends pair, capacity float64, oneWay bool) {
	b.links = append(b.links, link{pair: ends, capacity: capacity})
	if !oneWay {
		b.links = append(b.links, link{pair: pair{ends.to, ends.from}, capacity: capacity})
	}
}

func (b *builder) readListed() error {
	if err := b.fields.Require("hosts"); err != nil {
		return err
	}
	roles, err := b.readRoles()
	if err != nil {
		return err
	}
	names := make([]string, len(roles))
	for i, r := range roles {
		names[i] = r.name
	}
	if err := b.setNodes(names, roles); err != nil {
		return err
	}
	items, err := b.fields.Get("links").Items()
	if err != nil {
		return err
	}
	for _, item := range items {
		if err := b.readLink(item); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) readLink(n *spec.Node) error {
	f, err := n.Fields("between", "from", "to", "capacity")
	if err != nil {
		return err
	}
	oneWay := f.Has("from") || f.Has("to")
	var ends pair
	switch {
	case oneWay == f.Has("between"):
		err = n.Errorf(`a link needs either "between", or "from" and "to"`).
			Hint("write {between: [a, b], capacity: 100} for both directions, or {from: a, to: b, capacity: 100} for one")
	case oneWay:
		ends, err = b.ends(f.Need("from"), f.Need("to"))
	default:
		ends, err = b.listedEnds(f.Get("between"))
	}
	if err != nil {
		return err
	}
	if ends.from == ends.to {
		return n.Errorf("the link joins %q to itself", b.names[ends.from]).Hint("change one end, or remove the link")
	}
	capacity, err := f.Need("capacity").PositiveQuantity(b.scope, spec.Rate)
	b.addLink(ends, capacity, oneWay)
	return err
}

// mergeParallel sorts the links, and adds up those with the same ends from the
// least capacity on.
func (b *builder) mergeParallel(place *spec.Node) error {
	slices.SortFunc(b.links, func(x, y link) int {
		return cmp.Or(comparePairs(x.pair, y.pair), cmp.Compare(x.capacity, y.capacity))
	})
	merged := b.links[:0]
	for _, l := range b.links {
		if last := len(merged) - 1; last >= 0 && merged[last].pair == l.pair {
			l.capacity += merged[last].capacity
			merged = merged[:last]
		}
		if math.IsInf(l.room(), 0) {
			return place.Errorf("the capacity %s is too great to compute with", b.arrow(l.pair)).Hint("lower it")
		}
		merged = append(merged, l)
	}
	b.links = merged
	return nil
}
