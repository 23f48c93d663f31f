package lines

import (
	"context"
	"slices"
	"sync"
	"time"
)

// children holds the process's children between blocks.
var children = pool{idleTime: 5 * time.Second}

// A pool keeps idle children for a while.
type pool struct {
	idleTime time.Duration

	mu sync.Mutex
	// idle has the most recently used last.
	idle []*idler
	// busy counts the borrowed children. Its peak is the number of threads seen.
	busy, peak int
}

type idler struct {
	session *session
	timer   *time.Timer
}

// borrow returns an idle child of the program, or else a new one.
func (p *pool) borrow(ctx context.Context, program Program) (*session, error) {
	s := p.take(program.Key)
	if s == nil {
		var err error
		if s, err = startSession(ctx, program); err != nil {
			return nil, err
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.busy++
	p.peak = max(p.peak, p.busy)
	return s, nil
}

// warm sees that the program has so many children, without waiting for them to be ready.
func (p *pool) warm(ctx context.Context, program Program, count int) {
	for range count {
		s, err := p.borrow(ctx, program)
		if err != nil {
			return // The first replication will say so.
		}
		defer p.giveBack(s)
	}
}

func (p *pool) take(key any) *session {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, idle := range slices.Backward(p.idle) {
		if idle.session.key == key && !idle.session.gone() {
			return p.remove(i)
		}
	}
	return nil
}

// giveBack keeps two children a thread at most, for a point and its baseline,
// so that a sweep over the arguments leaves no crowd behind.
func (p *pool) giveBack(s *session) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.busy--
	if s.gone() {
		go s.retire()
		return
	}
	idle := &idler{session: s}
	idle.timer = time.AfterFunc(p.idleTime, func() { p.expire(idle) })
	p.idle = append(p.idle, idle)
	if len(p.idle)+p.busy > 2*p.peak {
		go p.remove(0).retire()
	}
}

func (p *pool) expire(idle *idler) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(p.idle, idle); i >= 0 {
		go p.remove(i).retire()
	}
}

func (p *pool) remove(i int) *session {
	idle := p.idle[i]
	idle.timer.Stop()
	p.idle = slices.Delete(p.idle, i, i+1)
	return idle.session
}
