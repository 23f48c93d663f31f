package result

import (
	"strings"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// releasedGuide reads format 1 as the first release wrote it: its plans have no
// guide, and its results no groups, so the kind's name stands for them.
//
// This file is the only place outside a kind's folder that knows one by name. It
// describes stored data, so it is frozen: a new kind or metric does not go here.
func releasedGuide(kind string) *pb.Guide {
	switch kind {
	case "command", "wasm":
		return &pb.Guide{Missing: "the simulator gave null, NaN or an infinity for it, or left the key out"}
	case "states":
		return &pb.Guide{
			Missing: "a cycle needs two entries after the warm-up, so a longer horizon may help",
			Sparse:  true,
			Groups: []*pb.Group{{Name: "state", Key: "share", Chart: &pb.Chart{
				Section: "States", Title: "Time in each state", Bar: "a state's mean share of the time", Axis: "share of the time",
			}}},
		}
	case "queueing":
		const remedy = "lengthen the run, or check that customers get there"
		const missing = "response and wait leave out the replications in which no customer finished, for {members}; " + remedy
		response, wait := &pb.Measure{Name: "response"}, &pb.Measure{Name: "wait", Spare: 4}
		station := &pb.Group{
			Name: "station", Key: "utilization", Greater: "busier", Greatest: "bottleneck", Missing: missing,
			Measures: []*pb.Measure{
				{Name: "utilization"}, {Name: "queue", Spare: 3}, response, wait, {Name: "throughput", Spare: 2},
				{Name: "loss", Spare: 1, UnlessZero: true}, {Name: "in_system", Hidden: true},
			},
			Chart: &pb.Chart{
				Section: "Stations", Title: "Load on each station",
				Bar: "the share of the time that a station's servers are busy", Axis: "utilization",
			},
		}
		class := &pb.Group{Name: "class", Key: "response", Greater: "slower", Missing: missing, Measures: []*pb.Measure{response, wait}}
		return &pb.Guide{Missing: "it needs a customer to finish after the warm-up, so " + remedy, Groups: []*pb.Group{station, class}}
	}
	return nil
}

// releasedOffers names the estimates that a layout lacks for having been planned
// by a release whose models offered none.
func releasedOffers(kind string, l *pb.Layout) (names []string) {
	if kind != "queueing" || len(l.GetEstimates()) > 0 {
		return nil
	}
	for _, m := range l.GetMetrics() {
		p, found := strings.CutPrefix(m.GetName(), "response.p")
		if found && p != "100" && !m.GetDerived() && !m.GetDelta() {
			names = append(names, "response.each.p"+p, "wait.each.p"+p)
		}
	}
	return names
}
