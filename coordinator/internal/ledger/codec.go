package ledger

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
)

// longestMessage bounds what a damaged length can make a decoder hold. The
// longest true message is a checkpoint of one point, which is a few of a
// worker's reports at most.
const longestMessage = 256 << 20

var errChecksum = errors.New("its checksum is wrong, so it is cut short, damaged, or not Croupier's; use another copy")

// An encoder writes messages, each behind its length, and checksums.
type encoder struct {
	out     *bufio.Writer
	sum     hash.Hash
	scratch []byte
}

func newEncoder(w io.Writer) *encoder {
	return &encoder{out: bufio.NewWriterSize(w, blob.PieceSize), sum: sha256.New()}
}

func (e *encoder) write(message proto.Message) error {
	length := protowire.AppendVarint(e.scratch[:0], uint64(proto.Size(message)))
	data, err := proto.MarshalOptions{Deterministic: true}.MarshalAppend(length, message)
	if err != nil {
		return err
	}
	e.scratch = data
	return e.writeBytes(data)
}

func (e *encoder) writeBytes(data []byte) error {
	e.sum.Write(data)
	_, err := e.out.Write(data)
	return err
}

// writeSum writes the checksum of all that came before.
func (e *encoder) writeSum() error { return e.writeBytes(e.sum.Sum(nil)) }

func (e *encoder) finish() error {
	if err := e.writeSum(); err != nil {
		return err
	}
	return e.out.Flush()
}

// A decoder reads what an encoder wrote. As a reader it gives all but the final
// checksum, and sums what it gives.
type decoder struct {
	in      *bufio.Reader
	sum     hash.Hash
	scratch bytes.Buffer
	// err is why the stream gives no more: io.EOF at its end. last is then what is left.
	err  error
	last []byte
}

func newDecoder(r io.Reader) *decoder {
	return &decoder{in: bufio.NewReaderSize(r, 64<<10), sum: sha256.New()}
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.err != nil {
		return 0, d.err
	}
	d.last, d.err = d.in.Peek(sha256.Size + 1)
	if d.err != nil {
		return 0, d.err
	}
	n, err := d.in.Read(p[:min(len(p), d.in.Buffered()-sha256.Size)])
	d.sum.Write(p[:n])
	return n, err
}

func (d *decoder) ReadByte() (byte, error) {
	var b [1]byte
	_, err := d.Read(b[:])
	return b[0], err
}

func (d *decoder) read(message proto.Message) error {
	length, err := binary.ReadUvarint(d)
	if err != nil {
		return err
	}
	if length > longestMessage {
		return fmt.Errorf("it claims a message of %d bytes", length)
	}
	// The buffer grows with what arrives, not on the word of the length.
	d.scratch.Reset()
	if _, err := io.CopyN(&d.scratch, d, int64(length)); err != nil {
		return err
	}
	return proto.Unmarshal(d.scratch.Bytes(), message)
}

// readSum checks a checksum that is not the final one.
func (d *decoder) readSum() error {
	want, got := d.sum.Sum(nil), make([]byte, sha256.Size)
	if _, err := io.ReadFull(d, got); err != nil {
		return err
	}
	if !bytes.Equal(got, want) {
		return errChecksum
	}
	return nil
}

// finish checks the final checksum. Damage can look like any other fault, so
// the fault that stopped the reading, if any, stands only if the checksum is right.
func (d *decoder) finish(fault error) error {
	if _, err := io.Copy(io.Discard, d); err != nil {
		return err
	}
	if !bytes.Equal(d.last, d.sum.Sum(nil)) {
		return errChecksum
	}
	return fault
}
