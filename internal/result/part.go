package result

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// partFormat is the version of a Shard. It changes with the record's encoding,
// and with the way that a study is split.
const partFormat = 1

// A Shard makes a result a part: one that can be merged with the other shards'.
type Shard struct {
	Format int    `json:"format"`
	Index  uint32 `json:"index"`
	Count  uint32 `json:"count"`
	// Checksum is Record's SHA-256.
	Checksum string `json:"checksum"`
	// Record is the encoded record, whose exact sums the figures cannot give back.
	Record []byte `json:"record"`
}

// shardOf returns nil for the record of a whole study.
func shardOf(record *pb.Record) (*Shard, error) {
	shard := record.GetSource().GetOverrides().GetShard()
	if shard == nil {
		return nil, nil
	}
	encoded, err := proto.Marshal(record)
	return &Shard{partFormat, shard.GetIndex(), shard.GetCount(), checksum(encoded), encoded}, err
}

func checksum(data []byte) string { return fmt.Sprintf("sha256:%x", sha256.Sum256(data)) }

// ReadPart returns the record in a finished shard's JSON result. An error says
// why the text is no such thing.
func ReadPart(r io.Reader) (*pb.Record, error) {
	members, err := readFrame(json.NewDecoder(r))
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, err
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("it is truncated; copy it again, or run its shard again")
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or is not a result in JSON: %w", err)
	case members["shard"] == nil:
		return nil, errors.New("it is not a shard's result; a part comes from 'croupier run --shard I/N'")
	}
	// A later format may have changed any other member, so these are read first.
	var outer int
	var inner struct{ Format int }
	if err := errors.Join(json.Unmarshal(members["format"], &outer), json.Unmarshal(members["shard"], &inner)); err != nil {
		return nil, damagedPart(errors.New("it has no format number"))
	}
	if outer > Format || inner.Format > partFormat {
		return nil, fmt.Errorf("it has the later format %d; merge it with the version of croupier that wrote it", max(outer, inner.Format))
	}
	record, err := decodeShard(members["shard"])
	if err != nil {
		return nil, damagedPart(err)
	}
	if shard := record.GetSource().GetOverrides().GetShard(); record.GetStudy().GetState() != pb.StudyState_STUDY_STATE_DONE {
		return nil, fmt.Errorf("shard %d/%d is unfinished, as it was interrupted; run it to its end", shard.GetIndex(), shard.GetCount())
	}
	return record, nil
}

func damagedPart(cause error) error {
	return fmt.Errorf("it is damaged: %w; copy it again, or run its shard again", cause)
}

func decodeShard(text []byte) (*pb.Record, error) {
	var s Shard
	if err := json.Unmarshal(text, &s); err != nil {
		return nil, err
	}
	if s.Format != partFormat {
		return nil, fmt.Errorf("there is no format %d", s.Format)
	}
	if checksum(s.Record) != s.Checksum {
		return nil, errors.New("its record does not match its checksum")
	}
	record := &pb.Record{}
	if err := proto.Unmarshal(s.Record, record); err != nil {
		return nil, err
	}
	if shard := record.GetSource().GetOverrides().GetShard(); s.Index >= s.Count || shard.GetIndex() != s.Index || shard.GetCount() != s.Count {
		return nil, fmt.Errorf("its record is not that of shard %d/%d", s.Index, s.Count)
	}
	return record, nil
}

// readFrame reads one object to its end, and returns its members. The points,
// which are most of it, are dropped one at a time.
func readFrame(d *json.Decoder) (map[string]json.RawMessage, error) {
	members := map[string]json.RawMessage{}
	err := readEach(d, '{', func() error {
		key, err := d.Token()
		if err != nil {
			return err
		}
		var value json.RawMessage
		if key == "points" {
			return readEach(d, '[', func() error { return d.Decode(&value) })
		}
		err = d.Decode(&value)
		members[fmt.Sprint(key)] = value
		return err
	})
	if err != nil {
		return nil, err
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more text follows the result")
	}
	return members, nil
}

// readEach calls read for each element of an object or an array.
func readEach(d *json.Decoder, opening json.Delim, read func() error) error {
	token, err := d.Token()
	if err == nil && token != opening {
		return fmt.Errorf("expected %v before byte %d", opening, d.InputOffset())
	}
	for err == nil && d.More() {
		err = read()
	}
	if err == nil {
		_, err = d.Token()
	}
	return err
}
