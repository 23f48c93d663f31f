package network

import "github.com/croupier-sim/croupier/internal/input/shape"

func schema() (keys, definitions shape.Shape) {
	return shape.Model("messages",
		shape.Key("hosts", shape.Ref("texts"), "The nodes that send and receive."),
		shape.Key("routers", shape.Ref("texts"), "The nodes that only forward."),
		shape.Key("links", shape.OneOrMore(shape.Ref("link")), "Each is {between, capacity} or {from, to, capacity}."),
		shape.Key("topology", shape.Ref("topology"), "In place of links: a GraphML or GML file, or a CSV edge list."),
		shape.Key("messages", shape.Ref("messages"), "{size} for every ordered pair of hosts, or a list of {from, to, size}."),
		shape.Key("rate", shape.Ref("distribution"), "A message's rate on a link, in Mbit/s. It may use the link's capacity, flows and share."),
		shape.Key("rates", shape.OneOrMore(shape.Ref("override")), "Rates for particular links and messages."),
		shape.Key("samples", shape.Ref("samples"), "Measured rates, in columns link_from, link_to and rate. A Weibull is fitted to each group."),
		shape.Key("overload", shape.Keyword("resample", "scale"), "Whether rates that overfill a link are redrawn (the default) or shrunk."),
		shape.Key("bottlenecks", shape.Ref("flag"), "Adds A-B.bottleneck, which is 1 where that link set the time."),
	), schemaParts()
}

func schemaParts() shape.Shape {
	text, ends := shape.Ref("text"), shape.Pair(shape.Ref("text"))
	from, to := shape.Key("from", text, "The node where it starts."), shape.Key("to", text, "The node where it ends.")
	size := shape.Key("size", shape.Ref("number"), "Megabits, or with a unit such as 12.5 MB.")
	return shape.Shape{
		"link": shape.Object("capacity", from, to,
			shape.Key("between", ends, "Two nodes, joined by a link each way."),
			shape.Key("capacity", shape.Ref("number"), "Mbit/s, or with a unit such as 10 Gbps."),
		),
		"topology": shape.Object("file", shape.DataFile(
			shape.Key("capacity", shape.Ref("number"), "The capacity of links for which the file gives none."),
			shape.Key("speed", text, "The column or attribute that holds the capacities, or none."),
			shape.Key("unit", text, "The unit of the file's bare capacities, such as Gbps. The default is Mbit/s."),
			shape.Key("from", text, "In a list of edges, the column where each starts."),
			shape.Key("to", text, "In a list of edges, the column where each ends."),
			shape.Key("directed", shape.Ref("flag"), "Whether every edge is one-way, whatever the file says."),
			shape.Key("label", text, "In GraphML or GML, the attribute that names the nodes, or id."),
		)...),
		"message":  shape.Object("from to size", from, to, size),
		"messages": shape.Choose(shape.Shape{"type": "object", "not": shape.Has("from")}, shape.Object("size", size), shape.OneOrMore(shape.Ref("message"))),
		"override": shape.Object("link rate",
			shape.Key("link", ends, "The link's [from, to]."),
			shape.Key("message", ends, "The message's [from, to]. Without it, every message on the link."),
			shape.Key("rate", shape.Ref("distribution"), "The rate there."),
		),
		"samples": shape.Object("file", shape.DataFile(append(shape.Bounds(), shape.Unit())...)...),
	}
}
