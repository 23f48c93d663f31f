package queueing

import (
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/shape"
)

func schema() (keys, definitions shape.Shape) {
	number, distribution := shape.Ref("number"), shape.Ref("distribution")
	return shape.Model("", shape.AutoWarmup(), shape.SteadyState(), observe.Schema(),
		shape.Key("horizon", number, "When a replication ends. Not together with customers."),
		shape.Key("customers", number, "Ends a replication after this many departures past the warm-up."),
		shape.Key("percentiles", shape.Ref("numbers"), "Such as [50, 99], which adds response.p50 and response.p99."),
		shape.Key("measures", shape.Named(number), "Name to an expression over a customer who leaves: response, wait, lost and attributes. The metric is its mean."),
		shape.Key("sources", shape.OneOrMore(shape.Ref("source")), "Where customers come from."),
		shape.Key("stations", shape.Named(shape.Ref("station")), "Name to station."),
		shape.Key("resources", shape.Named(resourceSchema()), "Name to capacity, or to a tank: what stations draw on besides their servers."),
		shape.Key("population", shape.Named(number), "A closed network: station to its customers at time 0."),
		shape.Key("kendall", shape.Ref("text"), "A/S/c[/B[/N[/D]]], such as M/M/2: short for one source and one station named queue."),
		shape.Key("arrival_rate", number, "With kendall: arrivals in a unit of time, for each customer when N is finite."),
		shape.Key("service_rate", number, "With kendall: one over the mean service time."),
		shape.Key("arrival_scv", number, "With kendall's H2: the variance of the gaps over their squared mean."),
		shape.Key("service_scv", number, "With kendall's H2: the variance of the service times over their squared mean."),
		shape.Key("interarrival", distribution, "With kendall's G: the gap between arrivals."),
		shape.Key("service", distribution, "With kendall's G: the service time."),
		shape.Key("quantum", number, "With kendall's RR: the length of a turn."),
	), schemaParts()
}

func schemaParts() shape.Shape {
	number, text, distribution := shape.Ref("number"), shape.Ref("text"), shape.Ref("distribution")
	shortest := shape.Object("shortest", shape.Key("shortest", shape.Ref("texts"), "Joins whichever of these stations holds the fewest."))
	rules := shape.List(shape.Object("to",
		shape.Key("if", shape.Ref("flag"), "A condition. The last rule may have none."),
		shape.Key("to", shape.Ref("next"), "Where a customer goes if this is the first rule that holds."),
	))
	return shape.Shape{
		"source": shape.Object("to",
			shape.Key("to", shape.Ref("next"), "Where its customers go first: anything that a station's next may be."),
			shape.Key("attributes", shape.Named(distribution), "Name to a distribution or an expression, worked out for each customer."),
			shape.Key("interarrival", distribution, "The gap between arrivals."),
			shape.Key("rate", scheduleSchema(), "Poisson arrivals in a unit of time, or a schedule of them. In place of interarrival."),
			shape.Key("class", text, "Its customers' class, which gets metrics of its own."),
			shape.Key("priority", number, "Higher goes first. The default is 0."),
			shape.Key("batch", distribution, "How many arrive together."),
			shape.Key("population", number, "Makes the source finite: each of this many returns after its own draw."),
			shape.Key("trace", shape.Ref("trace"), "Recorded arrivals, in place of interarrival."),
		),
		"trace": shape.Object("", shape.DataFile(
			shape.Key("arrivals", shape.Ref("numbers"), "The times of arrival."),
			shape.Key("services", shape.Ref("numbers"), "Each arrival's service time at its first station."),
			shape.Key("arrival", shape.Ref("texts"), "The file's column of arrival times, or its two of dates and times of day."),
			shape.Key("time_unit", text, "The unit that the model and the file's plain numbers count in, such as ms or min. Timestamps are converted to it."),
			shape.Key("service", number, "The service time: an expression over the file's columns."),
		)...),
		"station": stationSchema(),
		"service": shape.Choose(shape.Has("by_class"), byClassSchema(distribution), distribution),
		// A station may itself be named shortest or by_class, so these forms overlap.
		"route": shape.Shape{"anyOf": []shape.Shape{text, shape.Named(number), rules, shortest, forkSchema()}},
		"next":  shape.Shape{"anyOf": []shape.Shape{shape.Ref("route"), byClassSchema(shape.Ref("route"))}},
	}
}

func stationSchema() shape.Shape {
	number := shape.Ref("number")
	return shape.Object("",
		shape.Key("service", shape.Ref("service"), "The service time, or {by_class: ...}."),
		shape.Key("servers", scheduleSchema(), "How many servers there are, inf, or a schedule. The default is 1."),
		shape.Key("at_shift_end", shape.Keyword("finish", "interrupt"), "Whether a server who goes off duty finishes their customer (the default), or returns them to the line."),
		shape.Key("breakdowns", breakdownsSchema(), "Each server fails on its own, busy or idle, and is repaired."),
		shape.Key("capacity", number, "The most customers present, those in service included."),
		shape.Key("discipline", shape.Keyword("fcfs", "lcfs", "random", "priority", "preemptive", "ps", "rr"), "The order of service. The default is fcfs."),
		shape.Key("quantum", number, "With rr: the length of a turn."),
		shape.Key("when_full", shape.Keyword("drop", "block", "displace"), "Whether an arrival is dropped (the default), holds the server upstream, or pushes out one of lower priority."),
		shape.Key("needs", shape.Named(shape.Ref("service")), "Resource to the amount that is held during service."),
		shape.Key("take", shape.Named(shape.Ref("service")), "Resource to the amount that is taken when service starts, and kept until the customer gives it or leaves."),
		shape.Key("give", shape.Named(shape.Ref("service")), "Resource to the amount that is given back, or put in a tank, when service ends."),
		shape.Key("patience", shape.Ref("distribution"), "A customer leaves if service has not begun by then."),
		shape.Key("balk", shape.Choose(shape.Has("by_class"), byClassSchema(number), number), "The probability that an arrival leaves at once."),
		shape.Key("set", shape.Named(shape.Ref("distribution")), "Attribute, priority or class to its new value, when service ends."),
		shape.Key("next", shape.Ref("next"), "A station, a map of station to probability, a list of rules {if, to}, {shortest: ...}, {fork: ...} or {by_class: ...}. Without it, customers leave."),
	)
}

func byClassSchema(value shape.Shape) shape.Shape {
	return shape.Object("by_class", shape.Key("by_class", shape.Named(value), "Class to its own value."))
}
