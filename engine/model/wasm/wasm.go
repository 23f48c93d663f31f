// Package wasm is the model kind that runs a WASI module, which answers a line
// for each request.
//
// Neither the module nor its study is trusted: an instance has no files, network,
// environment, real clock or real entropy, and its memory and time are capped.
// So are those of compiling it.
//
// It is exported for Croupier's own use, and may change in any release.
package wasm

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"io"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

//go:embed starter.yaml
var starter string

// Kind is the wasm kind. Building its model compiles nothing.
var Kind = engine.Kind{
	Name: "wasm", Starter: starter, Build: build, Learns: true,
	Schema: schema, Places: places, Guide: engine.Guide{Missing: lines.MissingAdvice}, Cutoffs: []string{"timeout"},
}

// A study cannot raise the maxima.
const (
	mib            = 1 << 20
	maxModuleBytes = 64 * mib
	defaultMemory  = 256 * mib
	maxMemory      = 2048 * mib
	maxTimeout     = 24 * time.Hour
)

var defaultTimeout = lines.Timeout{Limit: 10 * time.Minute, Written: "10m (the default)"}

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := node.Fields("kind", "module", "memory", "timeout", "inputs", "correlation")
	if err != nil {
		return nil, err
	}
	memory, err := readMemory(f.Get("memory"), scope)
	if err != nil {
		return nil, err
	}
	timeout, err := readTimeout(f.Get("timeout"), scope)
	if err != nil {
		return nil, err
	}
	inputs, err := lines.ReadInputs(f, scope)
	if err != nil {
		return nil, err
	}
	m, err := readModule(f.Need("module"), scope)
	if err != nil {
		return nil, err
	}
	if m.initialMemory > memory {
		return nil, f.Key("memory").Errorf("the module starts with %g MiB of memory, and its cap is %g MiB", float64(m.initialMemory)/mib, float64(memory)/mib).
			Hint("raise memory, up to %d MiB, or build the module to start with less", maxMemory/mib)
	}
	speaker := lines.New(lines.Program{
		Key:     programKey{m.hash, memory},
		Start:   func(ctx context.Context, stderr io.Writer) (lines.Child, error) { return m.start(ctx, memory, stderr) },
		Timeout: timeout,
		Inputs:  inputs,
	}, scope)
	return model{speaker, speaker.(engine.Prober), m, memory}, nil
}

// A programKey is equal for points that can share an instance.
type programKey struct {
	module [sha256.Size]byte
	memory uint64
}

// moduleKey is a module's path, for spec.Memo.
type moduleKey string

func readModule(n *spec.Node, scope *spec.Scope) (*module, error) {
	path, data, err := n.File(scope)
	if err != nil {
		return nil, err
	}
	return spec.Memo(scope, moduleKey(path), func() (*module, error) {
		if len(data) > maxModuleBytes {
			return nil, n.Errorf("%q is larger than a module may be, %s", path, limit.Bytes(maxModuleBytes)).Hint("build it without debugging information")
		}
		initial, err := initialMemory(data)
		if err != nil {
			return nil, n.Errorf("%q is not a WebAssembly module: %v", path, err).
				Hint("build it for WASI preview 1, as with GOOS=wasip1 GOARCH=wasm go build -o model.wasm")
		}
		return &module{data: data, hash: sha256.Sum256(data), initialMemory: initial}, nil
	})
}

var memoryUnits = map[string]float64{"kib": 1 << 10, "mib": mib, "gib": 1 << 30, "kb": 1e3, "mb": 1e6, "gb": 1e9}

// readMemory reads a size such as 64 MiB, or a number of MiB, and returns bytes.
func readMemory(n *spec.Node, scope *spec.Scope) (uint64, error) {
	const remedy = "write a size such as 64 MiB or 1 GiB, or a number of MiB"
	if n == nil {
		return defaultMemory, nil
	}
	written, err := n.Text(scope)
	if err != nil {
		return 0, err
	}
	lower := strings.ToLower(written)
	digits := strings.TrimRight(lower, "kmgib")
	size, isNumber := spec.ParseNumber(strings.TrimSpace(digits))
	unit, hasUnit := memoryUnits[lower[len(digits):]]
	if !isNumber || !hasUnit {
		if size, err = n.Number(scope); err != nil {
			return 0, n.Errorf("the memory %q is not a size", written).Hint(remedy)
		}
		unit = mib
	}
	if size *= unit; size < pageBytes || size > maxMemory {
		return 0, n.Errorf("the memory %q must be from 64 KiB to %d MiB", written, maxMemory/mib).Hint(remedy)
	}
	return uint64(size), nil
}

func readTimeout(n *spec.Node, scope *spec.Scope) (lines.Timeout, error) {
	if n == nil {
		return defaultTimeout, nil
	}
	timeout, err := lines.ReadTimeout(n, scope)
	if err == nil && timeout.Limit > maxTimeout {
		err = n.Errorf("a module's timeout may be %gh at most", maxTimeout.Hours()).Hint("shorten it: it is for one replication, not the whole study")
	}
	return timeout, err
}
