package result

import (
	"maps"
	"slices"
	"strings"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Source is the study as it was written.
type Source struct {
	// File has no folder, so that a result is the same wherever it was run from.
	File string `json:"file"`
	Text string `json:"text"`
	// Set holds each name=value of --set that took effect, in order of name.
	Set []string `json:"set"`
}

// An Axis is one parameter of a sweep, with how many values it takes.
type Axis struct {
	Param string `json:"param"`
	Size  int    `json:"size"`
}

// A Network is a model's graph.
type Network struct {
	Nodes []string `json:"nodes"`
	Links []Link   `json:"links"`
}

// A Link is one direction between two nodes.
type Link struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Capacity is in Mbit/s.
	Capacity float64 `json:"capacity"`
	// Flows is how many messages cross the link.
	Flows int `json:"flows"`
}

func sourceOf(source *pb.Source) Source {
	byName := map[string]string{}
	for _, set := range source.GetOverrides().GetSet() {
		name, _, _ := strings.Cut(set, "=")
		byName[strings.TrimSpace(name)] = set
	}
	// The name may come from another system, with the other separator.
	file := source.GetFileName()
	s := Source{File: file[strings.LastIndexAny(file, `/\`)+1:], Text: source.GetText(), Set: []string{}}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		s.Set = append(s.Set, byName[name])
	}
	return s
}

func gridOf(plan *pb.Plan) (grid []Axis) {
	for _, axis := range plan.GetGrid() {
		grid = append(grid, Axis{axis.GetParam(), int(axis.GetSize())})
	}
	return grid
}

func networkOf(planned *pb.Network) *Network {
	if planned == nil {
		return nil
	}
	network := &Network{Nodes: slices.Clone(planned.GetNodes())}
	for _, l := range planned.GetLinks() {
		network.Links = append(network.Links, Link{l.GetFrom(), l.GetTo(), l.GetCapacity(), int(l.GetFlows())})
	}
	return network
}
