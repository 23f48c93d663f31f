package states

import (
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// readMachine builds a model from the inside of a YAML flow map.
func readMachine(text string) (engine.Model, error) {
	n, err := spec.Parse("m.yaml", []byte("{"+text+"}"), limit.Default())
	if err != nil {
		return nil, err
	}
	return Kind.Build(n, spec.NewScope(nil, limit.Default()).With("n", 1))
}

// A rig is a kernel with room for a block of its metrics.
type rig struct {
	*kernel
	out [][]float64
}

func newRig(t testing.TB, text string, rows int) rig {
	t.Helper()
	m, err := readMachine(text)
	if err != nil {
		t.Fatal(err)
	}
	r := rig{kernel: m.NewKernel(random.NewStreams(1, "")).(*kernel)}
	for range m.Describe().Metrics {
		r.out = append(r.out, make([]float64, rows))
	}
	return r
}

// columns runs a block, and returns its metrics by name.
func (r rig) columns(t testing.TB, first uint64) map[string][]float64 {
	t.Helper()
	if err := r.Run(t.Context(), first, r.out); err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for i, m := range r.Describe().Metrics {
		columns[m.Name] = r.out[i]
	}
	return columns
}

// path returns the rows of a trace after its header, as "time:state ...".
func (r rig) path(t testing.TB, replication uint64) (string, error) {
	var rows []string
	err := r.Trace(t.Context(), replication, func(row ...string) error {
		rows = append(rows, strings.Join(row, ":"))
		return nil
	})
	if rows[0] != "time:state" {
		t.Errorf("the header is %q", rows[0])
	}
	return strings.Join(rows[1:], " "), err
}
