package cli

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// patience bounds every wait, so that a hang fails with a message.
const patience = time.Minute

// uniform is a study that needs only a count or a precision.
const uniform = `params: {a: 1}
model:
  kind: formula
  inputs:
    u: {dist: uniform, min: 0, max: 1}
  outputs:
    x: a * u
`

// underRace holds the flags that cut short a study of real size. It is empty
// without the race detector.
var underRace []string

// brittle is a model whose metric is the replication's index, and which fails
// from replication 50 on.
type brittle struct{}

func TestMain(m *testing.M) {
	engine.Register(engine.Kind{
		Name: "brittle", Starter: "model: {kind: brittle}\nreplications: 50\n",
		Build: func(*spec.Node, *spec.Scope) (engine.Model, error) { return brittle{}, nil },
	})
	m.Run()
}

func (brittle) Describe() engine.Description {
	return engine.Description{
		Metrics:  []engine.Metric{{Name: "index", Headline: true}},
		Warnings: []engine.Warning{{Code: "unstable", Message: "it will snap"}},
	}
}

func (b brittle) NewKernel(random.Streams) engine.Kernel { return b }
func (brittle) Width() int                               { return 1 }

func (brittle) Run(_ context.Context, first uint64, out [][]float64) error {
	if first >= 50 {
		return &engine.ReplicationError{Replication: first, Err: errors.New("it snapped\x1b[2J")}
	}
	out[0][0] = float64(first)
	return nil
}

func (b brittle) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	return errors.Join(
		emit("index", "name", "change"),
		emit(strconv.FormatUint(replication, 10), "=1+1", "-2.5"),
		b.Run(ctx, replication, [][]float64{{0}}))
}

// A stream collects output that is read while it is written.
type stream struct {
	mu   sync.Mutex
	text strings.Builder
}

func (s *stream) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(p)
}

func (s *stream) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// A call is one command, running in this process.
type call struct {
	t              *testing.T
	args           []string
	stdout, stderr stream
	signals        chan os.Signal
	done           chan struct{}
	code           int
}

// start begins a command. As in a shell, leading NAME=VALUE words are its environment.
func start(t *testing.T, args ...string) *call {
	env := map[string]string{}
	for len(args) > 0 && strings.HasPrefix(args[0], "CROUPIER_") {
		name, value, _ := strings.Cut(args[0], "=")
		env[name], args = value, args[1:]
	}
	c := &call{t: t, args: args, signals: make(chan os.Signal, 2), done: make(chan struct{})}
	sys := &system{
		stdout: &c.stdout, stderr: &c.stderr, signals: c.signals,
		getenv: func(name string) string { return env[name] }, exit: func(int) {},
	}
	go func() {
		defer close(c.done)
		c.code = execute(sys, args)
	}()
	t.Cleanup(func() { c.interrupt().wait() })
	return c
}

func (c *call) interrupt() *call {
	c.signals <- os.Interrupt
	return c
}

func (c *call) wait() {
	c.t.Helper()
	select {
	case <-c.done:
	case <-time.After(patience):
		c.t.Fatalf("%q did not end:\n%s", c.args, &c.stderr)
	}
}

// exits waits for the command's end, and checks its code and its words on standard error.
func (c *call) exits(code int, words ...string) *call {
	c.t.Helper()
	c.wait()
	if c.code != code {
		c.t.Fatalf("%q exited %d, want %d:\n%s%s", c.args, c.code, code, &c.stdout, &c.stderr)
	}
	if code == exitRefused && c.stdout.String() != "" {
		c.t.Errorf("%q was refused, yet printed %q", c.args, &c.stdout)
	}
	wantWords(c.t, c.stderr.String(), words...)
	return c
}

// logged waits for pattern on standard error, and returns its first group.
func (c *call) logged(pattern string) string {
	c.t.Helper()
	var match []string
	eventually(c.t, pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(c.stderr.String())
		return match != nil
	})
	return match[1]
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// An answer is a result as a user's script reads it.
type answer struct {
	Seed          uint64
	State, Digest string
	Points        []struct {
		State, Error, Replay string
		Replications         uint64
		Metrics              map[string]struct{ Mean, Min, Max float64 }
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

func (c *call) answer() answer {
	c.t.Helper()
	return decode[answer](c.t, c.stdout.String())
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in:\n%s", word, text)
		}
	}
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// writeStudy writes study.yaml in a folder of its own.
func writeStudy(t *testing.T, text string) string {
	t.Helper()
	return writeFile(t, filepath.Join(t.TempDir(), "study.yaml"), text)
}

// writeStudyWithData writes a study that draws from data.csv, beside it.
func writeStudyWithData(t *testing.T) (study, data string) {
	t.Helper()
	study = writeStudy(t, `model:
  kind: formula
  inputs: {d: {dist: empirical, file: data.csv}}
  outputs: {x: d}
replications: 1000
`)
	return study, writeFile(t, filepath.Join(filepath.Dir(study), "data.csv"), "d\n2\n3\n5\n")
}
