package result

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// sumsFormat is the version of Sums.
const sumsFormat = 1

// Sums are what a later study needs to start from a result.
type Sums struct {
	Format int `json:"format"`
	// Checksum is Record's SHA-256.
	Checksum string `json:"checksum"`
	// Record is the encoded record, less what only reports need. Build leaves it empty for
	// a study of more than IndentedPoints, and WriteJSON then encodes it as it writes.
	Record []byte `json:"record"`
	// whole is the record itself, where Record was left empty.
	whole *pb.Record
}

// MarshalJSON writes Record in full, even where Build left it empty.
func (s *Sums) MarshalJSON() ([]byte, error) {
	record := bytes.NewBuffer([]byte{})
	if err := s.writeRecord(record); err != nil {
		return nil, err
	}
	type plain Sums
	return json.Marshal(plain{Format: s.Format, Checksum: s.Checksum, Record: record.Bytes()})
}

// writeRecord writes the bytes of Record.
func (s *Sums) writeRecord(w io.Writer) error {
	if s.whole != nil {
		return encodeSums(w, s.whole)
	}
	_, err := w.Write(s.Record)
	return err
}

func reused(record *pb.Record) (total uint64) {
	for _, p := range record.GetPoints() {
		total += p.GetReused()
	}
	return total
}

// sumsOf returns nil for a shard, whose record is in its result already, and for
// a record that cannot be encoded, whose figures are still worth having.
func sumsOf(record *pb.Record) *Sums {
	if record.GetSource().GetOverrides().GetShard() != nil {
		return nil
	}
	if len(record.GetPoints()) > IndentedPoints {
		hash := sha256.New()
		if encodeSums(hash, record) != nil {
			return nil
		}
		return &Sums{Format: sumsFormat, Checksum: fmt.Sprintf("sha256:%x", hash.Sum(nil)), whole: record}
	}
	var encoded bytes.Buffer
	if encodeSums(&encoded, record) != nil {
		return nil
	}
	return &Sums{Format: sumsFormat, Checksum: checksum(encoded.Bytes()), Record: encoded.Bytes()}
}

// encodeSums writes a point at a time. Encoded messages that follow each other read as one.
func encodeSums(w io.Writer, record *pb.Record) error {
	var data []byte
	write := func(part *pb.Record) (err error) {
		data, err = proto.MarshalOptions{Deterministic: true}.MarshalAppend(data[:0], part)
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
	if err := write(outlineOf(record)); err != nil {
		return err
	}
	part := &pb.Record{}
	for part.Points = range slices.Chunk(record.GetPoints(), 1) {
		if err := write(part); err != nil {
			return err
		}
	}
	return nil
}

// outlineOf gives what a later study needs of a record's source and plan.
func outlineOf(record *pb.Record) *pb.Record {
	source, plan := record.GetSource(), record.GetPlan()
	brief := &pb.Plan{
		Seed: plan.GetSeed(), Kind: plan.GetKind(), Params: plan.GetParams(), Swept: plan.GetSwept(), Layouts: plan.GetLayouts(),
		Best: plan.GetBest(), Independent: plan.GetIndependent(), Generator: plan.GetGenerator(), Unbound: plan.GetUnbound(),
		SkipFailures: plan.GetSkipFailures(), Fingerprint: plan.GetFingerprint(), Sampling: plan.GetSampling(), DataUncertainty: plan.GetDataUncertainty(),
	}
	for _, p := range plan.GetPoints() {
		if needed := (&pb.PlannedPoint{Params: p.GetParams(), Layout: p.GetLayout(), Search: p.GetSearch()}); proto.Size(needed) < proto.Size(p) {
			p = needed
		}
		brief.Points = append(brief.Points, p)
	}
	// A point that stopped short may not have reached all the work that it was given.
	if slices.ContainsFunc(record.GetPoints(), func(p *pb.Progress) bool {
		return p.GetState() == pb.PointState_POINT_STATE_RUNNING || p.GetState() == pb.PointState_POINT_STATE_FAILED
	}) {
		brief.Earlier = plan.GetEarlier()
	}
	overrides := &pb.Overrides{Set: sourceOf(source).Set}
	return &pb.Record{
		Source: &pb.Source{Text: source.GetText(), Files: source.GetFiles(), Overrides: overrides, Learnt: source.GetLearnt()},
		Plan:   brief,
	}
}

// ReadSums returns the record in a JSON result, finished or not, whole or a
// shard's. An error says why the text has none.
func ReadSums(r io.Reader) (*pb.Record, error) {
	members, err := readFrame(json.NewDecoder(r))
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("it is empty or truncated; copy it again")
	case err != nil || members["digest"] == nil:
		return nil, fmt.Errorf("it is not a result in JSON: %w; %s", cmp.Or(err, errors.New("it has no digest")), readAdvice)
	case members["shard"] != nil:
		record, err := decodeShard(members["shard"])
		if err != nil {
			return nil, damagedPart(err)
		}
		return record, nil
	}
	var run struct{ Sums *Sums }
	if text := members["run"]; text != nil {
		err = json.Unmarshal(text, &run)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("it is damaged: %w; copy it again", err)
	case run.Sums == nil:
		return nil, errors.New("it holds rounded figures and no exact sums, as the first release's results do; " +
			"start from that run's --state folder or its id on a cluster, merge its shards again, or run the study afresh")
	case run.Sums.Format > sumsFormat:
		return nil, fmt.Errorf("its sums have the later format %d; use the version of croupier that wrote it", run.Sums.Format)
	}
	record := &pb.Record{}
	if checksum(run.Sums.Record) != run.Sums.Checksum || proto.Unmarshal(run.Sums.Record, record) != nil {
		return nil, errors.New("it is damaged: its sums do not match their checksum; copy it again")
	}
	return record, nil
}
