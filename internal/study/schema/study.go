package schema

import "github.com/croupier-sim/croupier/internal/input/shape"

func studyFile() shape.Shape {
	number, text := shape.Ref("number"), shape.Ref("text")
	s := shape.Object("model",
		shape.Key("name", text, "The study's name in results."),
		shape.Key("seed", number, "A whole number that fixes every random draw. The default is 1."),
		shape.Key("params", shape.Named(text), "Name to number or text. --set name=value overrides one."),
		shape.Key("sweep", shape.Named(shape.Ref("series")), "Name to a list or a range. The points are the full grid; the first key varies slowest."),
		shape.Key("points", shape.Ref("points"), "A list of parameter maps, a file of them, or a Latin hypercube. Crossed with sweep."),
		shape.Key("model", shape.Ref("model"), "What one replication simulates."),
		shape.Key("derive", shape.Named(number), "Further metrics: name to an expression over a replication's metrics and params."),
		shape.Key("estimates", shape.Named(number), "Figures of all the replications: name to an expression over params and mean(M), sd(M), variance(M), quantile(M, p), tail_mean(M, p) and controlled(M, C, c)."),
		shape.Key("replications", number, "A fixed count for each point. Not together with precision."),
		shape.Key("precision", shape.Ref("precision"), "When a point stops. The default is {relative: 1%}."),
		shape.Key("streams", shape.Keyword("common", "independent"), "Whether every point sees the same random numbers. The default is common."),
		shape.Key("generator", shape.Keyword("philox", "lcg"), "The random number generator. The default is philox; lcg is a second opinion."),
		shape.Key("sampling", shape.Keyword("random", "sobol", "antithetic"), "How replications are spread over the inputs. The default is random; sobol often needs far fewer."),
		shape.Key("compare", shape.Ref("compare"), "Adds M.delta for each target or estimate M: its value less the baseline's."),
		shape.Key("best", shape.Ref("best"), "Finds the best point, and those that cannot be ruled out."),
		shape.Key("sensitivity", shape.Object("",
			shape.Key("metrics", shape.Ref("texts"), "The metrics to explain. The default is the targets."),
			shape.Key("absolute", number, "The half-width wanted of every index. The default is 0.02."),
		), "Shares each metric's variance among the model's inputs, as Sobol's first and total indices."),
		shape.Key("distributions", shape.Ref("texts"), "Metrics that get quantiles and plots, beside the targets."),
		shape.Key("on_reject", shape.Keyword("stop", "warn", "empirical"), "What to do when a fitted sample fails its tests. The default is stop."),
		shape.Key("data_uncertainty", shape.Ref("flag"), "Adds intervals that allow for the finite samples behind fitted and empirical inputs."),
		shape.Key("on_error", shape.Keyword("fail", "skip"), "Whether a failed replication fails its point (the default) or counts as missing."),
	)
	s["not"] = shape.Shape{"allOf": shape.HasEach("replications precision")}
	return shape.About("A simulation study: a model, the points to run it at, and when to stop.", s)
}

func studyParts() shape.Shape {
	number, text := shape.Ref("number"), shape.Ref("text")
	return shape.Shape{
		"series": shape.MapOr(shape.Object("from to",
			shape.Key("from", number, "The first value."),
			shape.Key("to", number, "The last value, which is included."),
			shape.Key("step", number, "The gap between values. Not together with count."),
			shape.Key("count", number, "How many values there are."),
			shape.Key("log", shape.Ref("flag"), "With count, spaces the values by equal ratios."),
		), shape.List(text)),
		"points":    points(),
		"precision": precision(),
		"targets":   shape.MapOr(shape.Named(shape.Object("", target()...)), shape.Ref("texts")),
		"compare":   shape.Object("baseline", shape.Key("baseline", shape.Named(text), "The parameters that the baseline has in place of each point's own.")),
		"best": shape.Object("",
			shape.Key("minimize", text, "The metric whose least mean is best, or the estimate or expression of parameters whose least value is."),
			shape.Key("maximize", text, "The metric whose greatest mean is best, or the estimate or expression of parameters whose greatest value is."),
			shape.Key("subject_to", shape.Ref("texts"), "Constraints M <= x or M >= x, on a metric's mean or an estimate. The bound may use parameters."),
			shape.Key("within", shape.MapOr(shape.Object("",
				shape.Key("relative", number, "A share of the objective's size, such as 1%."),
				shape.Key("absolute", number, "In the objective's unit."),
			), number), "Makes the study a race, which ends once the best point is this near the true best."),
		),
	}
}

func points() shape.Shape {
	latin := []shape.Field{
		shape.Key("latin", shape.Ref("number"), "How many points the Latin hypercube has."),
		shape.Key("ranges", shape.Named(shape.Pair(shape.Ref("number"))), "Name to [low, high]."),
	}
	design := shape.Object("", shape.DataFile(latin...)...)
	design["allOf"] = []shape.Shape{shape.Choose(shape.Has("file"), shape.Object("file", shape.DataFile()...), shape.Object("latin ranges", latin...))}
	return shape.MapOr(design, shape.List(shape.Named(shape.Ref("text"))))
}

func precision() shape.Shape {
	number := shape.Ref("number")
	return shape.Object("", append(target(),
		shape.Key("metrics", shape.Ref("targets"), "The targets: a list, or name to its own precision. The default is the study's estimates, or else the kind's headline metrics."),
		shape.Key("confidence", number, "Such as 0.99 or 99%. The default is 95%."),
		shape.Key("joint", shape.Ref("flag"), "Makes the confidence hold for all of a point's targets at once."),
		shape.Key("rule", shape.Keyword("chebyshev", "student", "bernstein"), "The stopping rule. The default is chebyshev; bernstein needs bounds."),
		shape.Key("min", number, "The fewest replications of a point. The default is 100."),
		shape.Key("max", number, "The most replications of a point. The default is 100,000,000."),
	)...)
}

func target() []shape.Field {
	number := shape.Ref("number")
	return []shape.Field{
		shape.Key("relative", number, "The half-width wanted, as a share of the mean: 0.01 or 1%."),
		shape.Key("absolute", number, "The half-width wanted, in the metric's unit. With relative too, either suffices."),
		shape.Key("sd", number, "A known upper bound on the standard deviation."),
		shape.Key("bounds", shape.Pair(number), "[low, high], between which every value lies."),
	}
}
