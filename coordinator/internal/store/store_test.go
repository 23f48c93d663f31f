package store_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestRaftAndMemoryKeepTheSameLedger(t *testing.T) {
	memory, n := store.NewMemory("m:1"), newRig(t).found(1)
	for _, s := range []store.Store{memory, n} {
		must(t, create(t, s, "a"))
		wantError(t, s.Commit(ledger.CreateCommand(&pb.Study{Id: "b"}, "absent", "absent")), "not stored")
		must(t, create(t, s, "c"))
		must(t, s.Commit(ledger.CancelCommand("a", 5, "")))
		if got := studies(s); !slices.Equal(got, []string{"a", "c"}) {
			t.Errorf("once committed, the studies are %v", got)
		}
	}
	if entries, size := n.Traffic(); entries != 8 || size == 0 {
		t.Errorf("8 commands made %d entries of %d bytes", entries, size)
	}
	for range 2 {
		if !bytes.Equal(contents(t, n), contents(t, memory)) {
			t.Fatal("the ledgers differ")
		}
		n.stop()
		n.start()
		n.rig.leader()
	}
}

func TestAClosedStoreEndsItsTermAndCommitsNothing(t *testing.T) {
	n := newRig(t).found(1)
	closed := n.Store
	term, resign, err := closed.Lead(t.Context())
	must(t, err)
	defer resign()
	n.stop()
	if term.Err() == nil {
		t.Error("the term goes on")
	}
	wantError(t, create(t, closed, "a"), "stopping")
	_, _, err = closed.Lead(t.Context())
	wantError(t, err, "stopping")
}

func TestASnapshotServesARestartAndANewMember(t *testing.T) {
	r := newRig(t)
	n := r.found(1)
	// This much content is enough to bring on a snapshot.
	data := make([]byte, 17<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	hash := blob.Hash(data)
	commands := ledger.PutCommands(hash, data)
	must(t, create(t, n, "before"))
	// More at once than Raft can queue might time out on a busy machine.
	for some := range slices.Chunk(commands, 8) {
		must(t, n.Commit(some...))
	}
	eventually(t, "a snapshot", func() bool { return strings.Contains(r.journal.String(), "snapshot complete") })
	must(t, create(t, n, "later"))
	n.stop()
	n.start()
	r.leader()
	joiner := r.add()
	joiner.start()
	must(t, n.AddMember(t.Context(), joiner.name))
	for _, member := range r.nodes {
		member.holds("before", "later")
		member.View(func(l *ledger.Ledger) {
			if got, _ := l.Blob(hash); !bytes.Equal(got, data) {
				t.Errorf("%s has other content", member.name)
			}
		})
		if entries, _ := member.Traffic(); entries >= uint64(len(commands)) {
			t.Errorf("%s applied %d entries, so it did not begin from the snapshot", member.name, entries)
		}
	}
}

func TestALoneNodeMayChangeItsAddress(t *testing.T) {
	r := newRig(t)
	n := r.found(1)
	must(t, create(t, n, "a"))
	n.stop()
	n.name = "moved:1"
	n.start()
	must(t, create(t, r.leader(), "b"))
	n.holds("a", "b")
	wantMembers(t, n, n)
}

func TestACommandOfALaterReleaseStopsTheNode(t *testing.T) {
	n := newRig(t).found(1)
	later := ledger.CancelCommand("a", 0, "")
	later.Format = ledger.Format + 1
	committed := n.Commit(later)
	_, _, led := n.Lead(t.Context())
	for _, err := range []error{committed, led, create(t, n, "a")} {
		if !errors.Is(err, ledger.ErrFormat) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFolderThatCannotBeUsedIsRefused(t *testing.T) {
	r := newRig(t)
	owner, n := r.found(1), r.add()
	wantError(t, n.open(store.Options{Recover: true}), "nothing to recover")

	n.dir = owner.dir
	wantError(t, n.open(store.Options{}), owner.dir+" is in use")

	n.dir = t.TempDir()
	path, junk := filepath.Join(n.dir, "raft.db"), bytes.Repeat([]byte("not a log"), 4096)
	must(t, os.WriteFile(path, junk, 0o600))
	wantError(t, n.open(store.Options{}), n.dir)
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, junk) {
		t.Errorf("the file was changed: %v", err)
	}
}
