package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/croupier-sim/croupier/internal/text/safe"
)

// tidyTime bounds how long the second signal waits for a half-written file to be removed.
const tidyTime = time.Second

// A system is all that the commands know of the process they run in.
type system struct {
	stdout, stderr io.Writer
	getenv         func(name string) string
	signals        <-chan os.Signal
	// exit ends the process at once.
	exit func(code int)
	// progress is the value of --progress, in the commands that wait for a study.
	progress string
	// tidy, if set, is called before the second signal ends the process.
	tidy atomic.Pointer[func()]
}

// interruptible returns a context that the first signal ends. The second
// signal ends the process.
func (s *system) interruptible() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		for _, respond := range []func(){cancel, s.abandon} {
			select {
			case <-s.signals:
				respond()
			case <-stopped:
				return
			}
		}
	}()
	return ctx, func() {
		close(stopped)
		cancel()
	}
}

func (s *system) abandon() {
	if tidy := s.tidy.Load(); tidy != nil {
		(*tidy)()
	}
	s.exit(exitInterrupted)
}

// tidily returns a context that the second signal ends too. That signal then
// waits a moment for done to be called, so that the work can clear up.
func (s *system) tidily(parent context.Context) (ctx context.Context, done func()) {
	ctx, cancel := context.WithCancel(parent)
	finished := make(chan struct{})
	s.tidy.Store(new(func() {
		cancel()
		select {
		case <-finished:
		case <-time.After(tidyTime):
		}
	}))
	return ctx, func() {
		cancel()
		close(finished)
	}
}

// say writes a message to standard error, with users' text made safe for a terminal.
func (s *system) say(format string, args ...any) {
	var message strings.Builder
	for line := range strings.Lines(fmt.Sprintf(format, args...)) {
		line = strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  ")
		message.WriteString(safe.Line(line) + "\n")
	}
	_, _ = io.WriteString(s.stderr, message.String()) // There is nowhere left to complain.
}

func (s *system) logger(level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(s.stderr, &slog.HandlerOptions{Level: level}))
}

// width gives the columns of the terminal behind stream, or 0 when there is
// none that understands escape codes.
func (s *system) width(stream io.Writer) int {
	const usualWidth = 80
	file, ok := stream.(*os.File)
	if !ok || s.getenv("TERM") == "dumb" {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	switch {
	case err != nil:
		return 0
	case width == 0: // A terminal that was never told its size.
		return usualWidth
	default:
		return width
	}
}

func (s *system) colour(stream io.Writer) bool {
	return s.width(stream) > 0 && s.getenv("NO_COLOR") == ""
}
