package lines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Launcher starts a child that runs one replication and exits.
type Launcher func(ctx context.Context, r Replication, stderr io.Writer) (Launched, error)

// Launched is a child that runs one replication.
type Launched struct {
	Child
	// Answer, unless it is nil, gives the metrics in place of the JSON on Stdout.
	// It is called if Wait returns nil.
	Answer func() (Answer, error)
}

// NewOnce returns the model that launches a child for each replication, and
// takes its last answer. It is an engine.Prober.
func NewOnce(launch Launcher, inputs Inputs, timeout Timeout, scope *spec.Scope) engine.Model {
	return &once{learnt(scope), launch, inputs, timeout}
}

type once struct {
	metrics
	launch  Launcher
	inputs  Inputs
	timeout Timeout
}

func (m *once) Describe() engine.Description { return m.describe(m.inputs) }

func (m *once) NewKernel(streams random.Streams) engine.Kernel { return m.newKernel(streams) }

func (m *once) newKernel(streams random.Streams) *onceKernel {
	return &onceKernel{filler: filler{metrics: m.metrics}, feeder: m.inputs.newFeeder(streams), model: m, seeds: newSeeds(streams)}
}

func (m *once) Probe(ctx context.Context, streams random.Streams, replication uint64) ([]string, []float64, error) {
	answer, err := m.newKernel(streams).run(ctx, replication)
	if err != nil {
		return nil, nil, err
	}
	return keysOf(answer)
}

func (k *onceKernel) run(ctx context.Context, replication uint64) ([]field, error) {
	if _, err := k.draw(replication, 1); err != nil {
		return nil, failure(ctx, replication, err)
	}
	output := newOutput()
	child, err := k.model.launch(ctx, Replication{replication, k.seeds.seed(replication), slices.Concat(k.columns...)}, output)
	var answer []field
	if err == nil {
		answer, err = k.model.await(ctx, child, output)
	}
	if err != nil {
		return nil, failure(ctx, replication, output.explain(err))
	}
	return answer, nil
}

// await sees a child through to its end.
func (m *once) await(ctx context.Context, child Launched, output *output) ([]field, error) {
	_ = child.Stdin.Close() // nothing was written, so nothing can be lost
	var last lastAnswer
	ended := make(chan error)
	go func() {
		output.scan(child.Stdout, &last)
		ended <- child.Wait()
	}()
	timer := m.timeout.timer()
	defer timer.Stop()
	var err error
	select {
	case exit := <-ended:
		if exit == nil && child.Answer != nil {
			return child.Answer()
		}
		return last.result(exit, output)
	case <-timer.C:
		err = m.timeout.exceeded()
	case <-output.flooded:
		err = errFlood
	case <-ctx.Done():
		err = ctx.Err()
	}
	child.Kill()
	<-ended //nolint:errcheck // It was killed for the reason in err.
	return nil, err
}

// failure blames a replication for err, unless ctx has ended.
func failure(ctx context.Context, replication uint64, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &engine.ReplicationError{Replication: replication, Err: err}
}

// lastAnswer is the listener that keeps only the latest answer.
type lastAnswer struct {
	fields []field
	// keys holds the fields' keys.
	keys        []byte
	heard, long bool
}

func (l *lastAnswer) answer(fields []field) {
	l.fields, l.keys, l.heard, l.long = append(l.fields[:0], fields...), l.keys[:0], true, false
	for i, f := range fields {
		l.keys = append(l.keys, f.key...)
		l.fields[i].key = l.keys[len(l.keys)-len(f.key):]
	}
}

func (l *lastAnswer) tooLong()  { l.long = true }
func (l *lastAnswer) caughtUp() {}

func (l *lastAnswer) result(exit error, output *output) ([]field, error) {
	switch {
	case exit != nil:
		return nil, fmt.Errorf("the simulator failed: %w", exit)
	case l.long:
		return nil, errLongLine
	case !l.heard:
		return nil, errors.New(`the simulator printed no JSON object: print its metrics on one line of standard output, as in {"wait": 1.5}` + output.notJSON())
	}
	return l.fields, nil
}

type onceKernel struct {
	filler
	feeder
	model *once
	seeds *seeds
}

func (k *onceKernel) Width() int { return 1 }

func (k *onceKernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	for row := range rows(out) {
		answer, err := k.run(ctx, first+uint64(row))
		if err != nil {
			return err
		}
		k.fill(out, row, answer)
	}
	return nil
}

func rows(out [][]float64) int {
	if len(out) == 0 {
		return 0
	}
	return len(out[0])
}
