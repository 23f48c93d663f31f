package network

import (
	_ "embed"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/topology"
)

//go:embed canary.yaml
var canary string

// Kind is the network kind.
var Kind = engine.Kind{Name: "network", Starter: starter, Build: build, Schema: schema, Places: places, Canary: canary}

const starter = `# How long until every host has sent a message to every other?
name: network
params:
  trunk: 100                  # Mbit/s; try --set trunk=80
model:
  kind: network
  hosts: [h1, h2, h3, h4]     # hosts send and receive
  routers: [r1, r2]           # any node forwards
  links:                      # or topology: {file: backbone.graphml, capacity: 10 Gbps}
    - {between: [h1, r1], capacity: 100 Mbps}
    - {between: [h2, r1], capacity: 100 Mbps}
    - {between: [r1, r2], capacity: trunk}
    - {between: [r2, h3], capacity: 100 Mbps}
    - {between: [r2, h4], capacity: 100 Mbps}
  messages: {size: 12.5 MB}   # or a list of {from, to, size}
  # The rate that each message gets on each link of its path. It may use the
  # link's capacity, its flows, and share, which is capacity / flows.
  rate: {dist: weibull, shape: 5, scale: 0.9 * share}
  rates:                      # exceptions, for a link or for one message on it
    - {link: [r2, h4], message: [h1, h4], rate: {dist: uniform, min: 10, max: 30}}
  overload: resample          # redraw a link that is over capacity; scale shrinks its rates
  bottlenecks: false          # true shows how often each link sets the time
derive:
  late: time > 12             # its mean is the chance of missing a 12 s deadline
precision: {metrics: [time], relative: 1%}
`

// A builder reads the study into a model, one part after another.
type builder struct {
	model
	fields spec.Fields
	scope  *spec.Scope
	isHost []bool
	// hostNodes lists the nodes for which isHost is set.
	hostNodes []int32
	// graph is nil unless the network comes from a file.
	graph *topology.Graph
	// drawn makes the nodes take the graph's Drawn names.
	drawn bool
	// unknown is a name that the study used and no node has, or "".
	unknown string
}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	fields, err := node.Fields("kind", "hosts", "routers", "links", "topology", "messages", "rate", "rates", "samples", "overload", "bottlenecks")
	if err != nil {
		return nil, err
	}
	b := &builder{fields: fields, scope: scope}
	err = b.run()
	// Names fix streams and routes, so ids stay unless the study uses other names.
	if b.unknown != "" && b.graph != nil && b.graph.Drawn != nil {
		drawn := &builder{fields: fields, scope: scope, drawn: true}
		if again := drawn.run(); slices.Contains(b.graph.Drawn, b.unknown) || !slices.Contains(b.graph.Nodes, drawn.unknown) {
			b, err = drawn, again
		}
	}
	if err != nil {
		return nil, err
	}
	return &b.model, nil
}

func (b *builder) run() error {
	for _, step := range []func() error{b.readGraph, b.readOptions, b.readMessages, b.readRates, b.checkFit} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) readOptions() error {
	overload, err := b.fields.Get("overload").Keyword(b.scope, "resample", "scale")
	if err != nil {
		return err
	}
	b.scale = overload == "scale"
	if b.bottlenecks, err = b.fields.Get("bottlenecks").Bool(b.scope); err != nil || !b.bottlenecks {
		return err
	}
	owners := make(map[string]pair, len(b.links))
	for i := range b.links {
		l := &b.links[i]
		name := b.bottleneckMetric(l)
		if other, taken := owners[name]; taken {
			return b.fields.Key("bottlenecks").Errorf("the links %s and %s would share the metric %q", b.arrow(other), b.arrow(l.pair), name).
				Hint("rename a node so that it has no hyphen")
		}
		owners[name] = l.pair
	}
	return nil
}
