package schema

func network() shape {
	return kind("messages",
		field{"hosts", ref("texts"), "The nodes that send and receive."},
		field{"routers", ref("texts"), "The nodes that only forward."},
		field{"links", oneOrMore(ref("link")), "Each is {between, capacity} or {from, to, capacity}."},
		field{"topology", ref("topology"), "In place of links: a GraphML or GML file, or a CSV edge list."},
		field{"messages", ref("messages"), "{size} for every ordered pair of hosts, or a list of {from, to, size}."},
		field{"rate", ref("distribution"), "A message's rate on a link, in Mbit/s. It may use the link's capacity, flows and share."},
		field{"rates", oneOrMore(ref("override")), "Rates for particular links and messages."},
		field{"samples", ref("samples"), "Measured rates, in columns link_from, link_to and rate. A Weibull is fitted to each group."},
		field{"overload", keyword("resample", "scale"), "Whether rates that overfill a link are redrawn (the default) or shrunk."},
		field{"bottlenecks", ref("flag"), "Adds A-B.bottleneck, which is 1 where that link set the time."},
	)
}

func networkParts() shape {
	text, ends := ref("text"), pair(ref("text"))
	from, to := field{"from", text, "The node where it starts."}, field{"to", text, "The node where it ends."}
	size := field{"size", ref("number"), "Megabits, or with a unit such as 12.5 MB."}
	return shape{
		"link": object("capacity", from, to,
			field{"between", ends, "Two nodes, joined by a link each way."},
			field{"capacity", ref("number"), "Mbit/s, or with a unit such as 10 Gbps."},
		),
		"topology": object("file", dataFile(field{"capacity", ref("number"), "The capacity of links for which the file gives none."})...),
		"message":  object("from to size", from, to, size),
		"messages": choose(shape{"type": "object", "not": has("from")}, object("size", size), oneOrMore(ref("message"))),
		"override": object("link rate",
			field{"link", ends, "The link's [from, to]."},
			field{"message", ends, "The message's [from, to]. Without it, every message on the link."},
			field{"rate", ref("distribution"), "The rate there."},
		),
		"samples": object("file", dataFile(append(bounds(), unit())...)...),
	}
}
