package schema

import (
	"maps"
	"slices"
)

func modelParts() shape {
	number, text, distribution := ref("number"), ref("text"), ref("distribution")
	inputs := field{"inputs", named(distribution), "Name to a distribution, drawn once a replication."}
	let := field{"let", named(number), "Name to an expression, in order: each may use those above it."}
	timeout := field{"timeout", number, "How long one replication may take."}
	kinds := map[string]shape{
		"formula": kind("outputs", inputs, let, field{"outputs", named(number), "The metrics: name to an expression."}),
		"states": kind("start states",
			field{"start", text, "The state at time 0."},
			field{"states", named(ref("state")), "Name to {duration, next}, {when}, or {} for a final state."},
			field{"events", named(distribution), "Name to the time until it fires."},
			field{"horizon", number, "When a replication ends. Without it, a final state ends it."},
			warmup(),
		),
		"ode": kind("horizon stocks", inputs, let,
			field{"horizon", number, "When a replication ends."},
			field{"tolerance", number, "The error allowed in a step. The default is 1e-6."},
			field{"max_step", number, "The longest step."},
			field{"stocks", named(ref("stock")), "Name to {initial, rate}."},
			field{"events", list(ref("event")), "Changes to the stocks, on a condition or on time."},
		),
		"command": kind("run", timeout,
			field{"run", shape{"type": "array", "minItems": 1}, "The program and its arguments, with no shell. {seed}, {replication} and a parameter's {NAME} are replaced."},
			field{"files", ref("texts"), "Files and folders that travel with the study, and make its working folder."},
			field{"protocol", keyword("once", "lines"), "A process for each replication (once, the default), or one that answers line by line."},
		),
		"wasm": kind("module", timeout,
			field{"module", text, "A WASI program that speaks the lines protocol."},
			field{"memory", number, "The most memory that the module may use, such as 256 MiB."},
		),
		"network":  network(),
		"queueing": queueing(),
	}
	parts := shape{"state": state(), "stock": stock(), "event": event()}
	names, checks := slices.Sorted(maps.Keys(kinds)), hasEach("kind")
	for _, name := range names {
		parts["kind."+name] = kinds[name]
		checks = append(checks, variant("kind", name, ref("kind."+name)))
	}
	// Any other name may be a kind that a Go program registers, with keys of its own.
	anyKind := shape{"anyOf": []shape{{"enum": names}, {"type": "string"}}}
	model := withKeys(field{"kind", anyKind, "A built-in kind, or one that your own Go program registers."})
	model["allOf"] = checks
	parts["model"] = model
	return parts
}

func kind(required string, fields ...field) shape {
	return object(required, append(fields, field{"kind", ref("text"), "The kind of model."})...)
}

func warmup() field {
	return field{"warmup", ref("number"), "The time before which nothing is measured. The default is 0."}
}

func state() shape {
	return object("",
		field{"duration", ref("distribution"), "How long the state lasts."},
		field{"next", mapOr(named(ref("number")), ref("text")), "The state that follows, or a map of state to probability."},
		field{"when", named(ref("text")), "Event to next state. The events race, and the first listed wins a tie."},
	)
}

func stock() shape {
	return object("initial rate",
		field{"initial", ref("distribution"), "Its value at time 0."},
		field{"rate", ref("number"), "Its rate of change: an expression over stocks, inputs and the time t."},
	)
}

func event() shape {
	return object("set",
		field{"when", ref("number"), "Fires at the instant that this condition turns true."},
		field{"every", ref("distribution"), "Fires again and again, with this gap."},
		field{"at", ref("distribution"), "Fires once, at this time."},
		field{"set", named(ref("distribution")), "Stock to its new value."},
	)
}
