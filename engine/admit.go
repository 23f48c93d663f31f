package engine

import "context"

// An Admitter is a Model that some machines cannot run. Saying so beforehand
// keeps the machine's lack from counting as a failed replication.
type Admitter interface {
	// Admit says why this process cannot run the model on so many threads at
	// once, or returns nil if it can. It returns ctx's error if that ends first.
	Admit(ctx context.Context, threads int) error
}
