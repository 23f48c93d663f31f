package engine

// A Factor is an input, or several that are correlated or depend on each other.
// Different factors are independent.
type Factor struct {
	// Name joins the inputs' names with "+", in byte order.
	Name string
	// Streams names each stream that its values come from.
	Streams [][]string
}

// Factors is what a kind tells its scope while it is built, if it has inputs that
// are drawn once a replication. A study may then ask for their sensitivity, which
// takes only kernels on streams of which some are redrawn.
type Factors interface {
	// Factors lists them in an order that depends only on their names.
	Factors() []Factor
}
