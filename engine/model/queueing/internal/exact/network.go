package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// maxSize bounds the nodes and links of a network.
const maxSize = 2_000_000

// nodeSize is what a node costs, in links.
const nodeSize = 20

// A kind is customers whom no station tells apart.
type kind struct {
	class    int
	priority float64
}

// A node is one kind of customer at one station that it can reach.
type node struct {
	kind
	index   int
	at      *station
	service random.Distribution
	mean    float64
	next    route
	// rate is of arrivals. kept and lost are the shares of them that are served
	// and not, each held apart so that a tiny one keeps its digits.
	rate, kept, lost float64
	// wait is the mean of those served, and queue the mean number waiting.
	wait, queue float64
}

// A route is a system.Route for one kind of customer.
type route struct {
	// from is nil for a source.
	from     *node
	to       []*node
	shares   []float64
	leaves   float64
	shortest bool
	// sent is the rate now going to each node, while loads are being settled.
	sent []float64
}

type station struct {
	*system.Station
	// servers is +Inf if they are unlimited.
	servers float64
	nodes   []*node
	// feeds is the routes that lead here.
	feeds []*route
}

// A network is the part of a system that customers can reach.
type network struct {
	sys      *system.System
	stations []*station
	// nodes is in breadth-first order from the entries.
	nodes []*node
	// entries has a route for each source. A closed network has one, to its first
	// populated station.
	entries []route
	size    int
	// pooled says that waits are right for each station, but not for each class.
	pooled bool
}

// newNetwork returns nil if the network is too large.
func newNetwork(sys *system.System) *network {
	if !sys.Features.Within(supported) {
		return nil
	}
	n := &network{sys: sys, entries: make([]route, len(sys.Sources))}
	for i := range sys.Stations {
		s := &station{Station: &sys.Stations[i], servers: math.Inf(1)}
		if s.Servers != system.Unlimited {
			s.servers = float64(s.Servers)
		}
		n.stations = append(n.stations, s)
	}
	known := map[kind][]*node{}
	for i, s := range sys.Sources {
		n.link(&n.entries[i], s.To, kind{s.Class, s.Priority}, known)
		if n.size > maxSize {
			return nil
		}
	}
	if first := slices.IndexFunc(sys.Stations, func(s system.Station) bool { return s.Population > 0 }); first >= 0 && sys.Closed() {
		n.entries = make([]route, 1)
		n.link(&n.entries[0], system.Route{Stations: []int{first}, Shares: []float64{1}}, kind{}, known)
	}
	for i := 0; i < len(n.nodes); i++ {
		v := n.nodes[i]
		n.link(&v.next, *system.ForClass(v.at.Next, v.class), v.kind, known)
		if n.size > maxSize {
			return nil
		}
	}
	return n
}

// link fills in a route, making the nodes that it is the first to reach.
func (n *network) link(r *route, spec system.Route, k kind, known map[kind][]*node) {
	r.shares, r.leaves, r.shortest = spec.Shares, spec.Leaves, spec.Shortest
	if len(spec.Stations) == 0 {
		r.leaves = 1
	}
	if known[k] == nil {
		known[k] = make([]*node, len(n.stations))
		n.size += len(n.stations)
	}
	nodes := known[k]
	for _, i := range spec.Stations {
		s := n.stations[i]
		if nodes[i] == nil {
			v := &node{kind: k, index: len(n.nodes), at: s, service: system.ForClass(s.Service, k.class).Distribution, kept: 1}
			v.next.from = v
			if v.service != nil {
				v.mean = v.service.Mean()
			}
			nodes[i], n.nodes, s.nodes = v, append(n.nodes, v), append(s.nodes, v)
			n.size += nodeSize
		}
		r.to, s.feeds = append(r.to, nodes[i]), append(s.feeds, r)
		n.size++
	}
}

// work returns the mean number of servers that the arrivals would keep busy.
func (s *station) work() (sum float64) {
	for _, v := range s.nodes {
		if v.rate > 0 {
			sum += v.rate * v.mean
		}
	}
	return sum
}

func (s *station) rate() (sum float64) {
	for _, v := range s.nodes {
		sum += v.rate
	}
	return sum
}

// prompt reports whether everyone who gets in begins service at once.
func (s *station) prompt() bool { return s.Servers >= s.Capacity || s.Discipline == system.Sharing }

// impatient reports whether anyone can give up.
func (s *station) impatient() bool { return s.Patience.Distribution != nil && !s.prompt() }

// lossless reports whether everyone who comes is taken in, and stays.
func (s *station) lossless() bool { return s.Capacity == system.Unlimited && !s.impatient() }

// memoryless reports whether every service is the same exponential.
func (s *station) memoryless() bool {
	return !slices.ContainsFunc(s.nodes, func(v *node) bool { return !random.IsExponential(v.service) || v.mean != s.nodes[0].mean })
}

// ranked reports whether priorities change the order of service.
func (s *station) ranked() bool {
	return (s.Discipline == system.Priority || s.Discipline == system.Preemptive) && !s.prompt() &&
		slices.ContainsFunc(s.nodes, func(v *node) bool { return v.priority != s.nodes[0].priority })
}

// markovian reports whether, given Poisson arrivals, the number present is
// distributed as in a birth-death chain.
func (s *station) markovian() bool {
	return s.prompt() || s.memoryless() || !slices.ContainsFunc(s.nodes, func(v *node) bool { return v.mean > 0 || v.service == nil })
}

// isolated reports whether customers come only from outside, and then leave.
func (s *station) isolated() bool {
	return !slices.ContainsFunc(s.feeds, func(r *route) bool { return r.from != nil }) && s.last()
}

// last reports whether everyone leaves after service.
func (s *station) last() bool {
	return !slices.ContainsFunc(s.nodes, func(v *node) bool { return len(v.next.to) > 0 })
}

// levels returns the nodes by priority, highest first, or as one level if it does not count.
func (s *station) levels() [][]*node {
	if !s.ranked() {
		return [][]*node{s.nodes}
	}
	nodes := slices.Clone(s.nodes)
	slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(b.priority, a.priority) })
	var levels [][]*node
	for start, i := 0, 1; i <= len(nodes); i++ {
		if i == len(nodes) || nodes[i].priority != nodes[start].priority {
			levels, start = append(levels, nodes[start:i]), i
		}
	}
	return levels
}
