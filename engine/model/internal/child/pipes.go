package child

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync"
	"time"
)

// maxPipeBytes is the most that an unprivileged process can make a pipe hold.
const maxPipeBytes = 1 << 20

// pipes are a child's three standard streams.
type pipes struct {
	stdin          input
	stdout, stderr *output
	// far holds the child's ends, by descriptor number.
	far [3]*os.File
}

func openPipes() (*pipes, error) {
	var r, w [3]*os.File
	for i := range r {
		var err error
		if r[i], w[i], err = os.Pipe(); err != nil {
			closeAll(r[:i]...)
			closeAll(w[:i]...)
			return nil, err
		}
	}
	return &pipes{
		stdin:  input{w[0]},
		stdout: &output{file: r[1], finished: make(chan struct{})},
		stderr: &output{file: r[2], finished: make(chan struct{})},
		far:    [3]*os.File{r[0], w[1], w[2]},
	}, nil
}

// finish closes the worker's ends and wakes whoever is blocked on them.
func (p *pipes) finish() {
	closeAll(p.stdin.File)
	p.stdout.finish()
	p.stderr.finish()
}

// closeAll closes pipes, which have nothing to flush and so nothing to report.
func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

// input is a pipe to the child, whose exit may close it before the caller does.
type input struct{ *os.File }

func (in input) Close() error {
	if err := in.File.Close(); !errors.Is(err, os.ErrClosed) {
		return err
	}
	return nil
}

// output is a pipe from the child. It ends when the child does, even if some
// process outside the group still holds the other end.
type output struct {
	mu       sync.Mutex // held while reading file
	file     *os.File   // nil once finished
	rest     bytes.Buffer
	finished chan struct{} // closed once rest holds what was left in the pipe
}

func (o *output) Read(b []byte) (int, error) {
	if n, err := o.readPipe(b); !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, err
	}
	<-o.finished
	return o.rest.Read(b)
}

// readPipe gives os.ErrDeadlineExceeded once finish has begun.
func (o *output) readPipe(b []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.file == nil {
		return 0, os.ErrDeadlineExceeded
	}
	return o.file.Read(b)
}

// finish moves what is left in the pipe to memory, and closes it.
func (o *output) finish() {
	// Windows has no deadlines on pipes, but there the job ends every writer.
	_ = o.file.SetReadDeadline(time.Unix(1, 0))
	o.mu.Lock()
	defer o.mu.Unlock()
	// The error of an empty pipe is the expected end.
	_, _ = o.rest.ReadFrom(io.LimitReader(leftover{o.file}, maxPipeBytes))
	closeAll(o.file)
	o.file = nil
	close(o.finished)
}
