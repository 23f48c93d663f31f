package network

import (
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

var sampleKeys = slices.Concat(dataspec.Keys, []string{"unit", "low", "high"})

// groupNames are the ends of a link, and then those of a message, which are
// empty in a group that is for the whole link.
type groupNames [4]string

// A group is the rates measured on one link, or for one message on it.
type group struct {
	names groupNames
	distspec.Sample
}

// readSamples gives a fitted Weibull to each flow that has a group and no
// override. A group that no flow needs is neither fitted nor tested.
func (r rateReader) readSamples() error {
	if !r.fields.Has("samples") {
		return nil
	}
	f, err := r.fields.Get("samples").Fields(sampleKeys...)
	if err != nil {
		return err
	}
	path, table, err := dataspec.Open(f.Node, r.scope)
	if err != nil {
		return err
	}
	table = table.Having("rate")
	type key struct{ table *datafile.Table }
	groups, err := spec.Memo(r.scope, key{table}, func() ([]*group, error) { return readGroups(r.scope, path, table) })
	if err != nil {
		return f.Get("file").Wrap(err)
	}
	// A message's own group goes before its link's.
	for _, wholeLink := range []bool{false, true} {
		for _, g := range groups {
			if (g.names[2] == "") != wholeLink {
				continue
			}
			if err := r.useGroup(f, g); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r rateReader) useGroup(f spec.Fields, g *group) error {
	l, message, fault := r.match(g)
	if fault != nil {
		return f.Get("file").Errorf("%s:%d: %s", g.File, g.Lines[0], fault.Cause).Hint("%s", fault.Remedy)
	}
	wholeLink := message == pair{}
	covered := wholeLink && l.rates != nil && !slices.Contains(l.rates, nil)
	if covered || r.overridden[[2]pair{l.pair}] || r.overridden[[2]pair{l.pair, message}] {
		return nil
	}
	d, err := distspec.FitSample(f, r.scope, spec.Rate, &g.Sample, "weibull")
	if err != nil {
		return err
	}
	value, err := r.newRate(d, f.Node, l)
	if err != nil {
		return err
	}
	if wholeLink {
		l.rate = value
	} else {
		r.overrideMessage(l, message, value)
	}
	return nil
}

// match returns a group's link, and its message or else the zero pair.
func (r rateReader) match(g *group) (l *link, message pair, fault *spec.Error) {
	var nodes [4]int32
	for i, name := range g.names {
		v, found := slices.BinarySearch(r.names, name)
		if !found && name != "" {
			r.unknown = name
			return nil, message, &spec.Error{Cause: fmt.Sprintf("unknown node %q", name), Remedy: spec.Suggest(name, r.names)}
		}
		nodes[i] = int32(v)
	}
	if l, fault = r.findLink(pair{nodes[0], nodes[1]}, nil); fault != nil || g.names[2] == "" {
		return l, message, fault
	}
	message = pair{nodes[2], nodes[3]}
	if _, found := r.findFlow(l, message); !found {
		return nil, message, r.notCrossing(l, message, nil)
	}
	return l, message, nil
}

// readGroups returns a file's groups in order of first row.
func readGroups(scope *spec.Scope, path string, table *datafile.Table) ([]*group, error) {
	rows, err := selectSamples(table)
	if err != nil {
		return nil, err
	}
	dataspec.Tell(scope, path, rows)
	var groups []*group
	byNames := map[groupNames]*group{}
	for row, line := range rows.Lines {
		var names groupNames
		for i, column := range rows.Texts[1:] {
			names[i] = column[row]
		}
		g := byNames[names]
		if g == nil {
			if (names[2] == "") != (names[3] == "") {
				return nil, &spec.Error{
					Cause:  fmt.Sprintf("%s:%d: the row names only one end of its message", path, line),
					Remedy: "fill both from and to, or leave both empty for every message on the link",
				}
			}
			g = &group{names, distspec.Sample{File: path, Label: names.label(), Unit: table.Unit}}
			byNames[names], groups = g, append(groups, g)
		}
		g.Values, g.Lines = append(g.Values, rows.Numbers[0][row]), append(g.Lines, line)
	}
	return groups, nil
}

// selectSamples reads the rate, and then the columns of groupNames that there are.
func selectSamples(table *datafile.Table) (*datafile.Selection, error) {
	names := []string{"rate", "link_from", "link_to"}
	if table.Has("from") || table.Has("to") {
		names = append(names, "from", "to")
	}
	columns := make([]datafile.Column, len(names))
	for i, name := range names {
		index, err := table.Find(name)
		if err != nil {
			return nil, &spec.Error{Cause: err.Error(), Remedy: "samples need the columns link_from, link_to and rate, and may have from and to"}
		}
		columns[i] = datafile.Column{Index: index, Type: datafile.Text, Optional: i > 2}
	}
	columns[0].Type = datafile.Number
	return table.Select(columns...)
}

func (n groupNames) label() string {
	label := "link " + n[0] + "→" + n[1]
	if n[2] != "" {
		label += ", message " + n[2] + "→" + n[3]
	}
	return label
}
