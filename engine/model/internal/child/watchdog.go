package child

import (
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// The watchdog is this binary run again under this name with this variable
// set. It takes both, so that a stray variable cannot turn a command into one.
const (
	watchdogName   = "croupier-watchdog"
	watchdogMarker = "CROUPIER_WATCHDOG"
)

// retryPause spaces out attempts to replace the watchdog or remove a folder.
const retryPause = 100 * time.Millisecond

func init() {
	if len(os.Args) == 1 && os.Args[0] == watchdogName && os.Getenv(watchdogMarker) != "" {
		// A service manager signals every process of a service together.
		signal.Ignore(syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
		watch(os.Stdin)
		os.Exit(0)
	}
}

// charge is a process group or a folder that must not outlive the worker.
type charge struct {
	Group  int
	Folder string
}

// order tells the watchdog to take up a charge or to drop it.
type order struct {
	Charge charge
	Drop   bool
}

// watch follows orders until their pipe closes, which the system sees to
// however the worker ends, and then disposes of the charges that remain.
func watch(r io.Reader) {
	charges := map[charge]bool{}
	for orders := gob.NewDecoder(r); ; {
		var o order
		if orders.Decode(&o) != nil {
			break
		}
		if o.Drop {
			delete(charges, o.Charge)
		} else {
			charges[o.Charge] = true
		}
	}
	for c := range charges {
		if c.Group > 1 {
			killGroup(c.Group)
		}
	}
	for c := range charges {
		// A dying child may still add a file or, on Windows, hold one open.
		for try := 0; c.Folder != "" && try < 10 && removeFolder(c.Folder) != nil; try++ {
			time.Sleep(retryPause)
		}
	}
}

// keeper is the worker's side of the watchdog, which it starts at first need
// and replaces if it dies.
type keeper struct {
	mu      sync.Mutex
	charges map[charge]bool
	// process is nil if no watchdog runs; otherwise it has been sent all charges.
	process *os.Process
	orders  *gob.Encoder
}

var watchdog = keeper{charges: map[charge]bool{}}

// ready starts the watchdog unless it is running.
func (k *keeper) ready() error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.process != nil {
		return nil
	}
	if err := k.start(); err != nil {
		return fmt.Errorf("cannot start the watchdog that cleans up after commands: %s", err.Error())
	}
	for c := range k.charges {
		k.send(order{Charge: c})
	}
	return nil
}

func (k *keeper) add(c charge) error {
	if err := k.ready(); err != nil {
		return err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.charges[c] = true
	k.send(order{Charge: c})
	return nil
}

func (k *keeper) drop(c charge) {
	k.mu.Lock()
	defer k.mu.Unlock()
	delete(k.charges, c)
	k.send(order{Charge: c, Drop: true})
}

// send can lose an order only to a dead watchdog, whose successor is told all.
func (k *keeper) send(o order) {
	if k.process != nil {
		_ = k.orders.Encode(o)
	}
}

func (k *keeper) start() error {
	sealDescriptors()
	self, err := executable()
	if err != nil {
		return err
	}
	cmd := &exec.Cmd{
		Path:        self,
		Args:        []string{watchdogName},
		Env:         append(environment(os.Environ()), watchdogMarker+"=1", "GOMAXPROCS=1"),
		SysProcAttr: detached(),
	}
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	k.process, k.orders = cmd.Process, gob.NewEncoder(pipe)
	go k.replace(cmd)
	return nil
}

// replace waits for a watchdog to die, and starts another.
func (k *keeper) replace(cmd *exec.Cmd) {
	_ = cmd.Wait() // however it ended, the remedy is the same
	k.mu.Lock()
	k.process = nil
	k.mu.Unlock()
	time.Sleep(retryPause)
	_ = k.ready() // the next child or folder tries again, and reports the error
}
