// Package network is the model kind in which hosts send each other messages
// along shortest paths, and the task ends with the last of them. It follows
// algorithm 1 of Wesołowski's simulation method for distributed systems.
//
// A message keeps one rate on each link for the whole replication: capacity
// that a finished message frees is not passed on, and there is no latency.
//
// It is exported for Croupier's own use, and may change in any release.
package network

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/text/words"
)

const (
	timeMetric = "time"

	// slack is how far, as a factor, a link's rates may pass its capacity and
	// still fit. Without it, rounding would overload equal shares.
	slack = 1 + 1e-12
)

// A model holds everything in an order that depends only on names and sizes,
// never on the order of the study or of the topology file.
type model struct {
	// names is in byte order.
	names []string
	hosts int
	// messages is sorted by ends, then by size.
	messages []pair
	// sizes holds each message's megabits. It is nil when all have oneSize.
	sizes   []float64
	oneSize float64
	// links is sorted by ends.
	links []link
	pairs int64

	scale, bottlenecks bool
	// rates lists the distinct rates in use.
	rates []*rate
	// read says what was read of the topology file.
	read []string
}

// A link is one direction between two nodes.
type link struct {
	pair
	capacity float64
	// flows holds the indexes of the messages that cross the link, ascending.
	flows []int32
	// rate serves every flow, unless rates gives each its own.
	rate  *rate
	rates []*rate
	// constant is set when no rate on the link varies.
	constant bool
	// dimension is that of the first flow in a sampling design. The others follow it.
	dimension uint64
}

func (l *link) rateOf(flow int) *rate {
	if l.rates != nil {
		return l.rates[flow]
	}
	return l.rate
}

// runs yields the link's rates, each with how many flows in a row have it.
func (l *link) runs() iter.Seq2[*rate, float64] {
	return func(yield func(*rate, float64) bool) {
		if l.rates == nil {
			yield(l.rate, float64(len(l.flows)))
			return
		}
		start := 0
		for end := 1; end <= len(l.rates); end++ {
			if end == len(l.rates) || l.rates[end] != l.rates[start] {
				if !yield(l.rates[start], float64(end-start)) {
					return
				}
				start = end
			}
		}
	}
}

// room is the greatest sum of rates that fits.
func (l *link) room() float64 { return float64(l.capacity * slack) }

func (m *model) size(message int32) float64 {
	if m.sizes != nil {
		return m.sizes[message]
	}
	return m.oneSize
}

// arrow names a link or a message for people to read.
func (m *model) arrow(p pair) string {
	return fmt.Sprintf("from %q to %q", m.names[p.from], m.names[p.to])
}

func (m *model) bottleneckMetric(l *link) string {
	return m.names[l.from] + "-" + m.names[l.to] + ".bottleneck"
}

// nameStreams returns the stream of each flow on the link. Messages between
// the same two hosts share a path, so they are neighbours among its flows, and
// all but the first are numbered.
func (m *model) nameStreams(l *link, streams random.Streams) []random.Stream {
	named := make([]random.Stream, len(l.flows))
	var parts [6]string
	parts[0], parts[3], parts[4] = "rate", m.names[l.from], m.names[l.to]
	repeat := 0
	for i, message := range l.flows {
		ends := m.messages[message]
		parts[1], parts[2] = m.names[ends.from], m.names[ends.to]
		if i > 0 && m.messages[l.flows[i-1]] == ends {
			repeat++
			parts[5] = strconv.Itoa(repeat)
			named[i] = streams.Named(parts[:]...)
			continue
		}
		repeat = 0
		named[i] = streams.Named(parts[:5]...)
	}
	return named
}

// Describe lists the time, then each link's bottleneck metric if they are wanted.
func (m *model) Describe() engine.Description {
	metrics := []engine.Metric{{Name: timeMetric, Unit: "s", Headline: true, Fitted: true}}
	busiest := &m.links[0]
	for i := range m.links {
		l := &m.links[i]
		if m.bottlenecks {
			metrics = append(metrics, engine.Metric{Name: m.bottleneckMetric(l)})
		}
		if len(l.flows) > len(busiest.flows) {
			busiest = l
		}
	}
	facts := []string{
		words.Count(m.hosts, "host"),
		words.Count(len(m.names)-m.hosts, "router"),
		words.Count(len(m.links), "one-way link"),
		words.Count(len(m.messages), "message"),
		words.Count(int(m.pairs), "(message, link) pair"),
		fmt.Sprintf("at most %s on a link (%s)", words.Count(len(busiest.flows), "message"), m.arrow(busiest.pair)),
	}
	if slices.ContainsFunc(m.rates, func(r *rate) bool { return r.wasted > drawable }) {
		facts = append(facts, "rates of 0 or less are drawn again")
	}
	return engine.Description{Metrics: metrics, Warnings: m.heavyTail(), Facts: append(facts, m.read...), Dimensions: int(m.pairs)}
}

// Graph implements engine.Grapher.
func (m *model) Graph() (nodes []string, links []engine.Link) {
	for i := range m.links {
		l := &m.links[i]
		links = append(links, engine.Link{From: m.names[l.from], To: m.names[l.to], Capacity: l.capacity, Flows: len(l.flows)})
	}
	return slices.Clone(m.names), links
}
