package lines

import (
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// blockTime is what a block should last: long beside a round trip to the
	// child, and short beside a lease.
	blockTime = 10 * time.Millisecond
	// maxWidth and maxBlockBytes bound a block's requests.
	maxWidth, maxBlockBytes = 4096, 1 << 20
	// maxGrowth keeps a few quick replications from earning a long block.
	maxGrowth = 4
	// valueBytes is the length of a value with all its digits.
	valueBytes = 24

	requestEnd = "}}\n"
)

// New returns the model that sends a program the scope's parameters, and
// describes the metrics that the scope has learnt. It is an engine.Prober.
func New(program Program, scope *spec.Scope) engine.Model {
	m := &model{metrics: learnt(scope), program: program, params: params(scope, program.Shim)}
	_, m.bound = scope.Learnt()
	m.requestBytes = len(m.params) + len(requestEnd)
	for i, name := range program.Inputs.names {
		var key []byte
		if i > 0 || len(scope.Names()) > 0 {
			key = append(key, ',')
		}
		m.inputKeys = append(m.inputKeys, append(appendText(key, name), ':'))
		m.requestBytes += len(m.inputKeys[i]) + valueBytes
		m.realInputs = append(m.realInputs, program.Shim && isReal(program.Inputs.set.Entries()[i].Value, scope))
	}
	return m
}

type model struct {
	metrics
	program Program
	// params is the part that all the point's requests have in common. Each input
	// follows it, after its key.
	params    []byte
	inputKeys [][]byte
	// realInputs marks those that are written with a point even when whole.
	realInputs []bool
	// bound is set once the metrics are learnt.
	bound bool
	// requestBytes is about what the parameters and inputs add to a request.
	requestBytes int
}

func (m *model) Describe() engine.Description { return m.describe(m.program.Inputs) }

func params(scope *spec.Scope, typed bool) []byte {
	b := []byte(`,"params":{`)
	for i, name := range scope.Names() {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(appendText(b, name), ':')
		value, _ := scope.Param(name)
		if !typed {
			value.Notation = spec.Ordinary
		}
		b = appendTyped(b, value)
	}
	return b
}

func appendText(b []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // any string can be encoded
	return append(b, quoted...)
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel { return m.newKernel(streams) }

func (m *model) newKernel(streams random.Streams) *kernel {
	return &kernel{filler: filler{metrics: m.metrics}, feeder: m.program.Inputs.newFeeder(streams), model: m, seeds: newSeeds(streams), width: 1}
}

func (m *model) Probe(ctx context.Context, streams random.Streams, replication uint64) ([]string, []float64, error) {
	var last lastAnswer
	if err := m.newKernel(streams).ask(ctx, replication, 1, func(_ int, fields []field) { last.answer(fields) }); err != nil {
		return nil, nil, err
	}
	return keysOf(last.fields)
}

// A kernel borrows a child for each block, so a thread needs only one however
// many points it serves.
type kernel struct {
	filler
	feeder
	model    *model
	seeds    *seeds
	width    int
	requests []byte
	// unsound is set by a surplus answer. Earlier answers may have been shifted,
	// so a retry must not be allowed to succeed.
	unsound error
}

func (k *kernel) Width() int { return k.width }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	return k.ask(ctx, first, rows(out), func(row int, fields []field) { k.fill(out, row, fields) })
}

// ask passes take the answers to count replications, in order, up to the first
// that fails.
func (k *kernel) ask(ctx context.Context, first uint64, count int, take func(row int, fields []field)) error {
	if k.unsound != nil {
		return failure(ctx, first, k.unsound)
	}
	ready, unready := k.draw(first, count)
	if ready > 0 {
		b := &block{first: first, count: ready, seeds: k.seeds, take: take}
		done, err := k.exchange(ctx, b)
		if err != nil && k.model.program.Shim && b.failure == nil && done < ready-1 && ctx.Err() == nil {
			done, err = k.retrace(ctx, b, done)
		}
		if err != nil {
			if errors.Is(err, errSurplus) {
				k.unsound, done = err, 0
			}
			return failure(ctx, first+uint64(done), err)
		}
	}
	if unready != nil {
		return failure(ctx, first+uint64(ready), unready)
	}
	return nil
}

// exchange returns how many of the block's replications were answered.
func (k *kernel) exchange(ctx context.Context, b *block) (int, error) {
	s, err := children.borrow(ctx, k.model.program)
	if err != nil {
		return 0, err
	}
	k.writeRequests(b)
	start := time.Now()
	err = s.exchange(ctx, b, k.requests, k.model.program.Timeout)
	children.giveBack(s)
	if err != nil {
		k.width = 1
		return min(b.answered, b.count-1), err
	}
	fits := int64(k.model.program.blockTime()) * int64(b.count) / int64(max(time.Since(start), 1))
	most := min(maxGrowth*k.width, maxWidth, maxBlockBytes/k.model.requestBytes)
	k.width = int(max(1, min(fits, int64(most))))
	return b.count, nil
}

func (k *kernel) writeRequests(b *block) {
	r := k.requests[:0]
	for row := range b.count {
		replication := b.first + uint64(row)
		r = strconv.AppendUint(append(r, `{"replication":`...), replication, 10)
		r = strconv.AppendUint(append(r, `,"seed":`...), k.seeds.seed(replication), 10)
		r = strconv.AppendUint(append(r, `,"seed64":`...), k.seeds.seed64(replication), 10)
		r = append(r, k.model.params...)
		for i, key := range k.model.inputKeys {
			write := AppendValue
			if k.model.realInputs[i] {
				write = appendReal
			}
			r = write(append(r, key...), k.columns[i][b.offset+row])
		}
		r = append(r, requestEnd...)
	}
	k.requests = r
}
