package network

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/topology"
)

func (b *builder) readTopology() error {
	f, err := b.fields.Get("topology").Fields(append([]string{"capacity", "speed", "unit", "from", "to", "directed", "label"}, dataspec.Keys...)...)
	if err != nil {
		return err
	}
	path, graph, err := loadTopology(f, b.scope)
	if err != nil {
		return err
	}
	b.graph, b.read = graph, graph.Facts
	var filler float64
	if f.Has("capacity") {
		if filler, err = f.Get("capacity").PositiveQuantity(b.scope, spec.Rate); err != nil {
			return err
		}
	}
	roles, err := b.readRoles()
	if err != nil {
		return err
	}
	names := graph.Nodes
	if b.drawn {
		names = graph.Drawn
	} else if graph.Drawn != nil {
		b.read = append(slices.Clone(b.read), "nodes named by id, as the study uses none of the file's other names")
	}
	if err := b.setNodes(names, roles); err != nil {
		return err
	}
	for _, l := range graph.Links {
		from, _ := slices.BinarySearch(b.names, names[l.From])
		to, _ := slices.BinarySearch(b.names, names[l.To])
		ends, capacity := pair{int32(from), int32(to)}, cmp.Or(l.Capacity, filler)
		if capacity == 0 {
			return f.Errorf("%s:%d: the link %s has no speed", path, l.Line, b.arrow(ends)).
				Hint(`add a capacity for such links to "topology", as in capacity: 10 Gbps, or name the file's column or attribute under "speed"`)
		}
		b.addLink(ends, capacity, l.OneWay)
	}
	return nil
}

// noPathRemedy puts what the topology file suggests before the usual remedy.
func (b *builder) noPathRemedy(usual string) string {
	if b.graph == nil || b.graph.NoPath == "" {
		return usual
	}
	return b.graph.NoPath + "; otherwise " + usual
}

func readTopologyOptions(f spec.Fields, scope *spec.Scope) (o topology.Options, err error) {
	if f.Has("from") != f.Has("to") {
		return o, f.Errorf(`"from" and "to" name the columns of an edge's two ends`).Hint("give both, or neither")
	}
	if _, err := f.Get("unit").Unit(scope, spec.Rate); err != nil {
		return o, err
	}
	text := func(key string) (value string) {
		if f.Has(key) && err == nil {
			value, err = f.Get(key).Text(scope)
		}
		return value
	}
	o.From, o.To, o.Speed, o.Unit, o.Label = text("from"), text("to"), text("speed"), text("unit"), text("label")
	o.Filled = f.Has("capacity")
	if err != nil {
		return o, err
	}
	switch oneWay, err := f.Get("directed").Bool(scope); {
	case err != nil:
		return o, err
	case oneWay:
		o.Directed = topology.Yes
	case f.Has("directed"):
		o.Directed = topology.No
	}
	o.File, err = dataspec.Options(f.Node, scope)
	return o, err
}

// Keys for what is read once, however many points use it.
type (
	markupKey struct {
		path    string
		options topology.Options
	}
	edgesKey struct {
		table   *datafile.Table
		options topology.Options
	}
)

// loadTopology reads the file that f names, and notes its warnings.
func loadTopology(f spec.Fields, scope *spec.Scope) (string, *topology.Graph, error) {
	options, err := readTopologyOptions(f, scope)
	if err != nil {
		return "", nil, err
	}
	file := f.Need("file")
	path, data, err := file.File(scope)
	if err != nil {
		return "", nil, err
	}
	readRate := capacityReader(path, scope)
	graph, err := spec.Memo(scope, markupKey{path, options}, func() (*topology.Graph, error) {
		return topology.Read(path, data, options, readRate)
	})
	if errors.Is(err, topology.ErrNoMarkup) {
		graph, err = loadEdges(f, scope, data, options)
	} else {
		err = file.Wrap(err)
	}
	if err != nil {
		return "", nil, err
	}
	for _, warning := range graph.Warnings {
		dataspec.Warn(scope, warning)
	}
	return path, graph, nil
}

func loadEdges(f spec.Fields, scope *spec.Scope, data []byte, options topology.Options) (*topology.Graph, error) {
	path, table, err := dataspec.Open(f.Node, scope)
	if err != nil {
		return nil, err
	}
	type edges struct {
		graph *topology.Graph
		rows  *datafile.Selection
	}
	list, err := spec.Memo(scope, edgesKey{table, options}, func() (e edges, err error) {
		e.graph, e.rows, err = topology.ReadEdges(path, data, table, options, capacityReader(path, scope))
		return e, err
	})
	if err != nil {
		return nil, f.Get("file").Wrap(err)
	}
	dataspec.Tell(scope, path, list.rows)
	return list.graph, nil
}

// capacityReader reads a file's capacities, which may have units but do not see the
// parameters.
func capacityReader(path string, scope *spec.Scope) topology.RateReader {
	bare := spec.NewScope(nil, scope.Limits)
	return func(text string) (float64, error) {
		if x, ok := spec.ParseNumber(text); ok {
			return x, nil
		}
		value, err := spec.Parse(path, []byte(strconv.Quote(text)), scope.Limits)
		if err != nil {
			return 0, err
		}
		return value.Quantity(bare, spec.Rate)
	}
}
