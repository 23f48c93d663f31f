package store

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
)

// repeatAfter spaces Raft's repeats of a complaint, which otherwise come several
// times a second for as long as a peer is down.
const repeatAfter = 30 * time.Second

// newRaftLogger returns a logger for Raft that writes through slog.
func newRaftLogger(log *slog.Logger) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: hclog.Off})
	logger.RegisterSink(&logSink{log: log.With("part", "raft"), said: map[string]time.Time{}})
	return logger
}

type logSink struct {
	log *slog.Logger
	mu  sync.Mutex
	// said is keyed by Raft's fixed messages, so it stays small.
	said map[string]time.Time
}

// Accept implements hclog.SinkAdapter. What Raft calls an error, such as a peer
// out of reach, is only a warning to a cluster.
func (s *logSink) Accept(_ string, level hclog.Level, message string, args ...any) {
	to := slog.LevelDebug
	if level == hclog.Info {
		to = slog.LevelInfo
	} else if level > hclog.Info && s.due(message) {
		to = slog.LevelWarn
	}
	if !s.log.Enabled(context.Background(), to) {
		return
	}
	attributes := make([]any, len(args))
	for i, arg := range args {
		if format, ok := arg.(hclog.Format); ok {
			arg = fmt.Sprintf(fmt.Sprint(format[0]), format[1:]...)
		}
		attributes[i] = fmt.Sprint(arg)
	}
	s.log.Log(context.Background(), to, message, attributes...)
}

func (s *logSink) due(message string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.said[message]) < repeatAfter {
		return false
	}
	s.said[message] = time.Now()
	return true
}
