package tunnel

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"
)

// dialled is the caller's end of a tunnel.
//
// Its deadlines measure silence: each starts again whenever the peer is heard
// from. Raft allows an exchange the same time whatever it weighs, so on a slow
// link it would otherwise send the same entries for ever.
type dialled struct {
	net.Conn
	cancel context.CancelFunc
	// refusal is why the peer ended the stream.
	refusal <-chan error

	mu sync.Mutex
	// reading and writing are the silence allowed, or 0 for any.
	reading, writing time.Duration
}

// Read gives the peer's reason in place of the pipe's bare EOF, so that it reaches Raft's log.
func (d *dialled) Read(p []byte) (int, error) {
	n, err := d.Conn.Read(p)
	if err != nil {
		select {
		case err = <-d.refusal:
		default:
		}
	}
	return n, err
}

func (d *dialled) Close() error {
	d.cancel()
	return d.Conn.Close()
}

func (d *dialled) SetDeadline(t time.Time) error {
	return errors.Join(d.SetReadDeadline(t), d.SetWriteDeadline(t))
}

func (d *dialled) SetReadDeadline(t time.Time) error {
	return d.allow(&d.reading, t, d.Conn.SetReadDeadline)
}

func (d *dialled) SetWriteDeadline(t time.Time) error {
	return d.allow(&d.writing, t, d.Conn.SetWriteDeadline)
}

func (d *dialled) allow(silence *time.Duration, t time.Time, set func(time.Time) error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	*silence = max(time.Until(t), 0)
	return set(t)
}

// renew starts the deadlines again. Setting one fails only on a closed pipe.
func (d *dialled) renew() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.reading > 0 {
		_ = d.Conn.SetReadDeadline(time.Now().Add(d.reading))
	}
	if d.writing > 0 {
		_ = d.Conn.SetWriteDeadline(time.Now().Add(d.writing))
	}
}
