//go:build linux

// Command cluster measures coordinators under many workers, over a long time,
// and with much stored. All its traffic stays on loopback, and it stops by itself.
//
//	cluster load [-workers 1000] [-threads 10] [-time 10s]
//	cluster soak [-time 1h]
//	cluster memory [-studies 1000] [-points 1000] [-files 2] [-file-mib 250] [-limit-mib 512] [-time 1h]
//
// Given any other command it is croupier, with one more kind of model: one that
// sleeps in place of computing. That is how it starts its own processes.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/croupier-sim/croupier/cli"
	"github.com/croupier-sim/croupier/engine"
)

// lengths holds each measurement's default time.
var lengths = map[string]time.Duration{"load": 10 * time.Second, "soak": time.Hour, "memory": time.Hour}

func main() {
	engine.Register(sleepKind)
	if len(os.Args) < 2 || lengths[os.Args[1]] == 0 {
		cli.Main()
	}
	if err := measure(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, "cluster:", err)
		os.Exit(1)
	}
}

func measure(what string, args []string) error {
	flags := flag.NewFlagSet(what, flag.ExitOnError)
	length := flags.Duration("time", lengths[what], "how long a measurement lasts")
	workers := flags.Int("workers", 1000, "how many workers carry the load")
	threads := flags.Int("threads", 10, "how many threads each of them has")
	var size hoard
	size.register(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if what == "memory" {
		ctx, cancel := context.WithTimeout(ctx, *length)
		defer cancel()
		return memory(ctx, size)
	}
	ctx, cancel := context.WithTimeout(ctx, 10**length+2*time.Minute)
	defer cancel()
	c, err := startCluster(ctx)
	defer c.stop()
	if err != nil {
		return err
	}
	if what == "soak" {
		return soak(ctx, c, *length)
	}
	return load(ctx, c, fleet{*workers, *threads}, *length)
}
