package lanes

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Books have a column for each tracked slot. Until a lane's are opened, they hold nothing of use.
type books struct {
	isOpen                 []bool
	area, since, low, high [][]float64
	// before has each event's firings when the books were opened.
	before [][]float64
	all    [][]float64
}

func newBooks(m *machine.Machine) books {
	n := len(m.Tracked)
	c := columns(4*n + len(m.Events))
	return books{make([]bool, width), c[:n], c[n : 2*n], c[2*n : 3*n], c[3*n : 4*n], c[4*n:], c}
}

func (b *books) move(to, from int) {
	b.isOpen[to] = b.isOpen[from]
	moveRow(b.all, to, from)
}

func (k *Kernel) open(b *books, lane int, time float64) {
	b.isOpen[lane] = true
	for i := range b.area {
		x := k.slots[i][lane]
		b.area[i][lane], b.since[i][lane], b.low[i][lane], b.high[i][lane] = 0, time, x, x
	}
	for e, count := range k.firingsOf(lane) {
		b.before[e][lane] = float64(count)
	}
}

func (k *Kernel) accrue(b *books, slot int, values []float64) {
	vec.Accrue(b.area[slot][:k.live], b.since[slot], b.low[slot], b.high[slot], k.slots[slot], values, k.slots[k.Time])
}

// read writes a lane's metrics of the tracked slots and the events, for the time from opened to now.
func (k *Kernel) read(out [][]float64, b *books, lane int, opened, now float64) {
	row, isOpen := k.row(lane), b.isOpen[lane]
	put := func(metric int, x float64) {
		if column := out[metric]; column != nil {
			column[row] = x
		}
	}
	for i := range b.area {
		x, mean, low, high := k.slots[i][lane], math.NaN(), math.NaN(), math.NaN()
		if isOpen {
			area := b.area[i][lane]
			if since := b.since[i][lane]; now > since {
				area += float64(x * (now - since))
			}
			low, high = min(b.low[i][lane], x), max(b.high[i][lane], x)
			mean = machine.Mean(area, now-opened, low, high)
		}
		put(4*i, x)
		put(4*i+1, mean)
		put(4*i+2, low)
		put(4*i+3, high)
	}
	for e, firings := range k.firingsOf(lane) {
		count := 0.0
		if isOpen {
			count = float64(firings) - b.before[e][lane]
		}
		put(4*len(b.area)+e, count)
	}
}

// A mark is a time at which something is recorded, after any events that are due then.
type mark struct {
	time float64
	// what is an index into the observed times, or one of the constants.
	what int
}

const (
	warmupMark = -1 - iota
	middleMark
	horizonMark
)

func (k *Kernel) planMarks() {
	k.marks = k.marks[:0]
	if k.Warmup > 0 {
		k.marks = append(k.marks, mark{k.Warmup, warmupMark})
	}
	if k.block.Early != nil {
		k.marks = append(k.marks, mark{k.block.Middle, middleMark})
	}
	for i, time := range k.Observed.Times {
		k.marks = append(k.marks, mark{time, i})
	}
	k.marks = append(k.marks, mark{min(k.Horizon, math.MaxFloat64), horizonMark})
	slices.SortStableFunc(k.marks, func(a, b mark) int { return cmp.Compare(a.time, b.time) })
}

// passMarks takes each lane past the marks before its next event, and frees those that reach the horizon.
func (k *Kernel) passMarks() {
	beyond := k.scratch[:k.live]
	vec.Sub(beyond, k.soonest, k.nextMark)
	for _, lane := range slices.Backward(k.chosen[:vec.Above(k.chosen, beyond, 0)]) {
		k.passMarksOf(int(lane))
	}
}

func (k *Kernel) passMarksOf(lane int) {
	for ; k.marks[k.passed[lane]].time < k.soonest[lane]; k.passed[lane]++ {
		switch m := k.marks[k.passed[lane]]; m.what {
		case warmupMark:
			k.open(&k.whole, lane, m.time)
		case middleMark:
			k.read(k.block.Early, &k.whole, lane, k.Warmup, m.time)
			k.open(&k.late, lane, m.time)
		case horizonMark:
			if math.IsInf(k.Horizon, 1) {
				k.giveUp(lane)
			}
			k.finish(lane, m.time, false)
			k.free(lane)
			return
		default:
			k.observe(lane, m.what)
		}
	}
	k.nextMark[lane] = k.marks[k.passed[lane]].time
}

func (k *Kernel) observe(lane, time int) {
	out, row, times := k.observed, k.row(lane), len(k.Observed.Times)
	for i, column := range k.slots[:len(k.Tracked)] {
		out[i*times+time][row] = column[lane]
	}
}

// finish writes the metrics of a replication that has ended.
func (k *Kernel) finish(lane int, end float64, stopped bool) {
	k.read(k.block.Out, &k.whole, lane, k.Warmup, end)
	if k.block.Early != nil {
		k.read(k.block.Late, &k.late, lane, k.block.Middle, end)
	}
	if k.Stop != nil {
		out, row := k.block.Out[4*len(k.Tracked)+len(k.events):], k.row(lane)
		out[0][row], out[1][row] = end, 0
		if stopped {
			out[1][row] = 1
		}
	}
	for _, m := range k.marks[k.passed[lane]:] {
		if m.what >= 0 {
			k.observe(lane, m.what)
		}
	}
}
