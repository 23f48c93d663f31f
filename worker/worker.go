// Package worker dials a coordinator, takes leases, runs the engine on them and
// reports the summaries. It stores nothing: whatever it loses is dealt again.
//
// It is exported but not promised: it may change in any release. Only the root
// package and cli.Main keep their names and meanings.
package worker

import (
	"context"
	"log/slog"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// complainEvery spaces the log lines about a coordinator that stays away.
const complainEvery = 30 * time.Second

// Config is what a worker needs.
type Config struct {
	Client        *client.Client
	Name, Version string
	Threads       int
	// Fingerprint shows the coordinator that this engine gives its numbers.
	Fingerprint map[string]string
	// Withheld gives, for each kind that this worker has and must not run, why not.
	Withheld map[string]string
	// ErrandsOnly keeps the worker from moving any study on.
	ErrandsOnly bool
	// Declined is told why this machine cannot run a model. It may be nil.
	Declined func(reason error)
	// Drain is how long the replications in progress may go on once Run's context has ended.
	Drain time.Duration
	// Monitor may be nil.
	Monitor *Monitor
	// Load reads a study. content gives its files by hash.
	Load func(source *pb.Source, content func(sha256 string) ([]byte, error)) (*study.Study, error)
	// Log may be nil.
	Log *slog.Logger
}

// Run works until ctx ends, then reports what it has and leaves. It dials again
// whenever the coordinator is lost, while its threads carry on, and returns an
// error only when turned away.
func Run(ctx context.Context, config Config) error {
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	if config.Monitor == nil {
		config.Monitor = &Monitor{}
	}
	stay, leave := context.WithCancel(ctx)
	c := startCrew(stay, config)
	defer func() {
		leave()
		c.stop()
		<-c.idle
	}()
	// The link outlives stay, to carry the last reports.
	link, hangUp := c.patience()
	defer hangUp()
	var complained time.Time
	for tries := 0; c.wantsLeader() && link.Err() == nil; tries++ {
		s := &session{crew: c}
		// Every other round it settles for a relay, in case it cannot reach the leader.
		addresses := config.Client.Addresses()
		if len(addresses) > 1 && tries/len(addresses)%2 == 0 {
			s.direct = addresses
		}
		err := config.Client.Try(link, func(conn *grpc.ClientConn) error {
			if err := s.run(link, conn); c.wantsLeader() && !s.parted {
				return err
			}
			return nil
		})
		if err == nil || link.Err() != nil {
			break
		}
		if !client.Unavailable(err) {
			return err
		}
		if s.welcomed {
			tries = -1
		}
		if s.welcomed || s.direct == nil && time.Since(complained) > complainEvery {
			complained = time.Now()
			config.Log.Warn("waiting for a coordinator", "error", status.Convert(err).Message())
		}
	}
	return nil
}
