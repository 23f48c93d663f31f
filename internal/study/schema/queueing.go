package schema

func queueing() shape {
	number, distribution := ref("number"), ref("distribution")
	return kind("", warmup(),
		field{"horizon", number, "When a replication ends. Not together with customers."},
		field{"customers", number, "Ends a replication after this many departures past the warm-up."},
		field{"percentiles", ref("numbers"), "Such as [50, 99], which adds response.p50 and response.p99."},
		field{"sources", oneOrMore(ref("source")), "Where customers come from."},
		field{"stations", named(ref("station")), "Name to station."},
		field{"population", named(number), "A closed network: station to its customers at time 0."},
		field{"kendall", ref("text"), "A/S/c[/B[/N[/D]]], such as M/M/2: short for one source and one station named queue."},
		field{"arrival_rate", number, "With kendall: arrivals in a unit of time, for each customer when N is finite."},
		field{"service_rate", number, "With kendall: one over the mean service time."},
		field{"arrival_scv", number, "With kendall's H2: the variance of the gaps over their squared mean."},
		field{"service_scv", number, "With kendall's H2: the variance of the service times over their squared mean."},
		field{"interarrival", distribution, "With kendall's G: the gap between arrivals."},
		field{"service", distribution, "With kendall's G: the service time."},
		field{"quantum", number, "With kendall's RR: the length of a turn."},
	)
}

func queueingParts() shape {
	number, text, distribution := ref("number"), ref("text"), ref("distribution")
	shortest := object("shortest", field{"shortest", ref("texts"), "Joins whichever of these stations holds the fewest."})
	return shape{
		"source": object("to",
			field{"to", ref("route"), "Where its customers go first."},
			field{"interarrival", distribution, "The gap between arrivals."},
			field{"class", text, "Its customers' class, which gets metrics of its own."},
			field{"priority", number, "Higher goes first. The default is 0."},
			field{"batch", distribution, "How many arrive together."},
			field{"population", number, "Makes the source finite: each of this many returns after its own draw."},
			field{"trace", ref("trace"), "Recorded arrivals, in place of interarrival."},
		),
		"trace": object("", dataFile(
			field{"arrivals", ref("numbers"), "The times of arrival."},
			field{"services", ref("numbers"), "Each arrival's service time at its first station."},
			field{"arrival", text, "The file's column of arrival times."},
			field{"service", number, "The service time: an expression over the file's columns."},
		)...),
		"station": station(),
		"service": choose(has("by_class"), byClass(distribution), distribution),
		// A station may itself be named shortest or by_class, so these forms overlap.
		"route": shape{"anyOf": []shape{text, named(number), shortest}},
		"next":  shape{"anyOf": []shape{ref("route"), byClass(ref("route"))}},
	}
}

func station() shape {
	number := ref("number")
	return object("",
		field{"service", ref("service"), "The service time, or {by_class: ...}."},
		field{"servers", number, "How many servers there are, or inf. The default is 1."},
		field{"capacity", number, "The most customers present, those in service included."},
		field{"discipline", keyword("fcfs", "lcfs", "random", "priority", "preemptive", "ps", "rr"), "The order of service. The default is fcfs."},
		field{"quantum", number, "With rr: the length of a turn."},
		field{"when_full", keyword("drop", "block"), "Whether an arrival is dropped (the default), or holds the server upstream."},
		field{"patience", ref("distribution"), "A customer leaves if service has not begun by then."},
		field{"next", ref("next"), "A station, a map of station to probability, {shortest: ...} or {by_class: ...}. Without it, customers leave."},
	)
}

func byClass(value shape) shape {
	return object("by_class", field{"by_class", named(value), "Class to its own value."})
}
