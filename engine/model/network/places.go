package network

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		{Line: "topology: {file: «links.csv», capacity: 1 Gbps}", Guesses: "file path graph network topology_file graphml"},
		{Line: "links: [{between: [a, b], capacity: 100 Mbps}]", Guesses: "edges connections link capacity bandwidth"},
		{Line: "hosts: [a, b]", Guesses: "nodes endpoints servers"},
		{Line: "routers: [r]", Guesses: "switches"},
		{Line: "messages: {size: 10 MB}", Guesses: "message size message_size traffic"},
		{Line: "messages: [{from: a, to: b, size: 10 MB}]", Guesses: "flows demands transfers source target destination from to"},
		{Line: "rate: {dist: uniform, min: 0.5 * share, max: share}", Guesses: "throughput speed"},
	}},
	{Path: "model links", Where: "in a link", Forms: []shape.Form{
		{Line: "between: [a, b]", Guesses: "nodes ends endpoints source target src dst a b"},
		{Line: "capacity: 100 Mbps", Guesses: "bandwidth speed rate"},
	}},
	{Path: "model topology", Where: "under topology", Forms: []shape.Form{
		{Line: "file: «links.csv»", Guesses: "path filename"},
		{Line: "capacity: 1 Gbps", Guesses: "bandwidth default_capacity"},
	}},
}
