package ledger

import (
	"errors"
	"fmt"
	"io"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Restore rebuilds a ledger from a snapshot of either format, holding no more of
// it in memory than the running studies. Format 1 puts pieces, even if it then
// turns out to be damaged. Format 2 reads only running studies' sources and plans.
func Restore(r io.Reader, pieces Pieces) (*Ledger, error) {
	l, d := New(pieces), newDecoder(r)
	if err := d.finish(l.load(d)); err != nil {
		return nil, err
	}
	return l, nil
}

// ReadBackup is Restore for a backup, which comes from outside: it takes only
// format 1, and verifies every study and file.
func ReadBackup(r io.Reader, pieces Pieces) (*Ledger, error) {
	l, d := New(pieces), newDecoder(r)
	l.foreign = true
	if err := d.finish(l.load(d)); err != nil {
		return nil, err
	}
	if err := l.verify(); err != nil {
		return nil, err
	}
	return l, nil
}

// PiecesOf returns the hashes of the pieces that an encoded snapshot refers to,
// which is none in format 1. It decodes only the header, but may read beyond it.
func PiecesOf(r io.Reader) ([]string, error) {
	header, err := readHeader(newDecoder(r))
	return header.GetPieces(), err
}

func readHeader(d *decoder) (*pb.SnapshotHeader, error) {
	header := &pb.SnapshotHeader{}
	err := d.read(header)
	if err == nil {
		err = checkFormat(header.GetFormat(), compactFormat)
	}
	if err == nil && (header.GetFormat() == compactFormat || len(header.GetPieces()) > 0) {
		err = d.readSum()
	}
	if err != nil {
		return nil, err
	}
	return header, nil
}

func (l *Ledger) load(d *decoder) error {
	header, err := readHeader(d)
	if err != nil {
		return err
	}
	next := l.loadCommand
	if header.GetFormat() == compactFormat {
		if l.foreign {
			return errors.New("it is a snapshot from a data folder, which holds no files or results; use a file from 'croupier backup'")
		}
		next = l.loadEntry
	}
	for i := range header.GetCommands() {
		if err := next(d); err != nil {
			return fmt.Errorf("entry %d of %d: %w", i+1, header.GetCommands(), err)
		}
	}
	return nil
}

func (l *Ledger) loadCommand(d *decoder) error {
	command := &pb.Command{}
	if err := d.read(command); err != nil {
		return err
	}
	return l.Apply(command)
}

func (l *Ledger) loadEntry(d *decoder) error {
	entry := &pb.SnapshotEntry{}
	if err := d.read(entry); err != nil {
		return err
	}
	switch e := entry.GetEntry().(type) {
	case *pb.SnapshotEntry_Blob:
		l.blobs[e.Blob.GetSha256()] = Content{Size: e.Blob.GetSize(), Pieces: e.Blob.GetPieces(), missing: e.Blob.GetSize() - e.Blob.GetArrived()}
	case *pb.SnapshotEntry_Ended:
		l.enterEnded(e.Ended)
	default:
		return l.Apply(entry.GetCommand())
	}
	return nil
}
