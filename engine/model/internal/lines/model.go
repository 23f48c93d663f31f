// Package lines makes a model of a simulator that prints its metrics as a line
// of JSON: one that lives long and answers a line for each request, or one that
// runs once for each replication. It knows nothing of how a simulator is started.
//
// Answers are matched to requests by their order alone. A surplus answer is
// caught when it arrives while none is owed, or repeats the seed of the last.
package lines

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Child is a running simulator. Once it has ended, writes to Stdin fail and
// Stdout comes to its end, even for a caller that is blocked on them.
type Child struct {
	Stdin  io.WriteCloser
	Stdout io.Reader
	// Kill ends the child. It may be called at any time, and more than once.
	Kill func()
	// Wait blocks until the child has ended, and says how. It is called exactly
	// once, when Stdout is at its end. Nil stands for exit status 0.
	Wait func() error
}

// A Program is a simulator that answers a line for each request.
type Program struct {
	// Key is comparable. Programs with equal keys share their children, whatever
	// the point or study.
	Key any
	// Start starts a child, which must outlive ctx. Its time does not count
	// towards the timeout.
	Start func(ctx context.Context, stderr io.Writer) (Child, error)
	// Timeout is for each replication.
	Timeout Timeout
	// Inputs join the parameters in each request.
	Inputs Inputs
	// Shim marks a child that is Croupier's own code around the user's. Its values
	// are typed, it is trusted with the protocol, and it may hold answers back for a
	// few milliseconds while it has more requests.
	Shim bool
}

const (
	// maxMetrics bounds the keys of the answer that names the metrics.
	maxMetrics = 10_000
	// maxIgnored bounds the ignored keys that a kernel keeps: the first in byte
	// order, so that they do not depend on the blocks.
	maxIgnored = 16
)

// metrics are the names that a study has learnt.
type metrics struct {
	names []string
	index map[string]int
}

func learnt(scope *spec.Scope) metrics {
	names, _ := scope.Learnt()
	m := metrics{names, make(map[string]int, len(names))}
	for i, name := range names {
		m.index[name] = i
	}
	return m
}

// describe gives the learnt metrics, all headline.
func (m metrics) describe(inputs Inputs) engine.Description {
	d := engine.Description{Dimensions: len(inputs.names)}
	for _, name := range m.names {
		d.Metrics = append(d.Metrics, engine.Metric{Name: name, Headline: true})
	}
	return d
}

// A filler puts answers into a kernel's columns.
type filler struct {
	metrics metrics
	ignored []string
}

func (f *filler) fill(out [][]float64, row int, answer []field) {
	for _, column := range out {
		column[row] = math.NaN()
	}
	for _, field := range answer {
		if m, ok := f.metrics.index[string(field.key)]; ok {
			out[m][row] = field.value
		} else if field.metric {
			f.ignore(string(field.key))
		}
	}
}

func (f *filler) ignore(key string) {
	if i, found := slices.BinarySearch(f.ignored, key); !found && i < maxIgnored {
		f.ignored = slices.Insert(f.ignored, i, key)
		f.ignored = f.ignored[:min(len(f.ignored), maxIgnored)]
	}
}

// Ignored implements engine.Ignorer.
func (f *filler) Ignored() []string {
	keys := f.ignored
	f.ignored = nil
	return keys
}

// keysOf returns the metrics of an answer in order. Of a repeated key, the last
// value counts.
func keysOf(answer []field) (names []string, values []float64, err error) {
	index := map[string]int{}
	for _, field := range answer {
		i, known := index[string(field.key)]
		switch {
		case known:
			values[i] = field.value
		case !field.metric || len(field.key) == 0:
		case len(names) == maxMetrics:
			return nil, nil, fmt.Errorf("the simulator's answer has more than %d metrics: print fewer, or nest the rest in an object", maxMetrics)
		default:
			index[string(field.key)] = len(names)
			names, values = append(names, string(field.key)), append(values, field.value)
		}
	}
	return names, values, nil
}

// MissingAdvice says why a simulator's metric may have no value.
const MissingAdvice = "the simulator gave null, NaN or an infinity for it, or left the key out"
