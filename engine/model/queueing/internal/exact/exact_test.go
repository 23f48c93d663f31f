package exact

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/sim"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

func TestKnownValues(t *testing.T) {
	e := exponential
	for name, c := range map[string]struct {
		sys  *system.System
		want metrics
	}{
		"M/M/1":     {build(poisson(0.8), queue(1, e(1), out), queue(1, e(1), out)), metrics{"response": 5, "s0.queue": 3.2, "loss": 0, "s1.throughput": 0}},
		"M/G/1":     {build(poisson(0.8), queue(1, must(random.LognormalMoments(1, 1.2)), out)), metrics{"wait": 4.88}},
		"M/M/2/5":   {build(poisson(2.5), queue(2, e(1), out, room(5))), metrics{"response": 1.82995438, "loss": 0.28365254}},
		"M/M/2/8/8": {build(finite(8, e(5)), queue(2, e(1), out, room(8))), metrics{"response": 1.31392924, "throughput": 1.2670399}},
		"Erlang A":  {build(poisson(10), queue(10, e(1), out, patience(e(2)))), metrics{"loss": 0.10391321, "s0.queue": 2.0782642}},
		"Jackson":   {build(poisson(1), queue(1, e(1./3), to(0.4, 1)), queue(2, e(1/0.7), to(1, 0))), metrics{"response": 2.48167155, "s1.wait": 0.4189359}},
		"priority":  {build(classes(0.3, 0.2), queue(1, e(1), out, forB(e(2), out), serves(system.Priority))), metrics{"a.response": 2.5714286, "b.response": 7.2380952}},
		"preempted": {build(classes(0.3, 0.2), queue(1, e(1), out, forB(e(2), out), serves(system.Preemptive))), metrics{"a.response": 1.4285714, "b.response": 8.0952381}},
		"vast room": {build(poisson(2), queue(1, e(1), out, room(1e9))), metrics{"loss": 0.5, "in_system": 1e9 - 1}},
	} {
		t.Run(name, func(t *testing.T) { expect(t, c.sys, 1e-7, c.want) })
	}
}

// bigQueue returns the mean number waiting in a birth-death chain, summed plainly in 256 bits.
func bigQueue(servers, top int, birth, death func(n int) float64) float64 {
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(256).SetFloat64(x) }
	w, sum, waiting := number(1), number(0), number(0)
	for n := 0; n <= top; n++ {
		sum.Add(sum, w)
		waiting.Add(waiting, number(0).Mul(w, number(float64(max(n-servers, 0)))))
		w.Mul(w, number(birth(n))).Quo(w, number(death(n+1)))
	}
	mean, _ := waiting.Quo(waiting, sum).Float64()
	return mean
}

func TestAThousandServers(t *testing.T) {
	e := exponential(1)
	busy := func(n int) float64 { return float64(min(n, 1000)) }
	check := func(sys *system.System, top int, birth func(int) float64) {
		t.Helper()
		expect(t, sys, 1e-9, metrics{"s0.queue": bigQueue(1000, top, birth, busy)})
	}
	check(build(poisson(980), queue(1000, e, out)), 5000, func(int) float64 { return 980 })
	check(build(poisson(1500), queue(1000, e, out, room(4000))), 4000, func(int) float64 { return 1500 })
	returning := func(n int) float64 { return float64(5000-n) / 4 }
	check(build(finite(5000, exponential(4)), queue(1000, e, out)), 5000, returning)
	check(build(finite(5000, exponential(4)), queue(1000, e, out, room(1020))), 1020, returning)
	for _, population := range []int{1700, 5000} {
		check(build(nil, queue(1000, e, to(1, 1), holding(population)), queue(500, exponential(0.5), to(1, 0))),
			population, func(n int) float64 { return 2 * float64(min(population-n, 500)) })
	}
}

// ring returns stations that each send customers to the next, and to two far away.
func ring(size, servers int, share float64) []system.Station {
	stations := make([]system.Station, size)
	for i := range stations {
		stations[i] = queue(servers, exponential(1), to(share, (i+1)%size, (i+1)%size, (7*i+3)%size, (13*i+5)%size))
	}
	return stations
}

func TestAThousandStations(t *testing.T) {
	// Every station is visited equally often, so the closed network has a simple answer.
	stations := ring(1000, 1, 0.25)
	stations[0].Population = 3000
	expect(t, build(nil, stations...), 1e-9, metrics{"s500.in_system": 3, "s7.throughput": 3000. / 3999})
	expect(t, build(poisson(0.1), ring(1000, unlimited, 0.2)...), 1e-9, metrics{"response": 5, "throughput": 0.1})
}

func BenchmarkAThousandStations(b *testing.B) {
	sys := build(poisson(0.1), ring(1000, 2, 0.2)...)
	for b.Loop() {
		Values(sys)
		Overloaded(sys)
	}
}

func TestClosedNetworksMatchTheirMarkovChains(t *testing.T) {
	const size = 4
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		stations := make([]system.Station, size)
		for i := range stations {
			stations[i] = queue([]int{1, 2, 3, unlimited}[r.IntN(4)], exponential(0.1+r.Float64()), to(0.5, (i+1)%size, r.IntN(size)))
		}
		start := [size]int{0, 1 + r.IntN(5)}
		stations[1].Population = start[1]
		states, index := [][size]int{start}, map[[size]int]int{start: 0}
		flows := mat.NewDense(56, 56, nil)
		for from := 0; from < len(states); from++ {
			for i, s := range stations {
				for _, j := range s.Next[0].Stations[:2*min(states[from][i], 1)] {
					next := states[from]
					rate := 0.5 * float64(min(next[i], s.Servers)) / s.Service[0].Mean()
					next[i]--
					next[j]++
					if _, ok := index[next]; !ok {
						index[next], states = len(states), append(states, next)
					}
					flows.Set(index[next], from, flows.At(index[next], from)+rate)
					flows.Set(from, from, flows.At(from, from)-rate)
				}
			}
		}
		one := mat.NewVecDense(len(states), nil)
		one.SetVec(0, 1)
		for k := range states {
			flows.Set(0, k, 1)
		}
		var p mat.VecDense
		if err := p.SolveVec(flows.Slice(0, len(states), 0, len(states)), one); err != nil {
			t.Fatal(err)
		}
		want := metrics{}
		for k, state := range states {
			for i, s := range stations {
				want[fmt.Sprint("s", i, ".in_system")] += p.AtVec(k) * float64(state[i])
				want[fmt.Sprint("s", i, ".throughput")] += p.AtVec(k) * float64(min(state[i], s.Servers)) / s.Service[0].Mean()
			}
		}
		expect(t, build(nil, stations...), 1e-9, want)
	}
}

func TestValuesMatchTheSimulation(t *testing.T) {
	e, d, sharing := exponential, constant, serves(system.Sharing)
	for name, sys := range map[string]*system.System{
		"Erlang A":           build(classes(1, 2), queue(2, e(1), out, room(6), patience(e(2)))),
		"Erlang A, LCFS":     build(poisson(3), queue(2, e(1), out, patience(e(2)), serves(system.LCFS))),
		"finite, impatient":  build(finite(6, e(2)), queue(2, e(1), out, room(4), patience(e(1)))),
		"Engset":             build(finite(6, e(2)), queue(2, d(1), out, room(2))),
		"finite network":     build(finite(4, d(3)), queue(2, e(1), to(0.5, 1)), queue(1, d(1), to(0.5, 0), sharing)),
		"shared room":        build(classes(1, 1), queue(2, d(0.5), out, forB(e(2), out), room(5), sharing)),
		"ranked room":        build(classes(1, 1), queue(1, e(1), out, room(4), serves(system.Preemptive))),
		"M/G/1, random":      build(classes(0.3, 0.2), queue(1, d(0.5), out, forB(e(2), out), serves(system.Random))),
		"M/G/1, preemptive":  build(classes(0.3, 0.2), queue(1, d(0.5), out, forB(d(2), out), serves(system.Preemptive))),
		"M/M/3, priority":    build(classes(1, 1), queue(3, e(1), out, serves(system.Priority))),
		"M/M/3, preemptive":  build(classes(1, 1), queue(3, e(1), out, serves(system.Preemptive))),
		"classes in network": build(classes(0.3, 0.4), queue(2, d(1), to(0.5, 1), forB(e(0.5), to(1, 1)), sharing), queue(1, e(0.7), to(0.3, 0), serves(system.RoundRobin))),
		"closed":             build(nil, queue(unlimited, d(2), to(0.5, 1, 2), holding(6)), queue(2, d(1), to(1, 0), sharing), queue(1, e(1), to(1, 1), serves(system.LCFS))),
	} {
		const replications = 30
		names, values := sim.Metrics(sys), Values(sys)
		columns := make([][]float64, len(names))
		for i := range columns {
			columns[i] = make([]float64, replications)
		}
		if err := sim.NewKernel(sys, random.NewStreams(1, "")).Run(t.Context(), 0, columns); err != nil {
			t.Fatal(err)
		}
		compared := 0
		for i, metric := range names {
			if want, ok := values[metric]; ok {
				compared++
				if mean, sd := stat.MeanStdDev(columns[i], nil); !(math.Abs(mean-want) <= 4.5*sd/math.Sqrt(replications)+1e-9) {
					t.Errorf("%s: %s is simulated as %v, but given as %v", name, metric, mean, want)
				}
			}
		}
		if compared < 8 || compared != len(values) {
			t.Errorf("%s: %d of %d values are of metrics", name, compared, len(values))
		}
	}
}

func TestNoValuesWhereAssumptionsFail(t *testing.T) {
	e := exponential(1)
	truncated := must(random.Truncate(e.Distribution, 0, 3))
	for name, sys := range map[string]*system.System{
		"truncated arrivals": build(sources{{To: to(1, 0), Interarrival: truncated}}, queue(3, e, out)),
		"truncated service":  build(poisson(1), queue(2, truncated, out)),
		"batch":              build(sources{{To: to(1, 0), Interarrival: e, Batch: constant(2)}}, queue(3, e, out)),
		"trace":              build(sources{{To: to(1, 0), Arrivals: []float64{1}}}, queue(3, e, out)),
		"blocking":           build(poisson(0.1), queue(1, e, to(1, 1)), queue(1, e, out, blocking(2))),
		"shortest":           build(poisson(0.1), queue(1, e, shortest(1, 2)), queue(1, e, out), queue(1, e, out)),
		"rates by class":     build(classes(0.1, 0.1), queue(1, e, to(1, 1)), queue(1, e, out, forB(exponential(2), out))),
		"infinite variance":  build(poisson(0.1), queue(1, must(random.Pareto(1.5, 1)), out)),
		"overload":           build(poisson(1), queue(2, e, to(1, 1)), queue(1, e, out)),
		"no way out":         build(poisson(0.1), queue(unlimited, e, to(1, 0))),
		"fixed patience":     build(poisson(1), queue(1, e, out, patience(constant(1)))),
		"general turns":      build(poisson(0.1), queue(1, constant(1), out, serves(system.RoundRobin))),
		"two loops":          build(nil, queue(1, e, to(1, 0), holding(2)), queue(1, e, to(1, 1), holding(2))),
		"no way back":        build(nil, queue(1, e, to(1, 1), holding(2)), queue(1, e, to(1, 1))),
		"closed, general":    build(nil, queue(1, e, to(1, 1), holding(2)), queue(1, constant(1), to(1, 0))),
	} {
		if values := Values(sys); len(values) > 0 {
			t.Errorf("%s: got %v", name, values)
		}
	}
}
