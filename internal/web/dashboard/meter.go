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
	readings map[stay]readings
	total    trace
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

// readings are those of one count within the window, oldest first.
type readings []reading

// add notes the count, and returns its rise a second since the oldest reading, if there is one.
func (past *readings) add(now time.Time, count uint64) (rate float64, known bool) {
	kept := slices.DeleteFunc(*past, func(r reading) bool { return now.Sub(r.at) > window || r.count > count })
	if len(kept) > 0 && now.Sub(kept[0].at) >= spacing {
		rate, known = float64(count-kept[0].count)/now.Sub(kept[0].at).Seconds(), true
	}
	if len(kept) == 0 || now.Sub(kept[len(kept)-1].at) >= spacing {
		kept = append(kept, reading{now, count})
	}
	*past = kept
	return rate, known
}

// rates gives each worker's replications a second, and the trace of their sum. It
// forgets any worker that has left.
func (m *meter) rates(now time.Time, workers []*pb.ConnectedWorker) ([]string, trace) {
	m.mu.Lock()
	defer m.mu.Unlock()
	rates, kept := make([]string, len(workers)), make(map[stay]readings, len(workers))
	sum, measured := 0.0, len(workers) == 0
	for i, worker := range workers {
		key := stay{worker.GetName(), worker.GetJoinedMs()}
		past := m.readings[key]
		rate, known := past.add(now, worker.GetReplications())
		rates[i], kept[key] = noRate, past
		if known {
			rates[i], sum, measured = rateText(rate), sum+rate, true
		}
	}
	m.readings = kept
	if measured {
		m.total = m.total.with(sample{now, sum})
	}
	return rates, m.total
}

func rateText(rate float64) string {
	if rate < 100 {
		return strconv.FormatFloat(rate, 'g', 3, 64)
	}
	return progress.Count(uint64(rate))
}
