package worker

import (
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// shelfLife is how long a study is kept after its last lease began.
const shelfLife = time.Minute

// A shelf fetches and loads each study once, for all the threads.
type shelf struct {
	load func(*pb.Source, func(sha256 string) ([]byte, error)) (*study.Study, error)

	mu sync.Mutex
	// entries is keyed by the hash of the study's source.
	entries map[string]*shelved
}

type shelved struct {
	study func() (*study.Study, error)
	used  time.Time
}

func (s *shelf) get(ctx context.Context, service pb.WorkerServiceClient, source string) (*study.Study, error) {
	s.mu.Lock()
	entry := s.entries[source]
	if entry == nil {
		entry = &shelved{study: sync.OnceValues(func() (*study.Study, error) { return s.fetchStudy(ctx, service, source) })}
		s.entries[source] = entry
	}
	entry.used = time.Now()
	s.mu.Unlock()

	loaded, err := entry.study()
	if err != nil {
		s.mu.Lock()
		delete(s.entries, source)
		s.mu.Unlock()
	}
	return loaded, err
}

// dust drops the studies that have not been wanted for a while.
func (s *shelf) dust() {
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.entries, func(_ string, entry *shelved) bool { return time.Since(entry.used) > shelfLife })
}

// fetchStudy fetches every file at once, since the study outlives the connection.
func (s *shelf) fetchStudy(ctx context.Context, service pb.WorkerServiceClient, hash string) (*study.Study, error) {
	data, err := fetch(ctx, service, hash)
	if err != nil {
		return nil, err
	}
	source := &pb.Source{}
	if err := proto.Unmarshal(data, source); err != nil {
		return nil, err
	}
	contents := map[string][]byte{}
	for _, file := range source.GetFiles() {
		if contents[file.GetSha256()], err = fetch(ctx, service, file.GetSha256()); err != nil {
			return nil, fmt.Errorf("fetching %q: %w", file.GetPath(), err)
		}
	}
	return s.load(source, func(hash string) ([]byte, error) { return contents[hash], nil })
}

func fetch(ctx context.Context, service pb.WorkerServiceClient, hash string) ([]byte, error) {
	stream, err := service.Fetch(ctx, &pb.FetchRequest{Sha256: hash})
	if err != nil {
		return nil, err
	}
	data, err := blob.Join(stream.Recv)
	if err == nil && blob.Hash(data) != hash {
		err = fmt.Errorf("content %s arrived damaged", hash)
	}
	return data, err
}
