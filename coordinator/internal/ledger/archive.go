package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// archive moves a study that has just ended out of memory. Every member makes
// the same pieces, so one can repair another's.
func (l *Ledger) archive(s *Study) error {
	if l.brief {
		return nil
	}
	if l.foreign {
		if err := s.verify(); err != nil {
			return fmt.Errorf("study %s: %w", s.Head.GetId(), err)
		}
	}
	archived := &pb.EndedStudy{Status: &pb.Status{Study: s.Head}, Source: s.SourceHash, Plan: s.PlanHash, Files: s.files}
	// A snapshot's checksum comes last, so until then its plans may make no sense.
	if s.verifyOutline() == nil {
		archived.Status = s.Status()
	}
	if err := s.movePoints(archived); err != nil {
		// The study is served as it was until the member has stopped.
		return storage(errors.Join(err, s.eachStored(archived, func(points []*pb.Progress) error {
			for _, p := range points {
				s.Points[p.GetPoint()] = p
			}
			return nil
		})))
	}
	l.enterEnded(archived)
	return nil
}

// movePoints lets go of each piece's points once it is stored, since the pieces may be in memory too.
func (s *Study) movePoints(archived *pb.EndedStudy) error {
	var data []byte
	for points := range partition(s.begun()) {
		var err error
		data, err = proto.MarshalOptions{Deterministic: true}.MarshalAppend(data[:0], &pb.Record{Points: points})
		if err != nil {
			return err
		}
		hash, err := s.pieces.Put(data)
		if err != nil {
			return err
		}
		archived.Pieces = append(archived.Pieces, hash)
		archived.Bytes += uint64(len(data))
		for _, p := range points {
			s.Points[p.GetPoint()] = nil
		}
		clear(points)
	}
	return nil
}

func (l *Ledger) enterEnded(archived *pb.EndedStudy) {
	s := l.newStudy(archived.GetStatus().GetStudy(), archived.GetSource(), archived.GetPlan())
	s.Ended, s.files, s.archived = int(archived.GetStatus().GetPointsEnded()), archived.GetFiles(), archived
	l.studies[s.Head.GetId()] = s
}

// eachPart passes take the points that have begun, in order, about a piece at a time.
func (s *Study) eachPart(take func([]*pb.Progress) error) error {
	for points := range partition(s.begun()) {
		if err := take(points); err != nil {
			return err
		}
	}
	return s.eachStored(s.archived, take)
}

// eachStored passes take the points of each piece.
func (s *Study) eachStored(archived *pb.EndedStudy, take func([]*pb.Progress) error) error {
	for _, hash := range archived.GetPieces() {
		var part pb.Record
		if err := s.decode(Content{Pieces: []string{hash}}, &part); err != nil {
			return err
		}
		if err := take(part.GetPoints()); err != nil {
			return err
		}
	}
	return nil
}

// read names the study in an error.
func (s *Study) read(c Content) ([]byte, error) {
	data, err := c.Read(s.pieces)
	if err != nil {
		return nil, fmt.Errorf("study %s: %w", s.Head.GetId(), err)
	}
	return data, nil
}

func (s *Study) decode(c Content, into proto.Message) error {
	data, err := s.read(c)
	if err != nil {
		return err
	}
	return proto.Unmarshal(data, into)
}

// Record returns the study with all its points. One that has ended is read from
// its pieces.
func (s *Study) Record() (*pb.Record, error) {
	record := &pb.Record{Study: s.Head, Source: s.Source, Plan: s.Plan}
	if s.archived != nil {
		record.Source, record.Plan = &pb.Source{}, &pb.Plan{}
		if err := cmp.Or(s.decode(s.source, record.Source), s.decode(s.plan, record.Plan)); err != nil {
			return nil, err
		}
	}
	return record, s.eachPoint(func(points []*pb.Progress) error {
		record.Points = append(record.Points, points...)
		return nil
	})
}

// eachPoint is eachPart with the points that have not begun filled in.
func (s *Study) eachPoint(take func([]*pb.Progress) error) error {
	var filled []*pb.Progress
	next := uint32(0)
	fill := func(end uint32) {
		for ; next < end; next++ {
			filled = append(filled, &pb.Progress{Point: next, State: pb.PointState_POINT_STATE_RUNNING})
		}
	}
	err := s.eachPart(func(points []*pb.Progress) error {
		for _, p := range points {
			fill(p.GetPoint())
			filled = append(filled, p)
			next++
		}
		part := filled
		filled = nil
		return take(part)
	})
	if err != nil {
		return err
	}
	fill(max(uint32(len(s.Points)), s.archived.GetStatus().GetPoints()))
	return take(filled)
}

// The numbers of a Record's fields.
const sourceField, planField protowire.Number = 2, 3

// Encode passes send the study's encoded Record in parts, each of which ends
// between two fields. What is stored in that form is not decoded.
func (s *Study) Encode(send func(part []byte) error) error {
	outline, err := proto.Marshal(&pb.Record{Study: s.Head})
	source, sourceErr := s.read(s.source)
	plan, planErr := s.read(s.plan)
	if err := cmp.Or(err, sourceErr, planErr); err != nil {
		return err
	}
	outline = slices.Grow(outline, len(source)+len(plan)+2*protowire.SizeVarint(1<<63))
	outline = protowire.AppendBytes(protowire.AppendTag(outline, sourceField, protowire.BytesType), source)
	outline = protowire.AppendBytes(protowire.AppendTag(outline, planField, protowire.BytesType), plan)
	if err := send(outline); err != nil {
		return err
	}
	if s.archived == nil || s.Ended < int(s.archived.GetStatus().GetPoints()) {
		return s.eachPoint(func(points []*pb.Progress) error {
			part, err := proto.Marshal(&pb.Record{Points: points})
			if err != nil {
				return err
			}
			return send(part)
		})
	}
	for _, hash := range s.archived.GetPieces() {
		part, err := s.read(Content{Pieces: []string{hash}})
		if err != nil {
			return err
		}
		if err := send(part); err != nil {
			return err
		}
	}
	return nil
}
