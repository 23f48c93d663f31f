package coordinator

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"maps"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// fileCharge is what each file counts against the data limit beyond its
// content, so that empty files are bounded too.
const fileCharge = 128

// An upload puts a submission's files in pieces as they arrive.
type upload struct {
	pieces ledger.Pieces
	files  map[string]*arrivingFile
	// newest is the file that began last.
	newest *arrivingFile
	// size is what counts against the data limit.
	size int64
}

type arrivingFile struct {
	*ledger.Spool
	executable bool
}

func receiveSubmission(stream pb.StudyService_SubmitServer, pieces ledger.Pieces, maxBytes int64) (*submission, error) {
	var sub *submission
	var earlier []byte
	u := upload{pieces: pieces, files: map[string]*arrivingFile{}}
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if sub == nil {
			sub = newSubmission(request)
		}
		earlier = append(earlier, request.GetEarlier()...)
		if int64(len(earlier)) > maxBytes+blob.PieceSize {
			return nil, status.Errorf(codes.InvalidArgument, "%s: the earlier work passes this coordinator's limit of %d bytes; raise it with the coordinator's --max-data-bytes", sub.source.GetFileName(), maxBytes)
		}
		for _, part := range request.GetFiles() {
			if err := u.add(part); err != nil {
				return nil, errSpooling(err)
			}
			if u.size > maxBytes+blob.PieceSize {
				return nil, status.Errorf(codes.InvalidArgument, "%s: its files pass this coordinator's limit of %d bytes; raise it with the coordinator's --max-data-bytes", sub.source.GetFileName(), maxBytes)
			}
		}
	}
	if sub == nil {
		return nil, status.Error(codes.InvalidArgument, "no study was sent; give its text in the first message")
	}
	if part := sub.source.GetOverrides().GetShard(); part != nil && part.GetIndex() >= part.GetCount() {
		return nil, status.Errorf(codes.InvalidArgument, "there is no shard %d of %d; they count from 0", part.GetIndex(), part.GetCount())
	}
	for _, path := range slices.Sorted(maps.Keys(u.files)) {
		hash, content, err := u.files[path].Flush()
		if err != nil {
			return nil, errSpooling(err)
		}
		sub.files[hash] = content
		sub.source.Files = append(sub.source.Files, &pb.FileRef{Path: path, Sha256: hash, Executable: u.files[path].executable})
	}
	return sub, sub.readEarlier(earlier)
}

func newSubmission(first *pb.SubmitRequest) *submission {
	return &submission{
		requestID: cmp.Or(first.GetRequestId(), rand.Text()), keepSamples: first.GetKeepSamples(), priority: first.GetPriority(),
		source: &pb.Source{FileName: cmp.Or(first.GetFileName(), "study.yaml"), Text: first.GetText(), Overrides: first.GetOverrides()},
		files:  map[string]ledger.Content{}, contents: map[string][]byte{},
	}
}

func (u *upload) add(part *pb.FilePart) error {
	file := u.files[part.GetPath()]
	if file == nil {
		// Files mostly come one after another, so the one before needs no more memory.
		if u.newest != nil {
			if _, _, err := u.newest.Flush(); err != nil {
				return err
			}
		}
		file = &arrivingFile{ledger.NewSpool(u.pieces), part.GetExecutable()}
		u.files[part.GetPath()], u.newest = file, file
		u.size += int64(len(part.GetPath())) + fileCharge
	}
	u.size += int64(len(part.GetData()))
	_, err := file.Write(part.GetData())
	return err
}

// errSpooling reports a failure to keep what a client has sent. Sending it
// again, to this member or the next leader, may work.
func errSpooling(err error) error {
	if _, ok := status.FromError(err); ok {
		return err
	}
	return status.Errorf(codes.Unavailable, "the coordinator could not keep what was sent: %v", err)
}
