package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"golang.org/x/sync/semaphore"

	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A follower calls an election after one to three times electionTime
	// without a leader, and a leader steps down after electionTime without a
	// majority. It must outlast the stalls of a busy machine that is storing a
	// large study, since an election starts the upload again.
	electionTime = time.Second
	// transportTimeout bounds a peer's silence in one exchange.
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
	// SnapshotBytes is the weight of log that calls for a snapshot. 0 means 16 MiB.
	SnapshotBytes int64
	Log           *slog.Logger
}

// Open opens or creates a node's folder. The node joins its cluster, or helps to
// found one, in the background.
func Open(options Options) (*Raft, error) {
	r := &Raft{network: options.Network, address: options.Network.Addr().String(), peers: options.Peers, log: options.Log}
	r.admitting, r.changing = semaphore.NewWeighted(1), semaphore.NewWeighted(1)
	var stop context.CancelCauseFunc
	r.alive, stop = context.WithCancelCause(context.Background())
	r.epoch, r.endEpoch = context.WithCancel(r.alive)
	disk, err := openDisk(options.Dir, stop)
	if err != nil {
		stop(err)
		return nil, err
	}
	r.machine = newMachine(disk, cmp.Or(options.SnapshotBytes, snapshotBytes))
	if err := r.start(options.Recover); err != nil {
		// Raft's own error hides the disk's, which says more.
		stop(fmt.Errorf("%s: %w", options.Dir, err))
		return nil, errors.Join(context.Cause(r.alive), r.network.Close(), disk.db.Close())
	}
	return r, nil
}

func (r *Raft) start(recovering bool) error {
	logger := newRaftLogger(r.log)
	config := raft.DefaultConfig()
	config.LocalID, config.Logger = raft.ServerID(r.address), logger
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = electionTime+1, electionTime+1, electionTime
	config.ShutdownOnRemove, config.BatchApplyCh, config.NoLegacyTelemetry = false, true, true
	config.MaxAppendEntries = 16
	config.SnapshotThreshold, config.SnapshotInterval, config.TrailingLogs = snapshotEntries, 15*time.Second, trailingEntries
	stored, err := r.storedMembers(*config)
	if err != nil {
		return err
	}
	// Restoring the snapshot may need a repair, before Raft can say who the members are.
	var started atomic.Bool
	r.pieces.Repair = func(hash string) ([]byte, error) {
		if started.Load() {
			return r.repair(r.members(), hash)
		}
		return r.repair(stored, hash)
	}
	alone, err := r.settleMembers(*config, stored, recovering)
	if err != nil {
		return err
	}
	network := raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{Stream: r.network, MaxPool: 2, Timeout: transportTimeout, Logger: logger})
	r.transport = &transport{NetworkTransport: network, node: r, consumer: make(chan raft.RPC)}
	if r.raft, err = raft.NewRaft(config, r.machine, r.disk, r.disk, r.disk, r.transport); err != nil {
		return errors.Join(err, r.transport.Close())
	}
	started.Store(true)
	r.disk.running.Store(true)
	r.raft.RegisterObserver(raft.NewObserver(nil, false, func(o *raft.Observation) bool {
		if _, changed := o.Data.(raft.LeaderObservation); changed {
			r.nextEpoch()
		}
		return false
	}))
	r.network.Attach(r)
	for _, task := range []func(){r.transport.serve, r.compact, r.scrub, r.promote} {
		r.background.Go(task)
	}
	if len(r.peers) > 1 {
		r.background.Go(r.found)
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

func (r *Raft) storedMembers(config raft.Config) ([]string, error) {
	_, offline := raft.NewInmemTransport(raft.ServerAddress(r.address))
	config.NoSnapshotRestoreOnStart = true
	stored, err := raft.GetConfiguration(&config, r.machine, r.disk, r.disk, r.disk, offline)
	return addresses(stored.Servers), err
}

// settleMembers squares the stored members with this node's address and options,
// before Raft starts. It reports whether the node is the only one.
func (r *Raft) settleMembers(config raft.Config, members []string, recovering bool) (alone bool, err error) {
	folder, peerless := r.disk.folder(), len(r.peers) <= 1
	// Format 1 did not store its address.
	wasAlone := len(members) == 1 && members[0] == cmp.Or(folder.GetAddress(), members[0]) && !folder.GetFilling()
	alone = true
	switch {
	case len(members) == 0 && recovering:
		return false, errors.New("there is nothing to recover here; start without --recover, and restore a backup")
	case len(members) == 0 && peerless && folder.GetCluster() == "":
		err = r.foundAlone()
	case slices.Equal(members, []string{r.address}) && !folder.GetFilling():
	case wasAlone && (peerless || recovering):
		err = r.becomeOnlyMember(config) // A lone node may come back under any address.
	case recovering:
		// The lost members may yet return, with a history that goes on from the same entries.
		err = r.disk.set(func(f *pb.Folder) { f.Cluster, f.Filling, f.FoundedAlone = clusterID(rand.Text()), false, false })
		if err == nil {
			err = r.becomeOnlyMember(config)
		}
	case peerless && !folder.GetFilling() && !slices.Contains(members, r.address):
		return false, fmt.Errorf("it belongs to the cluster of %s, where %s is not a member; give this node's address with --advertise, or use another folder",
			strings.Join(members, ", "), r.address)
	default:
		alone = false
	}
	// A lone node that was given peers under a new address keeps its old one.
	if err == nil && folder.GetAddress() != r.address && (alone || !wasAlone) {
		err = r.disk.set(func(f *pb.Folder) { f.Address = r.address })
	}
	return alone, err
}

// becomeOnlyMember takes all of the log for committed.
func (r *Raft) becomeOnlyMember(config raft.Config) error {
	// With no address stored, a crash from here on leaves a folder that opens under any.
	if err := r.disk.set(func(f *pb.Folder) { f.Address = "" }); err != nil {
		return err
	}
	_, offline := raft.NewInmemTransport(raft.ServerAddress(r.address))
	// RecoverCluster uses up the machine that it is given.
	scratch := newMachine(r.disk, r.snapshotBytes)
	if err := raft.RecoverCluster(&config, scratch, r.disk, r.disk, r.disk, offline, voting(r.address)); err != nil {
		return err
	}
	return r.disk.set(func(f *pb.Folder) { f.Address = r.address })
}
