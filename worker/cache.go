package worker

import (
	"context"
	"fmt"
	"maps"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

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

func (c *studyCache) get(ctx context.Context, from *downloader, source string) (*study.Study, error) {
	c.mu.Lock()
	entry := c.entries[source]
	if entry == nil {
		entry = &cachedStudy{study: sync.OnceValues(func() (*study.Study, error) { return c.fetchStudy(ctx, from, source) })}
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
func (c *studyCache) fetchStudy(ctx context.Context, from *downloader, hash string) (*study.Study, error) {
	data, err := from.fetch(ctx, hash)
	if err != nil {
		return nil, err
	}
	source := &pb.Source{}
	if err := proto.Unmarshal(data, source); err != nil {
		return nil, err
	}
	contents := map[string][]byte{}
	for _, file := range source.GetFiles() {
		if contents[file.GetSha256()], err = from.fetch(ctx, file.GetSha256()); err != nil {
			return nil, fmt.Errorf("fetching %q: %w", file.GetPath(), err)
		}
	}
	return c.load(source, func(hash string) ([]byte, error) { return contents[hash], nil })
}
