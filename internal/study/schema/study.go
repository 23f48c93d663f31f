package schema

func studyFile() shape {
	number, text := ref("number"), ref("text")
	s := object("model",
		field{"name", text, "The study's name in results."},
		field{"seed", number, "A whole number that fixes every random draw. The default is 1."},
		field{"params", named(text), "Name to number or text. --set name=value overrides one."},
		field{"sweep", named(ref("series")), "Name to a list or a range. The points are the full grid; the first key varies slowest."},
		field{"points", ref("points"), "A list of parameter maps, a file of them, or a Latin hypercube. Crossed with sweep."},
		field{"model", ref("model"), "What one replication simulates."},
		field{"derive", named(number), "Further metrics: name to an expression over a replication's metrics and params."},
		field{"replications", number, "A fixed count for each point. Not together with precision."},
		field{"precision", ref("precision"), "When a point stops. The default is {relative: 1%}."},
		field{"streams", keyword("common", "independent"), "Whether every point sees the same random numbers. The default is common."},
		field{"generator", keyword("philox", "lcg"), "The random number generator. The default is philox; lcg is a second opinion."},
		field{"compare", ref("compare"), "Adds M.delta for each target metric M: its value less the baseline's."},
		field{"best", ref("best"), "Finds the best point, and those that cannot be ruled out."},
		field{"distributions", ref("texts"), "Metrics that get quantiles and plots, beside the targets."},
		field{"on_reject", keyword("stop", "warn", "empirical"), "What to do when a fitted sample fails its tests. The default is stop."},
		field{"on_error", keyword("fail", "skip"), "Whether a failed replication fails its point (the default) or counts as missing."},
	)
	s["not"] = shape{"allOf": hasEach("replications precision")}
	return about("A simulation study: a model, the points to run it at, and when to stop.", s)
}

func studyParts() shape {
	number, text := ref("number"), ref("text")
	return shape{
		"series": mapOr(object("from to",
			field{"from", number, "The first value."},
			field{"to", number, "The last value, which is included."},
			field{"step", number, "The gap between values. Not together with count."},
			field{"count", number, "How many values there are."},
			field{"log", ref("flag"), "With count, spaces the values by equal ratios."},
		), list(text)),
		"points":    points(),
		"precision": precision(),
		"targets":   mapOr(named(object("", target()...)), ref("texts")),
		"compare":   object("baseline", field{"baseline", named(text), "The parameters that the baseline has in place of each point's own."}),
		"best": object("",
			field{"minimize", text, "The metric whose least mean is best."},
			field{"maximize", text, "The metric whose greatest mean is best."},
		),
	}
}

func points() shape {
	latin := []field{
		{"latin", ref("number"), "How many points the Latin hypercube has."},
		{"ranges", named(pair(ref("number"))), "Name to [low, high]."},
	}
	design := object("", dataFile(latin...)...)
	design["allOf"] = []shape{choose(has("file"), object("file", dataFile()...), object("latin ranges", latin...))}
	return mapOr(design, list(named(ref("text"))))
}

func precision() shape {
	number := ref("number")
	return object("", append(target(),
		field{"metrics", ref("targets"), "The targets: a list, or name to its own precision. The default is the kind's headline metrics."},
		field{"confidence", number, "Such as 0.99 or 99%. The default is 95%."},
		field{"joint", ref("flag"), "Makes the confidence hold for all of a point's targets at once."},
		field{"rule", keyword("chebyshev", "student", "bernstein"), "The stopping rule. The default is chebyshev; bernstein needs bounds."},
		field{"min", number, "The fewest replications of a point. The default is 100."},
		field{"max", number, "The most replications of a point. The default is 100,000,000."},
	)...)
}

func target() []field {
	number := ref("number")
	return []field{
		{"relative", number, "The half-width wanted, as a share of the mean: 0.01 or 1%."},
		{"absolute", number, "The half-width wanted, in the metric's unit. With relative too, either suffices."},
		{"sd", number, "A known upper bound on the standard deviation."},
		{"bounds", pair(number), "[low, high], between which every value lies."},
	}
}

// dataFile adds the keys that say how to read a data file.
func dataFile(more ...field) []field {
	return append([]field{
		{"file", ref("text"), "A data file, relative to the study."},
		{"decimal", keyword("point", "comma"), "The mark before a fraction, where 1,234 could be read two ways."},
		{"dates", keyword("dmy", "mdy"), "The order in a date such as 03/04/2024."},
		{"sheet", ref("text"), "A workbook's sheet, by name or by number from 1."},
	}, more...)
}
