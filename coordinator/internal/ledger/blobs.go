package ledger

import (
	"fmt"
	"maps"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostReserved bounds the room made for a blob on the word of its first piece.
const mostReserved = 256 << 20

// content is a blob, or as much of it as has arrived. Its data only grows.
type content struct {
	size uint64
	data []byte
}

// Blob returns the content with this hash, if all of it is stored.
func (l *Ledger) Blob(hash string) ([]byte, bool) {
	c, ok := l.blobs[hash]
	return c.data, ok && uint64(len(c.data)) == c.size
}

// PutCommands returns the commands that store data under its hash.
func PutCommands(hash string, data []byte) []*pb.Command {
	return content{size: uint64(len(data)), data: data}.commands(hash)
}

func (c content) commands(hash string) []*pb.Command {
	var commands []*pb.Command
	for offset, piece := range blob.Pieces(c.data) {
		put := &pb.PutBlob{Sha256: hash, Size: c.size, Offset: uint64(offset), Data: piece}
		commands = append(commands, &pb.Command{Format: Format, Command: &pb.Command_PutBlob{PutBlob: put}})
	}
	return commands
}

func (l *Ledger) putBlob(put *pb.PutBlob) {
	c := l.blobs[put.GetSha256()]
	if put.GetOffset() == uint64(len(c.data)) {
		if c.data == nil {
			c.data = make([]byte, 0, min(put.GetSize(), mostReserved))
		}
		l.blobs[put.GetSha256()] = content{size: put.GetSize(), data: append(c.data, put.GetData()...)}
	}
}

func (l *Ledger) decode(hash string, into proto.Message) error {
	data, ok := l.Blob(hash)
	if !ok {
		return fmt.Errorf("content %s is not stored", hash)
	}
	return proto.Unmarshal(data, into)
}

// sweep drops what no study refers to, such as the files of a submission that
// a crash cut short.
func (l *Ledger) sweep() {
	used := map[string]bool{}
	for _, s := range l.studies {
		used[s.SourceHash], used[s.PlanHash] = true, true
		for _, file := range s.Source.GetFiles() {
			used[file.GetSha256()] = true
		}
	}
	maps.DeleteFunc(l.blobs, func(hash string, _ content) bool { return !used[hash] })
}
