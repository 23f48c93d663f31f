package ledger_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func encode(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var encoded bytes.Buffer
	must(t, write(&encoded))
	return encoded.Bytes()
}

// record reads a study both ways, which must agree.
func record(t *testing.T, l *ledger.Ledger, id string) *pb.Record {
	t.Helper()
	whole, err := l.Study(id).Record()
	must(t, err)
	merged := &pb.Record{}
	must(t, l.Study(id).Encode(func(part []byte) error { return proto.UnmarshalOptions{Merge: true}.Unmarshal(part, merged) }))
	if !proto.Equal(whole, merged) {
		t.Fatalf("study %s is encoded otherwise than it is read", id)
	}
	return whole
}

// watched counts reads, and can fail.
type watched struct {
	ledger.Pieces
	gets int
	err  error
}

func (w *watched) Get(hash string) ([]byte, error) {
	w.gets++
	data, err := w.Pieces.Get(hash)
	return data, errors.Join(err, w.err)
}

func (w *watched) Put(data []byte) (string, error) {
	hash, err := w.Pieces.Put(data)
	return hash, errors.Join(err, w.err)
}

// mixed returns a ledger with a study in each state and half a file, and the
// progress that each study was given.
func mixed(t *testing.T, bulk ledger.Pieces, points int) (*ledger.Ledger, map[string][]*pb.Progress) {
	m := toy.New(slices.Repeat([]*pb.Goal{toy.Fixed(100)}, points)...)
	all, err := m.Serial()
	must(t, err)
	l := ledger.New(bulk)
	given := map[string][]*pb.Progress{"done": all, "running": all[1:], "cancelled": all[1 : points-1], "refused": nil}
	for id, progress := range given {
		must(t, m.Enter(l, id))
		for _, command := range ledger.CheckpointCommands(&pb.Checkpoint{Id: id, TimeMs: 5, Workers: 2}, progress) {
			must(t, l.Apply(command))
		}
	}
	must(t, l.Apply(ledger.CancelCommandBy("alice", "cancelled", 7, "")))
	must(t, l.Apply(ledger.CancelCommand("refused", 7, "no good")))
	half := ledger.PutCommands("half", []byte("half"))[0]
	half.GetPutBlob().Size *= 2
	must(t, l.Apply(half))
	return l, given
}

func TestEndedStudiesLeaveMemoryAndSurviveBothFormats(t *testing.T) {
	const points = 700
	bulk := &watched{Pieces: pieces.InMemory()}
	l, given := mixed(t, bulk, points)
	if s := l.Study("done"); s.Points != nil || s.Plan != nil || s.Source != nil || len(s.Pieces()) < 4 {
		t.Fatalf("an ended study is still in memory, or in only %d pieces", len(s.Pieces()))
	}
	bulk.gets = 0
	compact, status := encode(t, l.Snapshot().Write), l.Study("cancelled").Status()
	if bulk.gets != 0 || status.GetReplications() != 100*(points-2) || status.GetReplicationsExpected() != 100*points {
		t.Errorf("a snapshot and a status read %d pieces, and gave %v", bulk.gets, status)
	}
	restarted, err := ledger.Restore(bytes.NewReader(compact), bulk)
	must(t, err)
	if bulk.gets != 2 {
		t.Errorf("a restart read %d pieces, want the running study's source and plan", bulk.gets)
	}
	backup := encode(t, l.Snapshot().WriteBackup)
	migrated, err := ledger.Restore(iotest.HalfReader(bytes.NewReader(backup)), pieces.InMemory())
	must(t, err)
	for _, other := range []*ledger.Ledger{restarted, migrated} {
		if !bytes.Equal(encode(t, other.Snapshot().Write), compact) || !bytes.Equal(encode(t, other.Snapshot().WriteBackup), backup) {
			t.Error("a restored ledger is encoded otherwise")
		}
		for id, progress := range given {
			got := record(t, other, id).GetPoints()
			begun := slices.DeleteFunc(slices.Clone(got), func(p *pb.Progress) bool { return p.GetReplications() == 0 })
			if len(got) != points || got[points-1].GetPoint() != points-1 || !proto.Equal(&pb.Record{Points: begun}, &pb.Record{Points: progress}) {
				t.Errorf("study %s has other progress than it was given", id)
			}
		}
	}
	listed, err := ledger.PiecesOf(bytes.NewReader(compact))
	must(t, err)
	all, err := bulk.Pieces.(*pieces.Store).List()
	must(t, err)
	slices.Sort(all)
	if !slices.Equal(listed, all) || !slices.Equal(l.Pieces(), all) {
		t.Errorf("%d pieces are stored, the ledger lists %d and its snapshot %d", len(all), len(l.Pieces()), len(listed))
	}
	if listed, err := ledger.PiecesOf(bytes.NewReader(backup)); err != nil || listed != nil {
		t.Errorf("a backup refers to %v, %v", listed, err)
	}
	if _, err := ledger.ReadBackup(bytes.NewReader(compact), bulk); err == nil || !strings.Contains(err.Error(), "croupier backup") {
		t.Errorf("a compact snapshot as a backup: %v", err)
	}
}

func TestDamagedSnapshotsAreRefused(t *testing.T) {
	bulk := pieces.InMemory()
	l, _ := mixed(t, bulk, 3)
	random := rand.New(rand.NewPCG(1, 2))
	for _, encoded := range [][]byte{encode(t, l.Snapshot().Write), encode(t, l.Snapshot().WriteBackup)} {
		for n := 0; n < len(encoded); n += 1 + random.IntN(1+n/100) {
			flipped := bytes.Clone(encoded)
			flipped[n] ^= 1 << random.IntN(8)
			for _, damaged := range [][]byte{encoded[:n], flipped, append(bytes.Clone(encoded), 0)} {
				if _, err := ledger.Restore(bytes.NewReader(damaged), bulk); err == nil || !strings.Contains(err.Error(), "checksum") {
					t.Fatalf("damage at %d of %d bytes gave %v", n, len(encoded), err)
				}
			}
		}
	}
}

func TestFailedStorageIsMarked(t *testing.T) {
	bulk := &watched{Pieces: pieces.InMemory()}
	l, _ := mixed(t, bulk, 3)
	bulk.err = errors.New("no room")
	running := l.Study("running")
	for _, command := range []*pb.Command{
		ledger.PutCommands("x", []byte("x"))[0],
		ledger.CreateCommand(&pb.Study{Id: "new"}, running.SourceHash, running.PlanHash),
		ledger.CancelCommand("running", 9, ""),
	} {
		if err := l.Apply(command); !errors.Is(err, ledger.ErrStorage) {
			t.Errorf("%v: got %v", command, err)
		}
	}
}

func TestASpoolCutsAsTheLedgerDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, size := range []int{0, 1, blob.PieceSize, 2*blob.PieceSize + 17} {
		data := make([]byte, size)
		_, err := rand.NewChaCha8([32]byte{}).Read(data)
		must(t, err)
		spool, l := ledger.NewSpool(pieces.InMemory()), ledger.New(pieces.InMemory())
		for part := range slices.Chunk(data, 100_003) {
			_, err := spool.Write(part)
			must(t, err)
			if random.IntN(2) == 0 {
				_, _, err = spool.Flush()
				must(t, err)
			}
		}
		hash, got, err := spool.Flush()
		must(t, err)
		for _, command := range ledger.PutCommands(blob.Hash(data), data) {
			must(t, l.Apply(command))
		}
		if want, stored := l.Content(hash); !stored || got.Size != want.Size || !slices.Equal(got.Pieces, want.Pieces) {
			t.Errorf("%d bytes: got %v, want %v", size, got, want)
		}
	}
}
