//go:build linux

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/client"
)

// A cluster is three coordinators, each a process with a folder of its own.
type cluster struct {
	folder    string
	addresses []string
	members   []*process
	started   []*process
	client    *client.Client
	// env is added to the coordinators' environment.
	env []string
}

// A process is this program, running as croupier.
type process struct {
	*exec.Cmd
	http, data string
}

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

func startCluster(ctx context.Context, env ...string) (c *cluster, err error) {
	c = &cluster{addresses: make([]string, 3), members: make([]*process, 3), env: env}
	if c.folder, err = os.MkdirTemp("", "croupier-cluster"); err != nil {
		return c, err
	}
	for i := range c.addresses {
		if c.addresses[i], err = freeAddress(); err != nil {
			return c, err
		}
	}
	for i := range c.members {
		if err := c.startMember(i); err != nil {
			return c, err
		}
	}
	if c.client, err = client.Dial(c.addresses, client.Options{}); err != nil {
		return c, err
	}
	return c, until(ctx, func() bool {
		_, err := c.leader()
		return err == nil
	})
}

func (c *cluster) startMember(i int) error {
	data := filepath.Join(c.folder, strconv.Itoa(i))
	member, err := c.start(c.env, "coordinator", "--listen", c.addresses[i], "--peers", strings.Join(c.addresses, ","), "--data", data)
	if err != nil {
		return err
	}
	member.data, c.members[i] = data, member
	return nil
}

func (c *cluster) start(env []string, args ...string) (*process, error) {
	address, err := freeAddress()
	if err != nil {
		return nil, err
	}
	p := &process{Cmd: exec.Command("/proc/self/exe", append(args, "--http", address)...), http: address}
	p.Env = append(os.Environ(), env...)
	p.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := p.Start(); err != nil {
		return nil, err
	}
	c.started = append(c.started, p)
	return p, nil
}

func (c *cluster) startWorker() (*process, error) {
	return c.start(nil, "worker", "--coordinator", strings.Join(c.addresses, ","), "--threads", "2")
}

// end may be called again for a process that has ended.
func (p *process) end(signal syscall.Signal) {
	if p.Process.Signal(signal) == nil {
		_ = p.Wait() // A signal is how it was meant to end.
	}
}

func (c *cluster) stop() {
	for _, p := range c.started {
		p.end(syscall.SIGKILL)
	}
	_ = os.RemoveAll(c.folder) // It is only a temporary folder.
}

func (c *cluster) leader() (*process, error) {
	for _, member := range c.members {
		if metrics, err := member.metrics(); err == nil && metrics["croupier_leader"] == 1 {
			return member, nil
		}
	}
	return nil, errors.New("no coordinator leads")
}

// metrics returns a process's Prometheus metrics, with the size of its folder as disk_bytes.
func (p *process) metrics() (map[string]float64, error) {
	response, err := (&http.Client{Timeout: 10 * time.Second}).Get("http://" + p.http + "/metrics")
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	metrics := map[string]float64{}
	lines := bufio.NewScanner(response.Body)
	for lines.Scan() {
		name, text, _ := strings.Cut(lines.Text(), " ")
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			metrics[name] = value
		}
	}
	if p.data == "" {
		return metrics, lines.Err()
	}
	// A snapshot may go while the folder is walked, and then does not count.
	return metrics, errors.Join(lines.Err(), filepath.Walk(p.data, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			metrics["disk_bytes"] += float64(info.Size())
		}
		return nil
	}))
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func until(ctx context.Context, holds func() bool) error {
	for !holds() {
		if err := pause(ctx, 100*time.Millisecond); err != nil {
			return fmt.Errorf("the cluster did not settle: %w", err)
		}
	}
	return nil
}
