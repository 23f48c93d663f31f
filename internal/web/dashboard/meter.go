package dashboard

import (
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// window is the time over which throughput is averaged. Workers report a
	// lease at a time, so a shorter one would flicker.
	window = 10 * time.Second
	// spacing is the least time between two readings, which bounds how many are kept.
	spacing = 500 * time.Millisecond
	// noRate stands for a throughput that is not known yet.
	noRate = "–"
)

// A meter turns workers' counts into throughput. It is read only while someone
// is looking, so it has no goroutine.
type meter struct {
	mu       sync.Mutex
	readings map[stay][]reading
}

// A stay is one connection of a worker. Its count starts from 0.
type stay struct {
	name     string
	joinedMs int64
}

type reading struct {
	at    time.Time
	count uint64
}

// rates gives each worker's replications a second, and forgets any that has left.
func (m *meter) rates(now time.Time, workers []*pb.ConnectedWorker) []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	rates, kept := make([]string, len(workers)), make(map[stay][]reading, len(workers))
	for i, worker := range workers {
		key, count := stay{worker.GetName(), worker.GetJoinedMs()}, worker.GetReplications()
		past := slices.DeleteFunc(slices.Clone(m.readings[key]), func(r reading) bool { return now.Sub(r.at) > window || r.count > count })
		rates[i] = noRate
		if len(past) > 0 && now.Sub(past[0].at) >= spacing {
			rates[i] = rateText(float64(count-past[0].count) / now.Sub(past[0].at).Seconds())
		}
		if len(past) == 0 || now.Sub(past[len(past)-1].at) >= spacing {
			past = append(past, reading{now, count})
		}
		kept[key] = past
	}
	m.readings = kept
	return rates
}

func rateText(rate float64) string {
	if rate < 100 {
		return strconv.FormatFloat(rate, 'g', 3, 64)
	}
	return progress.Count(uint64(rate))
}
