package store_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/store"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// invent returns the commands that upload and finish a study with a random file, in so many parts.
func invent(t *testing.T, random *rand.Rand, id string, size, parts int) (commands []*pb.Command) {
	file := make([]byte, size)
	_, _ = rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, random.Uint64()))).Read(file)
	hash, part := blob.Hash(file), (size+parts-1)/parts
	for offset := 0; offset < size; offset += part {
		put := &pb.PutBlob{Sha256: hash, Size: uint64(size), Offset: uint64(offset), Data: file[offset:min(size, offset+part)]}
		commands = append(commands, &pb.Command{Format: 1, Command: &pb.Command_PutBlob{PutBlob: put}})
	}
	model := toy.New(toy.Fixed(2 + random.Uint64N(50)))
	source, err := proto.Marshal(&pb.Source{FileName: id, Files: []*pb.FileRef{{Path: "file", Sha256: hash}}})
	must(t, err)
	plan, err := proto.Marshal(model.Plan)
	must(t, err)
	points, err := model.Serial()
	must(t, err)
	return slices.Concat(commands, ledger.PutCommands(blob.Hash(source), source), ledger.PutCommands(blob.Hash(plan), plan),
		[]*pb.Command{ledger.CreateCommand(&pb.Study{Id: id, State: pb.StudyState_STUDY_STATE_RUNNING}, blob.Hash(source), blob.Hash(plan))},
		ledger.CheckpointCommands(&pb.Checkpoint{Id: id}, points))
}

// digests returns, for each study that some commands create, a digest of its
// source, plan, files and progress. It shares no code with the ledger.
func digests(t *testing.T, commands []*pb.Command) map[string]string {
	blobs, content := map[string][]byte{}, map[string][]byte{}
	for _, command := range commands {
		if put := command.GetPutBlob(); put != nil {
			blobs[put.GetSha256()] = append(blobs[put.GetSha256()], put.GetData()...)
		}
		if c := command.GetCreateStudy(); c != nil {
			id, source := c.GetStudy().GetId(), &pb.Source{}
			must(t, proto.Unmarshal(blobs[c.GetSource()], source))
			content[id] = slices.Concat(blobs[c.GetSource()], blobs[c.GetPlan()])
			for _, file := range source.GetFiles() {
				content[id] = append(content[id], blobs[file.GetSha256()]...)
			}
		}
		for _, point := range command.GetCheckpoint().GetPoints() {
			id := command.GetCheckpoint().GetId()
			var err error
			content[id], err = proto.MarshalOptions{Deterministic: true}.MarshalAppend(content[id], point)
			must(t, err)
		}
	}
	sums := map[string]string{}
	for id, data := range content {
		sums[id] = blob.Hash(data)
	}
	return sums
}

// backedUp returns the commands in a store's backup.
func backedUp(t *testing.T, s store.Store) []*pb.Command {
	t.Helper()
	backup, header := bytes.NewReader(contents(t, s)), &pb.SnapshotHeader{}
	must(t, protodelim.UnmarshalFrom(backup, header))
	commands := make([]*pb.Command, header.GetCommands())
	for i := range commands {
		commands[i] = &pb.Command{}
		must(t, protodelim.UnmarshalFrom(backup, commands[i]))
	}
	return commands
}

// promises is what a cluster has told its users. It is safe for concurrent use.
type promises struct {
	mu sync.Mutex
	// acknowledged holds the digest of each study whose every command was committed.
	acknowledged map[string]string
	// listed holds each study that any member has shown. It was committed, so it must stay.
	listed map[string]bool
	// doomed holds each study that was to be deleted: true once that was acknowledged.
	doomed map[string]bool
}

func newPromises() *promises {
	return &promises{acknowledged: map[string]string{}, listed: map[string]bool{}, doomed: map[string]bool{}}
}

func (p *promises) acknowledge(id, digest string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.acknowledged[id], p.listed[id] = digest, true
}

func (p *promises) list(ids []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, id := range ids {
		p.listed[id] = true
	}
}

func (p *promises) doom(id string, acknowledged bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.doomed[id] = p.doomed[id] || acknowledged
}

// owed returns the studies that every leader from now on must have.
func (p *promises) owed() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.listed)), func(id string) bool {
		_, doomed := p.doomed[id]
		return doomed
	})
}

// lost returns those of some studies that are still owed, and are not among the held.
func (p *promises) lost(ids, held []string) []string {
	owed := p.owed()
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(held, id) || !slices.Contains(owed, id) })
}

// broken says which promise a member that has caught up does not keep, given its digests.
func (p *promises) broken(held map[string]string) error {
	if lost := p.lost(p.owed(), slices.Collect(maps.Keys(held))); len(lost) > 0 {
		return fmt.Errorf("has lost %v", lost)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, digest := range held {
		if p.doomed[id] {
			return fmt.Errorf("has %s, which was deleted", id)
		}
		if want, acknowledged := p.acknowledged[id]; acknowledged && digest != want {
			return fmt.Errorf("has %s with the digest %s, and it was %s", id, digest, want)
		}
	}
	return nil
}
