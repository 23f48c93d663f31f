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

// keepStudy is how long a study is kept after its last lease began.
const keepStudy = time.Minute

// A studyCache fetches and loads each study once, for all the threads.
type studyCache struct {
	load func(*pb.Source, func(sha256 string) ([]byte, error)) (*study.Study, error)

	mu sync.Mutex
	// entries is keyed by the hash of the study's source.
	entries map[string]*cachedStudy
}

type cachedStudy struct {
	study func() (*study.Study, error)
	used  time.Time
}

func (c *studyCache) get(ctx context.Context, service pb.WorkerServiceClient, source string) (*study.Study, error) {
	c.mu.Lock()
	entry := c.entries[source]
	if entry == nil {
		entry = &cachedStudy{study: sync.OnceValues(func() (*study.Study, error) { return c.fetchStudy(ctx, service, source) })}
		c.entries[source] = entry
	}
	entry.used = time.Now()
	c.mu.Unlock()

	loaded, err := entry.study()
	if err != nil {
		c.mu.Lock()
		delete(c.entries, source)
		c.mu.Unlock()
	}
	return loaded, err
}

// evictUnused drops the studies that have not been wanted for a while.
func (c *studyCache) evictUnused() {
	c.mu.Lock()
	defer c.mu.Unlock()
	maps.DeleteFunc(c.entries, func(_ string, entry *cachedStudy) bool { return time.Since(entry.used) > keepStudy })
}

// fetchStudy fetches every file at once, since the study outlives the connection.
func (c *studyCache) fetchStudy(ctx context.Context, service pb.WorkerServiceClient, hash string) (*study.Study, error) {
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
	return c.load(source, func(hash string) ([]byte, error) { return contents[hash], nil })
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
