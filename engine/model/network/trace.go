package network

import (
	"context"
	"strconv"
)

// Trace emits a row for each message on each link, link by link: its size,
// the rate it got there, the time it needs at that rate, and the link's
// capacity, load and number of draws. The longest time is the task's.
func (k *kernel) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	if err := emit("link_from", "link_to", "from", "to", "size", "rate", "time", "capacity", "load", "draws"); err != nil {
		return err
	}
	k.failure = nil
	for i := range k.links {
		if len(k.links[i].flows) == 0 {
			continue
		}
		if err := k.traceLink(ctx, i, replication, emit); err != nil {
			return err
		}
	}
	return nil
}

func (k *kernel) traceLink(ctx context.Context, index int, replication uint64, emit func(row ...string) error) error {
	l, t := &k.links[index], k.accepted.head(1)
	k.attempts[0] = 0
	if err := k.settle(ctx, t, index, replication); err != nil {
		return err
	}
	if k.failure != nil {
		return k.failure
	}
	load, stretch := t.sum[0], 1.0
	if k.scale && load > l.room() {
		load, stretch = l.capacity, load/l.capacity
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	q := k.request(index, selection{first: replication, count: 1}, k.attempts[0])
	drawn := k.redrawn.worst[:1]
	for i, message := range l.flows {
		if err := ctx.Err(); err != nil {
			return err
		}
		k.sampler.positive(drawn, &q, i)
		ends, size := k.messages[message], k.size(message)
		err := emit(k.names[l.from], k.names[l.to], k.names[ends.from], k.names[ends.to],
			number(size), number(drawn[0]/stretch), number(size/drawn[0]*stretch),
			number(l.capacity), number(load), strconv.FormatUint(q.attempt+1, 10))
		if err != nil {
			return err
		}
	}
	return nil
}
