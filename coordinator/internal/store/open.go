package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/raft"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
)

const (
	// A follower calls an election after one to three times electionTime
	// without a leader, and a leader steps down after electionTime without a
	// majority. It must outlast the stalls of a busy machine that is storing a
	// large study, since an election starts the upload again.
	electionTime = time.Second
	// transportTimeout bounds one exchange with a peer.
	transportTimeout = 4 * time.Second
)

// Options say where a node keeps its log, and who its peers are.
type Options struct {
	Dir     string
	Network *tunnel.Network
	// Peers lists every founding member, this one included. It matters only
	// while the disk is empty: after that the log says who the members are.
	Peers []string
	// Recover makes this node the only member, keeping what its disk holds.
	Recover bool
	Log     *slog.Logger
}

// Open opens or creates a node's log. The node joins its cluster, or helps to
// found one, in the background.
func Open(options Options) (*Raft, error) {
	r := &Raft{network: options.Network, address: options.Network.Addr().String(), log: options.Log}
	var stop context.CancelCauseFunc
	r.alive, stop = context.WithCancelCause(context.Background())
	r.epoch, r.endEpoch = context.WithCancel(r.alive)
	r.machine = newMachine(stop)
	var err error
	if r.disk, err = openDisk(options.Dir, stop); err != nil {
		return nil, err
	}
	if err := r.start(options); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", options.Dir, err), r.network.Close(), r.disk.Close())
	}
	return r, nil
}

func (r *Raft) start(options Options) error {
	logger := newRaftLogger(r.log)
	config := raft.DefaultConfig()
	config.LocalID, config.Logger = raft.ServerID(r.address), logger
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = electionTime+1, electionTime+1, electionTime
	config.ShutdownOnRemove, config.BatchApplyCh, config.NoLegacyTelemetry = false, true, true
	config.MaxAppendEntries = 16
	config.SnapshotThreshold, config.SnapshotInterval, config.TrailingLogs = snapshotEntries, 15*time.Second, trailingEntries
	snapshots, err := raft.NewFileSnapshotStoreWithLogger(options.Dir, 1, logger)
	if err != nil {
		return err
	}
	alone, err := r.settleMembers(*config, snapshots, options)
	if err != nil {
		return err
	}
	r.disk.running.Store(true)
	r.transport = raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{Stream: r.network, MaxPool: 2, Timeout: transportTimeout, Logger: logger})
	if r.raft, err = raft.NewRaft(config, r.machine, r.disk, r.disk, snapshots, r.transport); err != nil {
		return errors.Join(err, r.transport.Close())
	}
	r.raft.RegisterObserver(raft.NewObserver(nil, false, func(o *raft.Observation) bool {
		if _, changed := o.Data.(raft.LeaderObservation); changed {
			r.nextEpoch()
		}
		return false
	}))
	r.network.Attach(r.standing)
	r.background.Go(r.compact)
	if r.raft.LastIndex() == 0 {
		r.background.Go(func() { r.found(options.Peers) })
	}
	if !alone {
		return nil
	}
	// A lone node has nobody to wait for, and shortening the timeout by any
	// amount makes Raft call its election at once.
	reloadable := r.raft.ReloadableConfig()
	reloadable.HeartbeatTimeout = electionTime
	return r.raft.ReloadConfig(reloadable)
}

// settleMembers squares the stored list of members with this node's address
// and options, before Raft starts. It reports whether the node is the only one.
func (r *Raft) settleMembers(config raft.Config, snapshots raft.SnapshotStore, options Options) (alone bool, err error) {
	_, offline := raft.NewInmemTransport(raft.ServerAddress(r.address))
	config.NoSnapshotRestoreOnStart = true
	stored, err := raft.GetConfiguration(&config, r.machine, r.disk, r.disk, snapshots, offline)
	if err != nil {
		return false, err
	}
	members, self, peerless := addresses(stored), []string{r.address}, len(options.Peers) <= 1
	switch {
	case len(members) == 0 && options.Recover:
		return false, errors.New("there is nothing to recover here; start without --recover, and restore a backup")
	case len(members) == 0 && peerless:
		return true, raft.BootstrapCluster(&config, r.disk, r.disk, snapshots, offline, voters(self))
	case slices.Equal(members, self):
		return true, nil
	case options.Recover, len(members) == 1 && peerless:
		// A lone node may come back under any address. RecoverCluster uses up the
		// machine that it is given.
		scratch := newMachine(r.stop)
		return true, errors.Join(raft.RecoverCluster(&config, scratch, r.disk, r.disk, snapshots, offline, voters(self)), context.Cause(r.alive))
	case peerless && !slices.Contains(members, r.address):
		return false, fmt.Errorf("it belongs to the cluster of %s, where %s is not a member; give this node's address with --advertise, or use another folder",
			strings.Join(members, ", "), r.address)
	}
	return false, nil
}

// found starts a new cluster once every peer has said that its disk is empty
// too. Any less, and a node that lost its disk could found a rival.
func (r *Raft) found(peers []string) {
	var said string
	for ; r.alive.Err() == nil && r.raft.LastIndex() == 0; r.pause(100 * time.Millisecond) {
		why := r.whyNotFound(peers)
		if why == "" {
			// This fails harmlessly if another founder has been heard from first.
			if r.wait(r.raft.BootstrapCluster(voters(peers))) == nil {
				r.log.Info("founded a cluster", "members", strings.Join(peers, ","))
			}
		} else if why != said {
			said = why
			r.log.Info(why)
		}
	}
}

func (r *Raft) whyNotFound(peers []string) string {
	why := ""
	for _, peer := range peers {
		if peer == r.address {
			continue
		}
		standing, err := r.network.Ask(r.alive, peer)
		if standing.GetLastIndex() > 0 {
			return fmt.Sprintf("waiting to hear from the leader of the cluster at %s; a new member needs 'croupier cluster add %s'", peer, r.address)
		}
		if why == "" && err != nil {
			why = fmt.Sprintf("waiting for every peer before founding a cluster; %s: %v", peer, err)
		}
	}
	return why
}

func voters(addresses []string) raft.Configuration {
	var c raft.Configuration
	// Founders may list their peers in any order, and must write the same entry.
	for _, address := range slices.Sorted(slices.Values(addresses)) {
		c.Servers = append(c.Servers, raft.Server{ID: raft.ServerID(address), Address: raft.ServerAddress(address)})
	}
	return c
}

func addresses(c raft.Configuration) []string {
	var list []string
	for _, server := range c.Servers {
		list = append(list, string(server.Address))
	}
	return list
}

func newMachine(stop func(error)) *machine {
	bulk := pieces.InMemory()
	return &machine{guarded: guarded{ledger: ledger.New(bulk), pieces: bulk}, stop: stop, bloated: make(chan struct{}, 1)}
}
