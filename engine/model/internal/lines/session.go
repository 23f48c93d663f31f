package lines

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// settleTime is how long a new child is watched for a second answer.
	settleTime = 10 * time.Millisecond
	// exitTime is how long a child may take to exit once one of its pipes is closed.
	exitTime = time.Second
	// silenceTime is how long a new child may be silent before the hint is logged.
	silenceTime = 5 * time.Second

	flushHint = "check that it ends each answer with a newline and flushes standard output: print(..., flush=True) in Python, fflush(stdout) in C"
)

var errSurplus = errors.New("the simulator gave more answers than it had requests, so they cannot be matched to replications: " +
	"print one JSON object for each request, and send any other to standard error")

// hinted is set once the hint about flushing has been logged.
var hinted atomic.Bool

// A session is a long-lived child. One goroutine reads all that it prints, so
// it never blocks on its output, however many requests are queued.
type session struct {
	key    any
	shim   bool
	child  Child
	output *output
	// news is signalled when the block is answered, or there is a fault.
	news chan struct{}
	// silent is closed at the end of standard output, and ended after that, once
	// exit is set.
	silent, ended chan struct{}
	exit          error
	// proven is set once the child has answered a block. It is the borrower's.
	proven bool

	mu sync.Mutex
	// block is nil when no answer is owed.
	block *block
	// fault is the first breach of the protocol.
	fault error
	// echoed is the seed that the last answer gave back, or 0.
	echoed float64
	// ready is set once a shim has loaded the user's code.
	ready bool
}

func startSession(ctx context.Context, p Program) (*session, error) {
	s := &session{key: p.Key, shim: p.Shim, output: newOutput(), news: make(chan struct{}, 1), silent: make(chan struct{}), ended: make(chan struct{})}
	var err error
	if s.child, err = p.Start(ctx, s.output); err != nil {
		return nil, err
	}
	go func() {
		s.output.scan(s.child.Stdout, s)
		close(s.silent)
		s.exit = s.child.Wait()
		close(s.ended)
	}()
	return s, nil
}

func (s *session) answer(fields []field) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch b := s.block; {
	case s.fault != nil:
	case says(fields, readyKey):
		s.ready = true
		if b != nil {
			b.since = time.Now()
		}
	case b == nil || b.answered == b.count || !s.shim && s.repeatsSeed(fields):
		s.fault = errSurplus
	default:
		b.add(fields)
		b.since = time.Now()
		s.output.printed.Store(0)
	}
}

// repeatsSeed reports whether an answer gives back the last request's seed, as
// the last answer did, and not its own.
func (s *session) repeatsSeed(fields []field) bool {
	last := s.echoed
	s.echoed = 0
	for _, f := range fields {
		if string(f.key) != "seed" {
			continue
		}
		if b := s.block; f.value == float64(b.seeds.seed(b.first+uint64(b.answered))) {
			s.echoed = f.value
			return false
		}
		return last != 0 && f.value == last
	}
	return false
}

func (s *session) tooLong() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if b := s.block; s.fault == nil && b != nil && b.answered < b.count {
		s.fault = errLongLine
	}
}

// caughtUp ends a block only after the whole of a read, which may hold a surplus.
func (s *session) caughtUp() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.fault != nil || s.block != nil && s.block.answered == s.block.count {
		select {
		case s.news <- struct{}{}:
		default:
		}
	}
}

func (s *session) setBlock(b *block) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.block = b
}

// progress says whether the block is answered, and when the last answer came.
func (s *session) progress(b *block) (done bool, since time.Time, fault error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return b.answered == b.count, b.since, s.fault
}

// exchange sends a block's requests and takes its answers. After an error the
// child has ended, unless it reported the error itself.
func (s *session) exchange(ctx context.Context, b *block, requests []byte, timeout Timeout) error {
	b.since = time.Now()
	s.output.printed.Store(0)
	if s.shim && s.proven {
		s.output.forget()
	}
	s.setBlock(b)
	written := make(chan struct{})
	go func() {
		defer close(written)
		// A child that stops reading is judged by its answers and its exit.
		_, _ = s.child.Stdin.Write(requests)
	}()
	if !s.proven && !s.shim {
		defer time.AfterFunc(silenceTime, s.hint).Stop()
	}
	err := s.await(ctx, b, written, timeout)
	// A shim gives no surplus, but the log of its failure may be on its way.
	if err == nil && !s.proven && (!s.shim || b.failure != nil) {
		time.Sleep(settleTime)
		_, _, err = s.progress(b)
	}
	s.proven = err == nil
	s.setBlock(nil)
	if err != nil {
		s.child.Kill()
		<-s.ended
		<-written
	}
	switch {
	case b.failure != nil && !errors.Is(err, errSurplus):
		b.answered = b.failed
		if b.count == 1 { // Only then is the log this replication's alone.
			return s.output.explain(b.failure)
		}
		return b.failure
	case err != nil:
		return s.output.explain(err)
	}
	return nil
}

// await returns nil when the block's requests are all written and answered.
func (s *session) await(ctx context.Context, b *block, written <-chan struct{}, timeout Timeout) error {
	timer := timeout.timer()
	defer timer.Stop()
	for {
		select {
		case <-s.news:
		case <-written:
			written = nil
		case <-s.silent:
			return s.lastWords(ctx, b, written)
		case <-s.output.flooded:
			return errFlood
		case <-ctx.Done():
			return ctx.Err()
		case <-timer.C:
			allowed := s.allowance(timeout)
			_, since, _ := s.progress(b)
			left := allowed.Limit - time.Since(since)
			if left <= 0 {
				return s.timedOut(allowed)
			}
			timer.Reset(min(left, timeout.Limit))
		}
		if done, _, fault := s.progress(b); fault != nil || done && written == nil {
			return fault
		}
	}
}

// lastWords ends a child whose standard output has ended, and judges its block.
func (s *session) lastWords(ctx context.Context, b *block, written <-chan struct{}) error {
	exited := s.end(ctx)
	if written != nil {
		<-written
	}
	switch done, _, fault := s.progress(b); {
	case done || fault != nil:
		return fault
	case !exited:
		return errors.New("the simulator closed its standard output before it answered")
	case s.exit == nil && s.shim:
		return errors.New("the simulator ended with exit status 0 before it answered")
	case s.exit == nil:
		return errors.New("the simulator ended with exit status 0 before it answered: it must print a JSON object for each line that it reads, until its input ends" + s.output.notJSON())
	}
	return fmt.Errorf("the simulator stopped before it answered: %w", s.exit)
}

// end gives the child a moment to exit, then kills it. It reports whether the
// moment was enough.
func (s *session) end(ctx context.Context) bool {
	select {
	case <-s.ended:
		return true
	case <-ctx.Done():
	case <-time.After(exitTime):
	}
	s.child.Kill()
	<-s.ended
	return false
}

// retire ends a child that has nothing to do.
func (s *session) retire() {
	_ = s.child.Stdin.Close() // it is killed if it does not notice
	s.end(context.Background())
}

func (s *session) timedOut(timeout Timeout) error {
	if s.proven || s.shim || !s.unanswered() {
		return timeout.exceeded()
	}
	return fmt.Errorf("%w, with no answer: unless it is just slow, %s%s", timeout.exceeded(), flushHint, s.output.notJSON())
}

// unanswered reports whether there is a block, and it has had no answer.
func (s *session) unanswered() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.block != nil && s.block.answered == 0
}

func (s *session) hint() {
	if s.unanswered() && !hinted.Swap(true) {
		slog.Warn(fmt.Sprintf("the simulator has not answered after %v: unless it is just slow, %s%s", silenceTime, flushHint, s.output.notJSON()))
	}
}

// gone reports whether the child can answer no more.
func (s *session) gone() bool {
	select {
	case <-s.silent:
		return true
	default:
		return false
	}
}
