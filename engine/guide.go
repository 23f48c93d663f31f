package engine

// A Guide is what a kind tells results and reports about its metrics. It travels
// in the plan, so a program that lacks the kind reports on it just as well. The
// zero Guide suits a kind whose metrics are expressions.
type Guide struct {
	// Missing ends the warning about a metric with missing values: it says why they
	// may be, and what to do. It does not apply to derived metrics.
	Missing string
	// Sparse says that a metric which never has a value is no fault, unless it is a target.
	Sparse bool
	Groups []Group
}

// A Group is a sort of part of a model, such as a station. Each member has metrics
// named MEMBER.MEASURE, and belongs to the first group whose Key it has, unless
// it has exactly the Measures of a later one.
type Group struct {
	// Name heads the column of members.
	Name string
	// Key is the measure that orders the members' rows, greatest first.
	Key string
	// Greater says of a member that its key is greater, such as "busier".
	Greater string
	// Greatest marks the first row if its key is above 0, such as "bottleneck". It may be empty.
	Greatest string
	// Measures are the metrics that a table gathers into one row for each member.
	// With none, each metric keeps a row of its own.
	Measures []Measure
	// Missing is one warning that a table shows in place of all those about members'
	// missing values. {members} stands for their names. It may be empty.
	Missing string
	// Chart may be nil.
	Chart *Chart
}

// A Measure is one metric of each member of a group. Its name has no dot.
type Measure struct {
	Name string
	// Spare ranks the columns that a narrow table drops, highest first. At 0 it stays.
	Spare uint32
	// Hidden gives it no column, and UnlessZero one only if some member's mean is above 0.
	Hidden, UnlessZero bool
}

// A Chart asks the HTML report for a bar for each member of a group. The bars show
// the group's Key, which must be a share, in per cent.
type Chart struct {
	Section, Title string
	// Bar is a phrase that follows "Each bar is".
	Bar  string
	Axis string
}
