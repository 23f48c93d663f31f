package sim

// A state is what a customer is doing. It says what their timer means.
type state uint8

const (
	// absent customers are on the free list.
	absent state = iota
	// coming customers are outside, and their timer is their arrival.
	coming
	// waiting customers have a timer only if they may give up.
	waiting
	// serving customers' timer ends their service, or their turn.
	serving
	// sharing customers have a timer only while they are the next to finish.
	sharing
	// blocked customers hold their server until the next station has room.
	blocked
	// leading customers wait ahead of the line, whatever the discipline.
	leading
	// away customers are in the system, at no station and with no timer.
	away
	// forked customers wait for their copies, and their fan says what their timer means.
	forked
	// ringing marks what stands in for a timer in the calendar.
	ringing
)

// traits are what sets a customer apart. Those of one source share theirs, which
// must not be changed, unless the system has one of the personalFeatures.
type traits struct {
	class int
	// order is the priority, as a heap's key.
	order uint64
	// attributes keep their memory, and whatever the record's last
	// customer left in them, so their extension sets them on entry.
	attributes []float64
	holdings   holdings
	// came orders the arrivals at all extended stations.
	came uint64
	// machine is the server that they hold, at a station with breakdowns.
	machine int
	// patience is how long a customer who may give up was to wait.
	patience float64
	// parent is nil unless the customer is a fork's copy.
	parent *customer
	// branch is a copy's place in its parent's fan.
	branch int32
	// fan is nil until someone with this record comes to a fork.
	fan *fan
	// timer is nil unless these are a timer's stand-in's.
	timer *timer
}

// A customer is also an event: each is in the calendar once at most.
type customer struct {
	*traits
	// since is when the present state began.
	since float64
	// visit holds the waiting before since, and the whole service needed here.
	visit stay
	// left is the service still needed at since.
	left float64
	// before sums the visits that are over.
	before stay
	// previous and next link a waiting line, a line of the blocked, or the free list.
	previous, next *customer
	// at is the customer's index in the calendar and in a station's heap. One
	// who is blocked has the station awaited in place of the second.
	at      [2]int32
	station int32
	source  uint16
	state   state
	// impatient is set while a waiting customer's timer is running.
	impatient bool
}

// chunkSize is how many customers are allocated at a time.
const chunkSize = 256

// A crowd owns the customers. Its memory follows the most ever present at once.
type crowd struct {
	chunks []*[chunkSize]customer
	// used counts the records handed out in this replication, freed ones included.
	used    int
	free    *customer
	present int64
}

func (c *crowd) clear() { c.used, c.free, c.present = 0, nil, 0 }

func (c *crowd) at(i int) *customer { return &c.chunks[i/chunkSize][i%chunkSize] }

func (c *crowd) get() *customer {
	c.present++
	if one := c.free; one != nil {
		c.free = one.next
		return one
	}
	if c.used == len(c.chunks)*chunkSize {
		c.chunks = append(c.chunks, new([chunkSize]customer))
	}
	c.used++
	return c.at(c.used - 1)
}

func (c *crowd) put(one *customer) {
	c.present--
	one.state, one.next, c.free = absent, c.free, one
}

// A list is a line of customers, from which any can leave.
type list struct{ first, last *customer }

func (l *list) push(c *customer) {
	c.previous, c.next = l.last, nil
	if l.last == nil {
		l.first = c
	} else {
		l.last.next = c
	}
	l.last = c
}

func (l *list) pushFront(c *customer) {
	c.previous, c.next = nil, l.first
	if l.first == nil {
		l.last = c
	} else {
		l.first.previous = c
	}
	l.first = c
}

func (l *list) remove(c *customer) {
	if c.previous == nil {
		l.first = c.next
	} else {
		c.previous.next = c.next
	}
	if c.next == nil {
		l.last = c.previous
	} else {
		c.next.previous = c.previous
	}
}
