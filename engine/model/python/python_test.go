package python_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/croupier-sim/croupier"
	"github.com/croupier-sim/croupier/engine/model/python"
)

// interpreter is the real program, as a version manager's wrapper starts slowly.
var interpreter = sync.OnceValue(func() string {
	for _, name := range []string{os.Getenv("PYTHON"), "/usr/bin/python3", "python3"} {
		if out, err := exec.Command(name, "-c", "import sys; assert sys.version_info >= (3, 9); print(sys.executable)").Output(); err == nil {
			return strings.TrimSpace(string(out))
		}
	}
	return ""
})

type point struct {
	Error   string
	Metrics map[string]struct {
		N              int
		Mean, Min, Max float64
	}
}

// run runs a study among files. The study's model says @ for its kind and interpreter.
func run(t *testing.T, study string, files map[string]string, set ...string) []point {
	t.Helper()
	if interpreter() == "" {
		t.Skip("Python 3.9 or later is not installed")
	}
	points, err := try(t, study, files, set...)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func try(t *testing.T, study string, files map[string]string, set ...string) ([]point, error) {
	t.Helper()
	dir := t.TempDir()
	write := func(name, text string) {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range files {
		write(name, text)
	}
	write("study.yaml", strings.Replace(study, "@", fmt.Sprintf("kind: python, interpreter: %q", interpreter()), 1))
	options := croupier.Options{Threads: 1, Set: map[string]string{}}
	for _, assignment := range set {
		name, value, _ := strings.Cut(assignment, "=")
		options.Set[name] = value
	}
	ran, err := croupier.Run(t.Context(), filepath.Join(dir, "study.yaml"), options)
	if ran == nil {
		return nil, err
	}
	var result struct{ Points []point }
	return result.Points, json.Unmarshal(ran.JSON, &result)
}

func wantMeans(t *testing.T, p point, want map[string]float64) {
	t.Helper()
	for name, mean := range want {
		if got, ok := p.Metrics[name]; !ok || got.Mean != mean || p.Error != "" {
			t.Errorf("%s is %+v, want a mean of %v; the error is %q", name, got, mean, p.Error)
		}
	}
}

func TestValuesKeepTheTypesThatTheyWereWrittenWith(t *testing.T) {
	t.Parallel()
	files := map[string]string{"p.csv": "i_cell,f_cell\n3,3.0\n", "m.py": `
def f(**given):
    types = {"i": int, "f": float, "b": bool, "s": str}
    wrong = {name: value for name, value in given.items() if type(value) is not types[name[0]]}
    assert not wrong, wrong
    return len(given)
`}
	points := run(t, `
params: {i: 4, f: 4.0, f_exp: 1e3, i_sum: i + 1, f_sum: f + 1, f_same: f, f_product: i * 0.5, i_set: 1.5, f_set: 1, i_1e2: 1, i_name: i_1e2 * 2,
  i_long: 12345678901234567891, b: false, s: "false"}
points: {file: p.csv}
sweep: {i_list: [1], f_list: [1.0], i_range: {from: 1, to: 1, step: 1}, f_range: {from: 1.0, to: 1, step: 1}, f_parts: {from: 1, to: 2, count: 3}}
model: {@, function: m.py:f, inputs: {i_count: {dist: poisson, mean: 3}, i_pick: {dist: discrete, values: [1, 2]}, f_pick: {dist: discrete, values: [1, 2.5]}, f_draw: {dist: uniform, min: 0, max: 1}}}
replications: 20`, files, "i_set=2", "f_set=2.0")
	if len(points) != 3 {
		t.Fatalf("got %d points", len(points))
	}
	for _, p := range points {
		wantMeans(t, p, map[string]float64{"value": 25})
	}
}

func TestEarlierWorkWithAnotherTypeIsRefused(t *testing.T) {
	t.Parallel()
	if interpreter() == "" {
		t.Skip("Python 3.9 or later is not installed")
	}
	from := func(earlier []byte, keys string) (*croupier.Result, error) {
		study := fmt.Sprintf("%s\nmodel: {kind: python, interpreter: %q, function: m.py:f}\nreplications: 2", keys, interpreter())
		return croupier.RunText(t.Context(), study, map[string][]byte{"m.py": []byte("def f(a, b): return a")}, croupier.Options{Threads: 1, From: earlier})
	}
	first, err := from(nil, "params: {a: 1}\nsweep: {b: [1, 2.5]}")
	if err != nil {
		t.Fatal(err)
	}
	for keys, refused := range map[string]bool{
		"params: {a: 1.0}\nsweep: {b: [1, 2.5]}":    true,
		"params: {a: 1}\nsweep: {b: [1.0, 2.5]}":    true,
		"params: {a: 1}\nsweep: {b: [1, 5/2, 3.0]}": false,
	} {
		if _, err := from(first.JSON, keys); strings.Contains(fmt.Sprint(err), "another type") != refused || !refused && err != nil {
			t.Errorf("%q gave %v", keys, err)
		}
	}
}

func TestAFunctionMayPrintReadImportAndNest(t *testing.T) {
	t.Parallel()
	files := map[string]string{"sim/near.py": "TWO = 2", "sim/json.py": "", "sim/m.py": `
import collections, dataclasses, fractions, functools, os, random, sys
import near

Pair = collections.namedtuple("Pair", "a b")

@dataclasses.dataclass
class Out:
    pair: Pair
    more: dict

class Model:
    def __call__(self, bound, size, /, seed, replication, spare=7, *, scale):
        print('{"pair.a": 99}')
        os.write(1, b'{"pair.a": 99}\n{')
        return Out(Pair(bound * size * scale, True), {
            1: fractions.Fraction(1, 4), "list": [1], "odd": replication % 2 or None, "nan": float("nan") if replication else 1,
            "read": len(sys.stdin.read()), "seeded": random.random() == random.Random(seed).random(), "spare": spare,
            "clean": "numpy" not in sys.modules and not os.path.exists("sim/__pycache__") and not sys.flags.hash_randomization})

f = functools.partial(Model(), near.TWO, scale=10)
if __name__ == "__main__":
    sys.exit(3)
`}
	p := run(t, "params: {size: 3, unused: 1}\nmodel: {@, function: ./sim/m.py:f, files: [sim/near.py, sim/json.py]}\nreplications: 100", files)[0]
	wantMeans(t, p, map[string]float64{"pair.a": 60, "pair.b": 1, "more.1": 0.25, "more.read": 0, "more.seeded": 1, "more.spare": 7, "more.clean": 1})
	if _, listed := p.Metrics["more.list"]; listed || p.Metrics["more.odd"].N != 50 || p.Metrics["more.nan"].N != 1 {
		t.Errorf("got %+v", p.Metrics)
	}
}

func TestNumPyIsSeededHoweverLateItIsImported(t *testing.T) {
	t.Parallel()
	if exec.Command(interpreter(), "-c", "import importlib.util as u; assert u.find_spec('numpy')").Run() != nil {
		t.Skip("NumPy is not installed")
	}
	files := map[string]string{"m.py": `
def late(seed):
    import numpy as np
    return {"same": np.float64(np.random.random()) == np.random.RandomState(seed).random(), "half": np.float32(0.5), "array": np.ones(1)}

def own(rng, seed):
    import numpy as np
    return {"same": rng.random() == np.random.default_rng(seed).random(), "half": np.array(0.5)}
`}
	for _, p := range run(t, "sweep: {name: [late, own]}\nmodel: {@, function: 'm:${name}', files: [m.py]}\nreplications: 5", files) {
		wantMeans(t, p, map[string]float64{"same": 1, "half": 0.5})
		if len(p.Metrics) != 2 {
			t.Errorf("got %+v", p.Metrics)
		}
	}
}

func TestFailuresSayWhatWentWrong(t *testing.T) {
	t.Parallel()
	const late = "import os, time\ndef f(replication):\n    if replication == 150:\n        %s\n    return 1"
	for name, c := range map[string][]string{
		"exception": {fmt.Sprintf(late, "1 / 0"), "replication 150:", `File "m.py", line 4, in f`, "ZeroDivisionError: division by zero"},
		"crash":     {fmt.Sprintf(late, "os._exit(9)"), "replication 150:", "exit status 9"},
		"log":       {"import time\ndef f():\n    print('so far')\n    time.sleep(0.2)\n    raise KeyError(1)", "KeyError: 1", "so far"},
		"argument":  {"def f(rate): pass", `f asks for "rate" (did you mean "rte"?)`},
		"syntax":    {"def f(:", `File "m.py", line 1`, "SyntaxError: "},
		"import":    {"import helpers", "No module named 'helpers'", "list it under files"},
		"absent":    {"def ff(): pass", `no function "f" (did you mean "ff"?)`},
		"exit":      {"import sys\ndef f(): sys.exit(2)", "called sys.exit(2)"},
		"generator": {"def f(): yield 1", "is a generator"},
		"coroutine": {"async def f(): return 1", "is a coroutine"},
		"list":      {"def f(): return {'waits': [1]}", `"waits" is of type list`, "are not metrics"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got := run(t, "params: {rte: 1}\nmodel: {@, function: m.py:f}\nreplications: 300", map[string]string{"m.py": c[0]})[0].Error
			for _, want := range c[1:] {
				if strings.Count(got, want) != 1 || strings.Contains(got, "shim") || strings.Contains(got, "importlib") {
					t.Errorf("want %q once, and no frame of ours, in:\n%s", want, got)
				}
			}
		})
	}
}

func TestTheTimeoutIsForACallAndNotForImports(t *testing.T) {
	t.Parallel()
	files := map[string]string{"m.py": "import time\ntime.sleep(0.6)\ndef f(replication):\n    time.sleep(99 if replication == 1 else 0)\n    return 1"}
	got := run(t, "model: {@, function: m.py:f, timeout: 400ms}\nreplications: 2", files)[0].Error
	if !strings.Contains(got, "replication 1: the simulator was ended at its timeout of 400ms") {
		t.Errorf("got %q", got)
	}
}

func TestSkippingLosesOnlyTheReplicationsThatFail(t *testing.T) {
	t.Parallel()
	files := map[string]string{"m.py": `
import os
def f(replication, x):
    if replication == 151:
        os._exit(1)
    assert replication % 50 != 49
    return {"index": replication, "x": x}

def g(replication, x):
    return {"index": replication, "x": None if replication == 151 or replication % 50 == 49 else x}
`}
	points := run(t, "on_error: skip\nsweep: {name: [f, g]}\nmodel: {@, function: 'm.py:${name}', inputs: {x: {dist: uniform, min: 0, max: 1}}}\nreplications: 200", files)
	wantMeans(t, points[0], map[string]float64{"index": (199*100 - 151 - 49 - 99 - 149 - 199) / 195.0, "x": points[1].Metrics["x"].Mean})
}

func TestBadStudiesAreRefused(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]string{
		"function: m.py":                            "a colon and a function's name",
		"function: a/b:f":                           "neither a .py file nor a module",
		"function: ../m.py:f":                       "inside the study's folder",
		"function: gone.py:f":                       "gone.py",
		"function: m.py:f, interpreter: no-python9": `cannot find the Python interpreter "no-python9"`,
	} {
		points, err := try(t, "model: {kind: python, "+keys+"}\nreplications: 2", map[string]string{"m.py": ""})
		if got := fmt.Sprint(err, points); !strings.Contains(got, want) {
			t.Errorf("%s: want %q in %s", keys, want, got)
		}
	}
}

func TestTheStarterRunsWithTheCodeInItsComment(t *testing.T) {
	t.Parallel()
	head, _, _ := strings.Cut(python.Kind.Starter, "# Then run")
	_, code, _ := strings.Cut(strings.NewReplacer("\n#   ", "\n", "\n#", "\n").Replace(head), "\n")
	study := strings.Replace(python.Kind.Starter, "interpreter: python3", fmt.Sprintf("interpreter: %q", interpreter()), 1)
	// In the steady state of M/M/1 at load 0.5 the wait is 1.
	if p := run(t, study, map[string]string{"model.py": code})[0]; p.Metrics["wait"].Mean < 0.9 || p.Metrics["wait"].Mean > 1.05 {
		t.Errorf("got %+v", p)
	}
}
