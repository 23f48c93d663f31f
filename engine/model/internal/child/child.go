// Package child runs a user's program in a working folder of shipped files,
// hides the worker's credentials from it, and sees that neither it nor anything
// it starts outlives its use.
//
// It is not a sandbox: the program has the rights of the worker's user, and on
// Unix a descendant that leaves the process group is not ended.
package child

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"sync"
)

// Spec says what to run.
type Spec struct {
	// Args is the program and its arguments. A program with a path is relative
	// to Dir; a bare name is looked up in PATH, then in Dir.
	Args []string
	// Dir is the working folder.
	Dir string
	// Defaults are NAME=value entries for variables that the worker's environment does not set.
	Defaults []string
	// Stderr receives standard error from one goroutine, until Wait returns.
	// It must not block. Nil discards it.
	Stderr io.Writer
}

// Process is a started child. Once it has exited it holds no descriptor,
// whether or not anyone reads Stdout or calls Wait.
type Process struct {
	// Stdin is the child's standard input. Writes fail once it has exited.
	Stdin io.WriteCloser
	// Stdout gives all that the child wrote, then io.EOF, even after Wait.
	Stdout io.Reader

	mu sync.Mutex
	// group is nil once the child has exited, as its number may be used again.
	group *group

	done chan struct{}
	err  error // set before done is closed
}

// Start runs a program in a process group of its own.
func Start(s Spec) (*Process, error) {
	if len(s.Args) == 0 || s.Args[0] == "" {
		return nil, errors.New("no program is named")
	}
	cmd, err := command(s)
	if err != nil {
		return nil, err
	}
	pipes, err := openPipes()
	if err != nil {
		return nil, startError(s.Args[0], err)
	}
	p := &Process{Stdin: pipes.stdin, Stdout: pipes.stdout, done: make(chan struct{})}
	started := make(chan error)
	go p.supervise(cmd, pipes, s.Stderr, started)
	if err := <-started; err != nil {
		return nil, startError(s.Args[0], err)
	}
	return p, nil
}

// supervise sees the child through from start to exit.
func (p *Process) supervise(cmd *exec.Cmd, pipes *pipes, stderr io.Writer, started chan<- error) {
	// Linux sends the parent-death signal when the forking thread ends, so no
	// other goroutine may take this thread, and end it, while the child lives.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	cmd.Stdin, cmd.Stdout, cmd.Stderr = pipes.far[0], pipes.far[1], pipes.far[2]
	g, err := startGroup(cmd)
	closeAll(pipes.far[:]...)
	if err != nil {
		pipes.finish()
		started <- err
		return
	}
	p.group = g
	started <- nil

	var relaying sync.WaitGroup
	relaying.Go(func() { relay(stderr, pipes.stderr) })
	p.err = cmd.Wait()

	p.mu.Lock()
	p.group = nil
	p.mu.Unlock()
	g.kill()
	g.release()
	pipes.finish()
	relaying.Wait()
	close(p.done)
}

// relay reads r to its end even if w fails, so that the child never stalls.
func relay(w io.Writer, r io.Reader) {
	if w != nil {
		_, _ = io.Copy(w, r)
	}
	_, _ = io.Copy(io.Discard, r)
}

// Kill ends the child and its whole group at once. It may be called at any
// time, from any goroutine, any number of times.
func (p *Process) Kill() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.group != nil {
		p.group.kill()
	}
}

// Wait blocks until the child has exited and its standard error is delivered.
// Unless the status is zero it returns an *exec.ExitError, which reads like
// "exit status 3" or "signal: killed". Any number of goroutines may call it.
func (p *Process) Wait() error {
	<-p.done
	return p.err
}

// startError leaves out the working folder, which differs from run to run.
func startError(program string, err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot start %q: %w%s", program, err, remedy(err))
}
