package shape

// Model is the Object under a study's model key. It adds the key kind.
func Model(required string, fields ...Field) Shape {
	return Object(required, append(fields, Key("kind", Ref("text"), "The kind of model."))...)
}

// Inputs is the key of a model's random inputs.
func Inputs() Field {
	return Key("inputs", Named(Ref("distribution")), "Name to a distribution, drawn once a replication. Its parameters may use other inputs.")
}

// Correlation is the key of the correlations among a set of draws.
func Correlation() Field {
	return Key("correlation", List(Object("between rank",
		Key("between", Pair(Ref("text")), "The two names."),
		Key("rank", Ref("number"), "Spearman's rank correlation, from -1 to 1."),
	)), "The pairs that move together. Those not named are independent.")
}

// Let is the key of a model's named expressions.
func Let() Field {
	return Key("let", Named(Ref("number")), "Name to an expression, in order: each may use those above it.")
}

// Warmup is the key of a model's warm-up.
func Warmup() Field {
	return Key("warmup", Ref("number"), "The time before which nothing is measured. The default is 0.")
}

// AutoWarmup is Warmup for a kind that can find its own.
func AutoWarmup() Field {
	return Key("warmup", Ref("number"), "The time before which nothing is measured: 0 by default. Or auto, with no horizon, to have both found for a steady state.")
}

// SteadyState is the key that says whether a window stands for a steady state.
func SteadyState() Field {
	return Key("steady_state", Ref("flag"), "False for a period that really starts and ends so, such as a day. It silences not_steady and censored.")
}

// Timeout is the key of a simulator's time limit.
func Timeout() Field { return Key("timeout", Ref("number"), "How long one replication may take.") }

// DataFile adds the keys that say how to read a data file.
func DataFile(more ...Field) []Field {
	return append([]Field{
		Key("file", Ref("text"), "A data file, relative to the study."),
		Key("decimal", Keyword("point", "comma"), "The mark before a fraction, where 1,234 could be read two ways."),
		Key("dates", Keyword("dmy", "mdy"), "The order in a date such as 03/04/2024."),
		Key("sheet", Ref("text"), "A workbook's sheet, by name or by number from 1."),
		Key("encoding", Ref("text"), "The code page of text that is not Unicode, such as windows-1251."),
		Key("missing", Ref("texts"), "Values that stand for none, such as -1."),
		Key("header", Ref("text"), "The line that names the columns, or none."),
		Key("durations", Keyword("m:ss", "h:mm"), "The parts of a duration such as 2:23."),
	}, more...)
}

// Bounds are the keys that truncate a distribution.
func Bounds() []Field {
	return []Field{
		Key("low", Ref("number"), "Conditions the distribution on being at least this."),
		Key("high", Ref("number"), "Conditions the distribution on being at most this."),
	}
}

// Unit is the key of a data file's unit.
func Unit() Field { return Key("unit", Ref("text"), "The unit of the file's values, such as kbps.") }
