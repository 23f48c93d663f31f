package queueing

import "github.com/croupier-sim/croupier/engine"

const (
	noCustomerRemedy = "lengthen the run, or check that customers get there"
	noCustomer       = "response and wait leave out the replications in which no customer finished, for {members}; " + noCustomerRemedy
)

var guide = engine.Guide{
	Missing: "it needs a customer to finish after the warm-up, so " + noCustomerRemedy,
	Groups: []engine.Group{
		{
			Name: "station", Key: "utilization", Greater: "busier", Greatest: "bottleneck", Missing: noCustomer,
			Measures: []engine.Measure{
				{Name: "utilization"},
				{Name: "queue", Spare: 3},
				{Name: "response"},
				{Name: "wait", Spare: 4},
				{Name: "throughput", Spare: 2},
				{Name: "loss", Spare: 1, UnlessZero: true},
				{Name: "in_system", Hidden: true},
			},
			Chart: &engine.Chart{
				Section: "Stations", Title: "Load on each station",
				Bar: "the share of the time that a station's servers are busy", Axis: "utilization",
			},
		},
		{
			Name: "resource", Key: "utilization", Greater: "busier",
			Measures: []engine.Measure{{Name: "utilization"}},
			Chart: &engine.Chart{
				Section: "Resources", Title: "Use of each resource",
				Bar: "the share of a resource that is not free", Axis: "utilization",
			},
		},
		{
			Name: "class", Key: "response", Greater: "slower", Missing: noCustomer,
			Measures: []engine.Measure{{Name: "response"}, {Name: "wait", Spare: 4}},
		},
	},
}
