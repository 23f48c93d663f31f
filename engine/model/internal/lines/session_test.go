package lines

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A fake is a program on unbuffered pipes, which a simulated clock can time.
type fake struct {
	reply   func(stdout io.Writer)
	running atomic.Int32
}

func (f *fake) start(context.Context, io.Writer) (Child, error) {
	requests, stdin := io.Pipe()
	stdout, replies := io.Pipe()
	kill := func() { _, _ = requests.Close(), replies.Close() }
	f.running.Add(1)
	go func() {
		defer kill()
		for lines := bufio.NewScanner(requests); lines.Scan(); {
			f.reply(replies)
		}
	}()
	return Child{Stdin: stdin, Stdout: stdout, Kill: kill, Wait: func() error { f.running.Add(-1); return nil }}, nil
}

func (f *fake) kernel(key any, timeout time.Duration) engine.Kernel {
	scope := spec.NewScope(nil, limit.Default()).Learning([]string{"x"})
	return New(Program{Key: key, Start: f.start, Timeout: Timeout{timeout, timeout.String()}}, scope).NewKernel(random.NewStreams(1, ""))
}

func answerAfter(d time.Duration) *fake {
	return &fake{reply: func(w io.Writer) {
		time.Sleep(d)
		_, _ = fmt.Fprintln(w, `{"x":1}`)
	}}
}

// simulated runs f on a simulated clock, and then lets its children expire.
func simulated(t *testing.T, f func(t *testing.T)) {
	synctest.Test(t, func(t *testing.T) {
		defer time.Sleep(time.Minute)
		f(t)
	})
}

func run(t *testing.T, k engine.Kernel, count int) error {
	return k.Run(t.Context(), 0, [][]float64{make([]float64, count)})
}

func TestWidthFollowsSpeed(t *testing.T) {
	for each, want := range map[time.Duration]int{time.Microsecond: maxWidth, time.Millisecond: 10, time.Second: 1} {
		simulated(t, func(t *testing.T) {
			k := answerAfter(each).kernel(each, 0)
			for range 9 {
				if err := run(t, k, k.Width()); err != nil {
					t.Fatal(err)
				}
			}
			if k.Width() != want {
				t.Errorf("at %v each the width is %d", each, k.Width())
			}
		})
	}
}

func TestTheTimeoutIsForEachReplication(t *testing.T) {
	simulated(t, func(t *testing.T) {
		if err := run(t, answerAfter(900*time.Millisecond).kernel(0, time.Second), 50); err != nil {
			t.Error(err)
		}
	})
}

func TestIdleChildrenAreFewAndEnd(t *testing.T) {
	simulated(t, func(t *testing.T) {
		f := answerAfter(0)
		for key := range 10 {
			if err := run(t, f.kernel(key, 0), 1); err != nil {
				t.Fatal(err)
			}
		}
		for _, want := range []int32{2, 0} {
			synctest.Wait()
			if got := f.running.Load(); got != want {
				t.Errorf("%d are running, want %d", got, want)
			}
			time.Sleep(children.idleTime)
		}
	})
}

func TestALateSurplusFailsEveryRetry(t *testing.T) {
	simulated(t, func(t *testing.T) {
		k := (&fake{reply: func(w io.Writer) {
			_, _ = fmt.Fprintln(w, `{"x":1}`)
			time.Sleep(time.Second)
			_, _ = fmt.Fprintln(w, `{"x":2}`)
		}}).kernel(0, 0)
		if err := run(t, k, 1); err != nil {
			t.Fatal(err)
		}
		time.Sleep(2 * time.Second)
		for range 3 {
			if err := run(t, k, 1); err == nil || !strings.Contains(err.Error(), "more answers") {
				t.Errorf("got %v", err)
			}
		}
	})
}

func TestSilenceIsHintedAtOnce(t *testing.T) {
	var log bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	hinted.Store(false)
	simulated(t, func(t *testing.T) {
		for key := range 2 {
			if err := run(t, answerAfter(time.Hour).kernel(key, 0), 1); err != nil {
				t.Error(err)
			}
		}
	})
	if strings.Count(log.String(), "flush=True") != 1 {
		t.Errorf("the log is %q", log.String())
	}
}
