package store_test

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing/synctest"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
)

const (
	// calmTime is how long a cluster may take to be whole again once faults stop.
	calmTime = 2 * time.Minute
	tick     = 100 * time.Millisecond
)

// A fleet is a rig in a synctest bubble, with an operator who follows the
// manual. One goroutine drives it.
type fleet struct {
	*rig
	*promises
	wires         *wires
	random        *rand.Rand
	snapshotBytes int64
	// members are the nodes that the operator wants in the cluster. While
	// changing is set, the cluster may still have one more or one fewer.
	members  []*node
	changing *node
	// runs has an entry for each node that is up.
	runs map[*node]*run
	// risked holds the members whose disks were wiped or damaged since the
	// cluster was last whole. Invariant: they are a minority.
	risked  map[*node]bool
	damaged map[*node]bool
	// repairing holds those with damaged pieces, whose links are kept perfect. A repair
	// holds the ledger's lock, and a bubble's clock stands still while a lock is awaited.
	repairing map[*node]bool
	submitted int
	calls     sync.WaitGroup
}

// A run is a node's store from Open to Close.
type run struct {
	leading atomic.Bool
	// stopped is why the store went out of service, if it has.
	stopped atomic.Pointer[error]
}

// watch waits for each term as leader, as a coordinator does.
func (r *run) watch(s store.Store) {
	for {
		term, resign, err := s.Lead(context.Background())
		if err != nil {
			r.stopped.Store(&err)
			return
		}
		r.leading.Store(true)
		<-term.Done()
		r.leading.Store(false)
		resign()
	}
}

func (f *fleet) say(format string, args ...any) {
	f.journal.logger().Info("== " + fmt.Sprintf(format, args...))
}

// pass lets time go by, and notes what each member lists. A store may stop
// only for damage, and is then emptied.
func (f *fleet) pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
	for _, n := range f.up() {
		if err := f.runs[n].stopped.Load(); err == nil {
			f.list(studies(n))
		} else {
			f.kill(n)
			f.refused(n, *err)
		}
	}
}

// within reports whether something comes to hold in the time given.
func (f *fleet) within(limit time.Duration, holds func() bool) bool {
	for deadline := time.Now().Add(limit); !holds(); f.pass(tick) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func (f *fleet) up() []*node {
	return slices.DeleteFunc(slices.Clone(f.members), func(n *node) bool { return n.Store == nil })
}

// leading returns a node that takes itself for the leader, or nil.
func (f *fleet) leading() *node {
	for _, n := range f.nodes {
		if n.Store != nil && f.runs[n].leading.Load() {
			return n
		}
	}
	return nil
}

func (f *fleet) launch(n *node, options store.Options) error {
	options.SnapshotBytes = f.snapshotBytes
	if err := n.open(options); err != nil {
		return err
	}
	f.runs[n] = &run{}
	go f.runs[n].watch(n.Store)
	return nil
}

// boot starts a member, if it is down, with every member as a peer.
func (f *fleet) boot(n *node) {
	if n.Store != nil {
		return
	}
	f.say("start %s", n.name)
	var peers []string
	for _, member := range f.members {
		peers = append(peers, member.name)
	}
	if f.changing != nil && !slices.Contains(peers, f.changing.name) {
		peers = append(peers, f.changing.name)
	}
	if err := f.launch(n, store.Options{Peers: peers}); err != nil {
		f.refused(n, err)
	}
}

// refused does what the message about a damaged folder says.
func (f *fleet) refused(n *node, err error) {
	if !f.damaged[n] {
		f.t.Fatalf("%s, whose folder is sound, stopped: %v", n.name, err)
	}
	wantError(f.t, err, n.dir)
	f.say("%s refuses its folder: %v", n.name, err)
	f.wipe(n)
	f.boot(n)
}

// kill ends a node with no warning to its peers, and keeps its folder as it was
// at that instant. What the store does as it closes is thrown away.
func (f *fleet) kill(n *node) {
	if n.Store == nil {
		return
	}
	f.say("kill %s", n.name)
	synctest.Wait()
	frozen := filepath.Join(f.t.TempDir(), "data")
	must(f.t, os.CopyFS(frozen, os.DirFS(n.dir)))
	f.wires.detach(n.name)
	dying, server, dir := n.Store, n.server, n.dir
	n.Store, n.dir = nil, frozen
	f.calls.Go(func() {
		server.Stop()
		_ = dying.Close()
		_ = os.RemoveAll(dir)
	})
}

func (f *fleet) wipe(n *node) {
	f.kill(n)
	f.say("wipe %s", n.name)
	n.dir = f.t.TempDir()
	delete(f.damaged, n)
	delete(f.repairing, n)
}

// risk reports whether the cluster can afford to lose a member's disk, and if so counts it as lost.
func (f *fleet) risk(n *node) bool {
	voters := len(f.members)
	if slices.Contains(f.members, f.changing) {
		voters--
	}
	if !f.risked[n] && 2*(len(f.risked)+1) >= voters {
		return false
	}
	f.risked[n] = true
	return true
}

// damage flips bits in, shortens or removes one file of a node.
func (f *fleet) damage(n *node) {
	f.kill(n)
	// A folder is picked first, or the many pieces would take nearly all the damage.
	folders := map[string][]string{}
	must(f.t, filepath.WalkDir(n.dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			folders[filepath.Dir(path)] = append(folders[filepath.Dir(path)], path)
		}
		return err
	}))
	if len(folders) == 0 {
		return
	}
	path := pick(f.random, folders[pick(f.random, slices.Sorted(maps.Keys(folders)))])
	data, err := os.ReadFile(path)
	must(f.t, err)
	f.damaged[n] = true
	if filepath.Dir(path) != n.dir {
		f.connect(n, link{})
		f.repairing[n] = true
	}
	how := pick(f.random, []string{"flip", "flip", "halve", "empty", "remove"})
	f.say("%s %s of %s", how, path[len(n.dir)+1:], n.name)
	switch how {
	case "flip":
		// Most of a log's file is unused, so one bit would seldom matter.
		for range min(len(data), 1+len(data)>>14) {
			data[f.random.IntN(len(data))] ^= 1 << f.random.IntN(8)
		}
	case "halve":
		data = data[:len(data)/2]
	case "empty":
		data = nil
	case "remove":
		must(f.t, os.Remove(path))
		return
	}
	must(f.t, os.WriteFile(path, data, 0o600))
}

// connect sets a node's links with every other, both ways.
func (f *fleet) connect(n *node, l link) {
	f.say("links of %s: %+v", n.name, l)
	for _, other := range f.others(n) {
		f.link(n, other, l)
		f.link(other, n, l)
	}
}

func (f *fleet) link(from, to *node, l link) {
	if !f.repairing[from] && !f.repairing[to] {
		f.wires.set(from.name, to.name, l)
	}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }
