package sim

import (
	"fmt"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

func timeVisits(b *testing.B, k engine.Kernel) {
	b.Helper()
	books, visits := k.(*kernel).books, int64(0)
	out := columns(books.sys)
	for replication := uint64(0); b.Loop(); replication++ {
		if err := k.Run(b.Context(), replication, out); err != nil {
			b.Fatal(err)
		}
		for i := range books.stations {
			visits += books.stations[i].departed
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(visits), "ns/visit")
}

func BenchmarkMM1(b *testing.B) {
	sys := single(1e5, exponential(1), exponential(0.9), 1)
	b.Run("recurrence", func(b *testing.B) { timeVisits(b, NewKernel(sys, streams)) })
	b.Run("loop", func(b *testing.B) { timeVisits(b, loopKernel(sys)) })
}

func BenchmarkFeedback(b *testing.B) {
	back := system.Route{Stations: []int{0}, Shares: []float64{0.5}, Leaves: 0.5}
	timeVisits(b, NewKernel(network(3e4, arriving(exponential(1)), queue(1, exponential(0.4), to(1)), queue(1, exponential(0.4), back)), streams))
}

func BenchmarkScale(b *testing.B) {
	for _, n := range []int{10, 1000} {
		ring, bank, all := make(stations, n), make(stations, n), make([]int, n)
		for i := range n {
			ring[i], bank[i], all[i] = queue(1, exponential(float64(n)), to((i+1)%n)), queue(1, exponential(0.9*float64(n)), to()), i
			ring[i].Population = 2
		}
		shared := serves(system.Sharing, queue(1, exponential(1), to(0)))
		shared.Population = n
		servers := single(2e5, exponential(1), exponential(0.9*float64(n)), n)
		shortest := sources{{To: system.Route{Stations: all, Shortest: true}, Interarrival: exponential(1)}}
		for _, c := range []struct {
			name   string
			kernel engine.Kernel
		}{
			{"stations", NewKernel(network(3e5, nil, ring...), streams)},
			{"shortest", NewKernel(network(2e5, shortest, bank...), streams)},
			{"servers/recurrence", NewKernel(servers, streams)},
			{"servers/loop", loopKernel(servers)},
			{"sharing", NewKernel(network(2e5, nil, shared), streams)},
		} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) { timeVisits(b, c.kernel) })
		}
	}
}
