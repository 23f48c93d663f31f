package lines

import (
	"errors"
	"time"
)

// A block is the replications that a child is asked for at once.
type block struct {
	first uint64
	count int
	// offset is the kernel's row for the block's first replication.
	offset int
	seeds  *seeds
	take   func(row int, fields []field)

	// The session's mutex guards these during the exchange.
	answered int
	// since is when the child came to the replication that it is on.
	since time.Time
	// failure is the first that the child has reported, and failed is its row.
	// The answers that follow it are counted, but not taken.
	failure error
	failed  int
}

func (b *block) add(fields []field) {
	switch {
	case b.failure != nil:
	case says(fields, failureKey):
		b.failure, b.failed = errors.New(printable(fields[0].text)), b.answered
	default:
		b.take(b.offset+b.answered, fields)
	}
	b.answered++
}
