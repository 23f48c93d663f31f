package store

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/raft"
	"go.etcd.io/bbolt"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// clusterID names the cluster of founders with these nonces.
func clusterID(nonces ...string) string {
	return blob.Hash([]byte(strings.Join(slices.Sorted(slices.Values(nonces)), " ")))[:16]
}

// foundAlone makes an empty folder a cluster of one.
func (r *Raft) foundAlone() error {
	return r.disk.update(func(tx *bbolt.Tx, f *pb.Folder) error {
		f.Cluster, f.Filling, f.FoundedAlone = clusterID(f.Nonce), false, true
		setVote(f, termKey, keyOf(max(1, number(f, termKey))))
		return appendEntries(tx, f, &raft.Log{Index: 1, Term: 1, Type: raft.LogConfiguration, Data: raft.EncodeConfiguration(voting(r.address))})
	})
}

// found starts a new cluster once every peer has said that it has nothing
// either. Any less, and a node that lost its disk could found a rival.
func (r *Raft) found() {
	var said string
	for ; r.alive.Err() == nil && r.disk.folder().GetFilling() && r.debt.Load() == nil; r.pause(100 * time.Millisecond) {
		cluster, err := r.foundersCluster()
		if err == nil {
			err = r.foundAs(cluster)
		}
		if err != nil && err.Error() != said {
			said = err.Error()
			r.log.Info(said)
		}
	}
}

// foundersCluster returns the id of the cluster to found, or the reason to wait.
func (r *Raft) foundersCluster() (cluster string, why error) {
	var nonces []string
	for _, peer := range r.peers {
		standing, err := r.ask(r.alive, peer)
		// A founder's log holds only the list of members.
		if standing.GetLastIndex() > 1 {
			return "", fmt.Errorf("waiting to hear from the leader of the cluster at %s; a new member needs 'croupier cluster add %s'", peer, r.address)
		}
		if err != nil {
			why = cmp.Or(why, fmt.Errorf("waiting for every peer before founding a cluster; %s: %w", peer, err))
		} else if standing.GetFormat() == 0 {
			cluster = format1Cluster
		}
		cluster, nonces = cmp.Or(cluster, standing.GetCluster()), append(nonces, standing.GetNonce())
	}
	return cmp.Or(cluster, clusterID(nonces...)), why
}

func (r *Raft) foundAs(cluster string) error {
	if err := r.admitting.Acquire(r.alive, 1); err != nil {
		return err
	}
	defer r.admitting.Release(1)
	if r.debt.Load() != nil {
		return nil // A leader has been heard from first.
	}
	if err := r.disk.set(func(f *pb.Folder) { f.Cluster = cluster }); err != nil {
		return err
	}
	// If that was begun before a crash, the other founders finish it.
	if err := r.wait(r.raft.BootstrapCluster(voting(r.peers...))); err != nil && !errors.Is(err, raft.ErrCantBootstrap) {
		return err
	}
	r.log.Info("founded a cluster", "members", strings.Join(r.peers, ","), "id", cluster)
	return r.disk.set(func(f *pb.Folder) { f.Filling = false })
}

// voting returns the configuration in which these members all vote.
func voting(addresses ...string) raft.Configuration {
	var c raft.Configuration
	// Founders may list their peers in any order, and must write the same entry.
	for _, address := range slices.Sorted(slices.Values(addresses)) {
		c.Servers = append(c.Servers, raft.Server{ID: raft.ServerID(address), Address: raft.ServerAddress(address)})
	}
	return c
}
