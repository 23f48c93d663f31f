package ledger

import (
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Content is a blob, or as much of it as has arrived.
type Content struct {
	Size uint64
	// Pieces holds the hash of each piece, none of which is empty. It only grows.
	Pieces []string
	// missing is how many of Size bytes have yet to arrive.
	missing uint64
}

// Copy writes the content to w, a piece at a time.
func (c Content) Copy(w io.Writer, pieces Pieces) error {
	for _, hash := range c.Pieces {
		data, err := pieces.Get(hash)
		if err != nil {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

// collectAfter pieces of a long content, 32 MiB, their memory is taken back.
const collectAfter = 128

// Read returns the content, which the caller must not change.
func (c Content) Read(pieces Pieces) ([]byte, error) {
	if len(c.Pieces) == 1 {
		return pieces.Get(c.Pieces[0])
	}
	whole := make([]byte, 0, c.Size-c.missing)
	for i, piece := range c.Pieces {
		data, err := pieces.Get(piece)
		if err != nil {
			return nil, err
		}
		whole = append(whole, data...)
		// Left to itself, the collector would let the spent pieces grow as large as the whole.
		if (i+1)%collectAfter == 0 {
			runtime.GC()
		}
	}
	return whole, nil
}

// Commands passes emit the commands that store the content under a hash: one
// for each piece, and at least one.
func (c Content) Commands(hash string, pieces Pieces, emit func(*pb.Command) error) error {
	if len(c.Pieces) == 0 {
		return emit(putCommand(hash, c.Size, 0, nil))
	}
	offset := uint64(0)
	for _, piece := range c.Pieces {
		data, err := pieces.Get(piece)
		if err != nil {
			return err
		}
		if err := emit(putCommand(hash, c.Size, offset, data)); err != nil {
			return err
		}
		offset += uint64(len(data))
	}
	return nil
}

// PutCommands returns the commands that store data under its hash.
func PutCommands(hash string, data []byte) []*pb.Command {
	var commands []*pb.Command
	for offset, piece := range blob.Pieces(data) {
		commands = append(commands, putCommand(hash, uint64(len(data)), uint64(offset), piece))
	}
	return commands
}

func putCommand(hash string, size, offset uint64, data []byte) *pb.Command {
	return &pb.Command{Format: Format, Command: &pb.Command_PutBlob{PutBlob: &pb.PutBlob{Sha256: hash, Size: size, Offset: offset, Data: data}}}
}

// Content returns the blob with this hash, and whether all of it is stored.
func (l *Ledger) Content(hash string) (Content, bool) {
	c, ok := l.blobs[hash]
	return c, ok && c.missing == 0
}

// Blob reads the whole of the blob with this hash.
func (l *Ledger) Blob(hash string) ([]byte, error) {
	c, ok := l.Content(hash)
	if !ok {
		return nil, fmt.Errorf("content %s is not stored", hash)
	}
	data, err := c.Read(l.pieces)
	if err != nil {
		return nil, storage(err)
	}
	return data, nil
}

// User returns the oldest study that refers to some content, or nil.
func (l *Ledger) User(hash string) *Study { return userOf(l.Studies(), hash) }

func userOf(studies []*Study, hash string) *Study {
	for _, s := range studies {
		if slices.Contains(s.blobs(), hash) {
			return s
		}
	}
	return nil
}

func (l *Ledger) putBlob(put *pb.PutBlob) error {
	c, data := l.blobs[put.GetSha256()], put.GetData()
	arrived := c.Size - c.missing
	if put.GetOffset() != arrived {
		return nil
	}
	if len(data) > 0 {
		if l.foreign && (arrived%blob.PieceSize != 0 || len(data) > blob.PieceSize) {
			return fmt.Errorf("content %s is not in pieces of %d bytes", put.GetSha256(), blob.PieceSize)
		}
		hash, err := l.pieces.Put(data)
		if err != nil {
			return storage(err)
		}
		c.Pieces = append(c.Pieces, hash)
	}
	c.Size, c.missing = put.GetSize(), put.GetSize()-arrived-uint64(len(data))
	l.blobs[put.GetSha256()] = c
	return nil
}

func (l *Ledger) decode(hash string, into proto.Message) error {
	data, err := l.Blob(hash)
	if err != nil {
		return err
	}
	return proto.Unmarshal(data, into)
}

// sweep drops what no study refers to, such as the files of a submission that
// a crash cut short.
func (l *Ledger) sweep() {
	used := map[string]bool{}
	for _, s := range l.studies {
		for _, hash := range s.blobs() {
			used[hash] = true
		}
	}
	maps.DeleteFunc(l.blobs, func(hash string, _ Content) bool { return !used[hash] })
}
