package states

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// About strideWork clocks are read between checks on time and cancellation.
	strideWork = 1 << 14
	// stallMoves at one instant mean that time has stopped.
	stallMoves = 10_000_000
	// A block has about blockStrides strides, and at most mostWidth replications.
	blockStrides, mostWidth = 4, 256
	// readAhead is the most draws that are taken from a stream at once.
	readAhead = 256
)

// A place is the working state of a state.
type place struct {
	duration draw.Reader
	// only is the next place when there is a duration and no choice, else nil.
	only *place
	record
	// mark is 0 until the window is halved, and then the visits until then. The
	// entry after those is record's firstEntry.
	mark int64
	*state
	choice draw.Choice
	// early is the record of the window's first half, once it is halved.
	early record
}

// A clock is the working state of an event.
type clock struct {
	draw.Reader
	due float64
	// runsAt is the move for which due still holds, if the event is listed then.
	runsAt int64
}

type kernel struct {
	*model
	places []place
	clocks []clock
	width  int
	// stride is how many moves pass between checks.
	stride int64
	// timed is set when there is the metric "time".
	timed bool
	// halves is set when each half of the window is wanted.
	halves bool
	row    []float64
	// seen has the machine's place at each observation so far.
	seen []*place

	// The machine entered at when the time was entered, on move number moves.
	at      *place
	entered float64
	moves   int64
	// at is left for next at the time leaves, if planned is set.
	planned bool
	leaves  float64
	next    *place
	// At the last check, time stood at checked, as it had since the move stillSince.
	checked    float64
	stillSince int64
	err        error
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	m = m.run
	k := &kernel{model: m, places: make([]place, len(m.states)), clocks: make([]clock, len(m.events)), width: 1, timed: m.ends()}
	widest := 1
	for i := range m.states {
		s, p := &m.states[i], &k.places[i]
		p.state, widest = s, max(widest, len(s.race))
		p.duration = draw.NewReader(s.duration.Distribution, streams.Named("state", s.name, "duration"), readAhead)
		if len(s.next) == 1 {
			p.only = &k.places[s.next[0]]
		} else if len(s.next) > 1 {
			p.choice = draw.NewChoice(s.shares, streams.Named("state", s.name, "next"), readAhead)
		}
	}
	for i, e := range m.events {
		k.clocks[i].Reader = draw.NewReader(e.Distribution, streams.Named("event", e.name), readAhead)
	}
	k.stride = int64(max(strideWork/widest, 1))
	return k
}

// Width follows the length of the last replication.
func (k *kernel) Width() int { return k.width }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	return k.RunViews(ctx, first, out, nil)
}

func (k *kernel) RunViews(ctx context.Context, first uint64, out [][]float64, views *engine.Views) error {
	k.halves = views != nil && views[engine.Early] != nil
	for row := range out[0] {
		if err := k.simulate(ctx, first+uint64(row), k.stride, nil); err != nil {
			return err
		}
		k.measure()
		for m, value := range k.row {
			out[m][row] = value
		}
		if views != nil {
			k.view(views, row)
		}
	}
	k.width = int(min(max(blockStrides*k.stride/(k.moves+int64(len(k.places)+k.observed.Len())), 1), mostWidth))
	return nil
}

// Trace gives the time at which each state is entered.
func (k *kernel) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	if err := emit("time", "state"); err != nil {
		return err
	}
	return k.simulate(ctx, replication, 1, func() error { return emit(strconv.FormatFloat(k.scale.Time(k.entered), 'g', -1, 64), k.at.name) })
}

// simulate runs a replication, pausing at each multiple of every moves, which
// divides the stride. Unless show is nil, it is called at the start and at each
// pause that follows a move. The outcome does not depend on the pauses.
func (k *kernel) simulate(ctx context.Context, replication uint64, every int64, show func() error) error {
	k.begin(replication)
	shown, pause, halving := int64(-1), every, k.halves
	for until, measuring := k.warmup, k.warmup == 0; ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		if show != nil && shown < k.moves {
			shown = k.moves
			if err := show(); err != nil {
				return err
			}
		}
		if measuring && halving {
			until = k.middle()
		} else if measuring {
			until = min(k.horizon, math.MaxFloat64)
		}
		// The move that passes the event limit is the last.
		observation := k.nextObservation()
		reached := k.walk(min(until, observation), min(pause-1, k.maxEvents)+1)
		if k.err == nil {
			k.err = k.check(reached, measuring && observation >= until)
		}
		switch {
		case k.err != nil:
			return &engine.ReplicationError{Replication: replication, Err: k.err}
		case !reached:
			pause += every
		case observation < until:
			k.seen = append(k.seen, k.at)
		case measuring && halving:
			halving = false
			k.halve(until)
		case measuring:
			return nil
		default:
			measuring = true
			k.endWarmup()
		}
	}
}

func (k *kernel) begin(replication uint64) {
	for i := range k.places {
		p := &k.places[i]
		p.record, p.early, p.mark = record{}, record{}, 0
		p.duration.Begin(replication)
		p.choice.Begin(replication)
	}
	for i := range k.clocks {
		k.clocks[i].Begin(replication)
		k.clocks[i].runsAt = -1
	}
	k.at, k.entered, k.moves, k.planned, k.err = &k.places[k.start], 0, 0, false, nil
	k.at.visits, k.checked, k.stillSince = 1, 0, 0
	k.seen = k.seen[:0]
}

// endWarmup forgets all so far. The present state's stay is added whole when it
// ends, so its part before now is taken off in advance.
func (k *kernel) endWarmup() {
	for i := range k.places {
		k.places[i].record = record{}
	}
	k.at.time = k.entered - k.warmup
}

// check says what is wrong at a pause, if anything.
func (k *kernel) check(reached, measuring bool) error {
	endless := math.IsInf(k.horizon, 1)
	switch {
	case k.moves > k.maxEvents && endless:
		return fmt.Errorf("it passed the limit of %d events without reaching a final state, at time %.6g in the state %q; see that the way out can win its race, give a horizon, or raise --max-events", k.maxEvents, k.scale.Time(k.entered), k.at.name)
	case k.moves > k.maxEvents:
		return fmt.Errorf("it passed the limit of %d events, at time %.6g in the state %q; shorten the run, or raise --max-events", k.maxEvents, k.scale.Time(k.entered), k.at.name)
	case reached && measuring && endless && !k.at.final():
		return fmt.Errorf("the stay in the state %q from time %.6g ends too late to be held in a number; give a horizon, or bound the duration with high", k.at.name, k.scale.Time(k.entered))
	case reached || k.moves%k.stride != 0:
		// Stalls are sought only where a run and its trace both pause.
	case k.entered != k.checked:
		k.checked, k.stillSince = k.entered, k.moves
	case k.moves-k.stillSince > stallMoves:
		return fmt.Errorf("time has stopped advancing at %.6g, in the state %q; look for a loop of durations that are zero, or too small to add to that time", k.scale.Time(k.entered), k.at.name)
	}
	return nil
}

// walk moves on until end moves have been made in all, none of them later than
// until. It reports whether it stopped because there was none left to make.
func (k *kernel) walk(until float64, end int64) (reached bool) {
	at, now, leaves, next, planned := k.at, k.entered, k.leaves, k.next, k.planned
	moves := k.moves
	for ; moves < end; moves++ {
		if planned {
			planned = false
		} else if next = at.only; next != nil {
			leaves = now + k.positive(at.duration.Next(), &at.state.duration, now)
		} else {
			leaves, next = k.plan(at, now, moves)
		}
		if leaves > until || next == nil {
			reached = true
			break
		}
		at.time += leaves - now
		at, now = next, leaves
		if at.visits == at.mark {
			at.firstEntry = now
		}
		at.visits++
		at.lastEntry = now
	}
	k.at, k.entered, k.leaves, k.next, k.planned, k.moves = at, now, leaves, next, reached, moves
	return reached
}

// positive returns duration. If it is negative, the replication fails at the
// next pause, and the moves until then count for nothing.
func (k *kernel) positive(duration float64, of *timing, now float64) float64 {
	if duration < 0 {
		k.negative(duration, of, now)
	}
	return duration
}

func (k *kernel) negative(duration float64, of *timing, now float64) {
	if k.err == nil {
		k.err = fmt.Errorf("%s: a negative duration, %.6g, was drawn for %q at time %.6g; add low: 0, or choose a distribution that stays positive", of.where, k.scale.Time(duration), of.name, k.scale.Time(now))
	}
}

// plan returns when a place is left and for which, or nil for a final state.
func (k *kernel) plan(at *place, now float64, move int64) (leaves float64, next *place) {
	if len(at.next) > 0 {
		return now + k.positive(at.duration.Next(), &at.state.duration, now), &k.places[at.next[at.choice.Next()]]
	}
	var winner *clock
	for _, e := range at.race {
		c := &k.clocks[e.event]
		if c.runsAt != move {
			c.due = now + k.positive(c.Next(), &k.events[e.event], now)
		}
		c.runsAt = move + 1
		if winner == nil || c.due < winner.due {
			winner, next = c, &k.places[e.next]
		}
	}
	if winner == nil {
		return now, nil
	}
	if winner.due < k.early {
		winner, next = k.firstNear(at, winner.due)
	}
	winner.runsAt = -1
	return winner.due, next
}
