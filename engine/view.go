package engine

import "context"

// A View is another way to measure the same replication. Views show whether a
// model's window has biased a target, and are never among its results.
type View int

// The views.
const (
	// Early and Late are the metrics over each half of the window alone.
	Early View = iota
	Late
	// Uncut is the metrics with what the horizon cut off counted in, as far as that can be told.
	Uncut
	// ViewCount is how many views there are.
	ViewCount
)

// Views holds a block of each view, by metric. A column that is nil is not
// wanted, and nor is a view that is.
type Views [ViewCount][][]float64

// Put sets a row of each wanted column of a view.
func (v *Views) Put(view View, row int, values []float64) {
	for m, column := range v[view] {
		if column != nil {
			column[row] = values[m]
		}
	}
}

// A Viewer is a Kernel that gives the views which its model's Description offers.
type Viewer interface {
	// RunViews is Run, and fills the same rows of the views.
	RunViews(ctx context.Context, first uint64, out [][]float64, views *Views) error
}
