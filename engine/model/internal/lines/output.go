package lines

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
)

const (
	// maxLine bounds a line that may be an answer. Log lines have no bound.
	maxLine = 16 << 20
	// maxOutput bounds what one replication may print, on both streams together.
	maxOutput = 1 << 30
	// tailBytes and tailLines bound the standard error that a failure shows.
	tailBytes, tailLines = 2048, 20
	// nearMissBytes bounds what is shown of a line that is not quite an answer.
	nearMissBytes = 120
)

var (
	errFlood    = fmt.Errorf("the simulator was ended after more than %d GiB of output in one replication: make it print less", maxOutput>>30)
	errLongLine = fmt.Errorf("the simulator's answer is longer than %d MiB: print only the metrics", maxLine>>20)
)

// An output watches what a child prints, in bounded memory. As a Writer it is
// the child's standard error.
type output struct {
	// printed counts bytes since the replication began.
	printed atomic.Int64
	// flooded is closed when they first pass maxOutput.
	flooded chan struct{}
	flood   func()

	mu   sync.Mutex
	tail []byte
	// nearMiss is the start of the last line with a brace first that is not JSON.
	nearMiss []byte
}

func newOutput() *output {
	o := &output{flooded: make(chan struct{})}
	o.flood = sync.OnceFunc(func() { close(o.flooded) })
	return o
}

func (o *output) count(n int) {
	if o.printed.Add(int64(n)) > maxOutput {
		o.flood()
	}
}

func (o *output) Write(b []byte) (int, error) {
	o.count(len(b))
	o.mu.Lock()
	defer o.mu.Unlock()
	o.tail = append(o.tail, b[max(0, len(b)-tailBytes):]...)
	if extra := len(o.tail) - tailBytes; extra > 0 {
		o.tail = append(o.tail[:0], o.tail[extra:]...)
	}
	return len(b), nil
}

// forget drops the standard error so far.
func (o *output) forget() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.tail = o.tail[:0]
}

func (o *output) missed(line []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.nearMiss = append(o.nearMiss[:0], line[:min(len(line), nearMissBytes)]...)
}

// notJSON is a remark to append to a message about an answer that never came.
func (o *output) notJSON() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.nearMiss) == 0 {
		return ""
	}
	return "; this line is not valid JSON: " + printable(bytes.TrimSpace(o.nearMiss))
}

// explain adds the end of standard error to err.
func (o *output) explain(err error) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	text := strings.TrimSpace(printable(o.tail))
	if text == "" {
		return err
	}
	lines := strings.Split(text, "\n")
	return fmt.Errorf("%w\nthe end of its standard error:\n  %s", err, strings.Join(lines[max(0, len(lines)-tailLines):], "\n  "))
}

// printable gives valid UTF-8 that cannot steer a terminal.
func printable(b []byte) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\r':
			return '\n'
		case r == '\n' || r == '\t' || unicode.IsGraphic(r):
			return r
		}
		return unicode.ReplacementChar
	}, strings.ReplaceAll(string(b), "\r\n", "\n"))
}

// A listener hears the answers in a child's standard output.
type listener interface {
	// answer must not keep the fields.
	answer(fields []field)
	// tooLong stands for a line that opens like an answer, and passes maxLine.
	tooLong()
	// caughtUp follows the answers that came in one read.
	caughtUp()
}

var chunks = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// scan reads standard output to its end.
func (o *output) scan(stdout io.Reader, l listener) {
	chunk := chunks.Get().(*[64 << 10]byte)
	defer chunks.Put(chunk)
	s := splitter{output: o, listener: l}
	for {
		n, err := stdout.Read(chunk[:])
		o.count(n)
		s.feed(chunk[:n])
		if err != nil {
			s.endLine()
			l.caughtUp()
			return
		}
		l.caughtUp()
	}
}

// A splitter cuts output into lines, and keeps only one that may be an answer.
type splitter struct {
	output   *output
	listener listener
	// line is empty, or starts with a brace.
	line []byte
	// skipping is set for the rest of a line that is not an answer.
	skipping bool
	fields   []field
}

func (s *splitter) feed(b []byte) {
	if len(s.line) == 0 && bytes.IndexByte(b, '{') < 0 {
		// All of it is log, so only the line that it leaves open matters.
		if i := bytes.LastIndexByte(b, '\n'); i >= 0 {
			b = b[i:]
		}
	}
	for len(b) > 0 {
		piece, rest, ended := bytes.Cut(b, []byte{'\n'})
		s.extend(piece)
		if ended {
			s.endLine()
		}
		b = rest
	}
}

func (s *splitter) extend(piece []byte) {
	if len(s.line) == 0 && !s.skipping {
		// The last three are the bytes of a byte order mark.
		for len(piece) > 0 && strings.IndexByte(" \t\r\xef\xbb\xbf", piece[0]) >= 0 {
			piece = piece[1:]
		}
		s.skipping = len(piece) > 0 && piece[0] != '{'
	}
	switch {
	case s.skipping:
	case len(s.line)+len(piece) > maxLine:
		s.line, s.skipping = nil, true
		s.listener.tooLong()
	default:
		s.line = append(s.line, piece...)
	}
}

func (s *splitter) endLine() {
	if len(s.line) > 0 {
		var ok bool
		if s.fields, ok = parseAnswer(s.fields[:0], s.line); ok {
			s.listener.answer(s.fields)
		} else {
			s.output.missed(s.line)
		}
	}
	s.line, s.skipping = s.line[:0], false
}
