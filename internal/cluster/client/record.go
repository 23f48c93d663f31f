package client

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Record returns a study with all that is pooled for it.
func (c *Client) Record(ctx context.Context, id string) (*pb.Record, error) {
	parts, err := c.RecordParts(ctx, id)
	if err != nil {
		return nil, err
	}
	return parts.Decode()
}

// RecordParts are an encoded record, cut between its fields.
type RecordParts [][]byte

// RecordParts is Record for a caller that has memory to free before it decodes.
func (c *Client) RecordParts(ctx context.Context, id string) (parts RecordParts, err error) {
	err = c.retry(ctx, func(conn *grpc.ClientConn) error {
		parts = nil
		stream, err := pb.NewStudyServiceClient(conn).GetRecord(ctx, &pb.GetRecordRequest{Id: id})
		var data []byte
		for err == nil {
			var piece *pb.GetRecordResponse
			piece, err = stream.Recv()
			if data == nil {
				data = piece.GetData()
			} else {
				data = append(data, piece.GetData()...)
			}
			if piece.GetBoundary() {
				parts, data = append(parts, data), nil
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return parts, err
}

// Decode lets go of each part as it reads it, so it can be called only once.
func (p RecordParts) Decode() (*pb.Record, error) {
	record := &pb.Record{}
	for i := range p {
		if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal(p[i], record); err != nil {
			return nil, err
		}
		p[i] = nil
	}
	return record, nil
}
