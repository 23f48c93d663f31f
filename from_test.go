package croupier_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
)

const (
	twoOutputs = `
params: {a: 1, b: 2 * a}
model:
  kind: formula
  inputs: {u: {dist: uniform, min: 0, max: 1}, v: {dist: uniform, min: 0, max: 1}}
  outputs: {x: a * u, y: b + v}
`
	twoOutputsRewritten = `
name: other # The same model.
model:
  outputs: {y: b + v, x: "a * u"}
  inputs: {v: {max: 1, min: 0, dist: uniform}, u: {dist: uniform, min: 0, max: 1}}
  kind: formula
params: {b: 2 * a, a: 1}
`
	twenty = "replications: 20\n"
	// everything stands for all the replications of the earlier result.
	everything = -1
)

// figures returns a result's JSON without what may differ between runs.
func figures(t *testing.T, res *croupier.Result) (members map[string]any) {
	t.Helper()
	if err := json.Unmarshal(res.JSON, &members); err != nil {
		t.Fatal(err)
	}
	delete(members, "run")
	return members
}

func runFrom(t *testing.T, text string, files map[string][]byte, from []byte) *croupier.Result {
	t.Helper()
	res, err := croupier.RunText(t.Context(), text, files, croupier.Options{From: from, Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestFromGivesAFreshRunsResult(t *testing.T) {
	const (
		sweep       = "sweep: {a: [1, 2]}\n"
		median      = "estimates: {q: 'quantile(x, 0.5)'}\n"
		independent = "streams: independent\n"
		againstOne  = "compare: {baseline: {a: 1}}\n"
	)
	m := twoOutputs
	precise := func(keys string) string { return m + "precision: {metrics: [x], " + keys + "}\n" }
	for name, c := range map[string]struct {
		was, now string
		reused   int
		warning  string
	}{
		"more":                {m + twenty, m + "replications: 22", 20, ""},
		"fewer":               {m + twenty, m + "replications: 19", 0, ""},
		"rewritten":           {m + twenty, twoOutputsRewritten + "replications: 22", 20, ""},
		"tighter":             {precise("relative: 2%"), precise("relative: 1%"), everything, ""},
		"another rule":        {precise("relative: 2%, rule: student"), precise("relative: 2%"), everything, ""},
		"a higher max":        {precise("relative: 1%, max: 777"), precise("relative: 1%"), everything, ""},
		"a count to a target": {m + "replications: 20\ndistributions: [x]", precise("relative: 5%"), 20, ""},
		"another target":      {precise("relative: 5%"), m + "precision: {metrics: [y], relative: 1%}", 0, `distribution of "y"`},
		"broken bounds":       {precise("relative: 5%"), precise("relative: 5%, bounds: [0, 0.5]"), 0, "outside the bounds"},
		"other points":        {m + twenty + sweep, m + twenty + "sweep: {a: [3, 2, 4]}", 20, ""},
		"no point shared":     {m + twenty + sweep, m + twenty + "sweep: {a: [3, 4]}", 0, "no replication of any"},
		"a new sweep":         {m + twenty, m + twenty + sweep, 20, ""},
		"independent":         {m + twenty + independent + sweep, m + twenty + independent + "sweep: {a: [3, 2, 1]}", 40, ""},
		"independent axes":    {m + twenty + independent, m + twenty + independent + sweep, 0, "independent streams"},
		"derive dropped":      {m + twenty + "derive: {z: x + y, w: x}", m + twenty + "derive: {z: x + y}", 20, ""},
		"derive changed":      {m + twenty + "derive: {z: x + y}", m + twenty + "derive: {z: x - y}", 0, "derive has changed"},
		"derive added":        {m + twenty, m + twenty + "derive: {z: x - y}", 0, `the metric "z"`},
		"another level":       {m + twenty + median, m + twenty + `estimates: {q: "tail_mean(x, 0.9)"}`, 20, ""},
		"an estimate dropped": {m + twenty + `estimates: {q: "quantile(x, 0.5) / sd(x)"}`, m + "replications: 50\n" + median, 20, ""},
		"an estimate added":   {m + twenty, m + twenty + median, 0, `estimates or intervals need of "x"`},
		"a tighter estimate":  {m + median + "precision: {relative: 10%}", m + median + "precision: {relative: 5%}", everything, ""},
		"an estimate's delta": {m + twenty + median + sweep + againstOne, m + "replications: 22\n" + median + sweep + againstOne, 40, ""},
		"its delta dropped":   {m + twenty + median + sweep + againstOne, m + twenty + median + sweep, 40, ""},
		"a constraint added":  {m + twenty + sweep, m + twenty + sweep + "best: {minimize: a, subject_to: [x >= 0.1]}", 40, ""},
		"sensitivity added":   {m + twenty, m + twenty + "sensitivity: {metrics: [x]}", 0, "without sensitivity"},
		"compared":            {m + twenty + sweep + againstOne, m + "replications: 22\n" + sweep + againstOne, 40, ""},
		"compare dropped":     {m + twenty + sweep + againstOne, m + twenty + sweep, 40, ""},
		"another baseline":    {m + twenty + sweep + againstOne, m + twenty + sweep + "compare: {baseline: {a: 2}}", 0, "baseline has changed"},
		"a baseline by other definitions": {
			m + twenty + "compare: {baseline: {a: 3}}", strings.Replace(m, "2 * a", "2", 1) + twenty + "compare: {baseline: {a: 3}}", 0, "baseline has changed",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			was := runFrom(t, c.was, nil, nil)
			got, want := runFrom(t, c.now, nil, was.JSON), runFrom(t, c.now, nil, nil)
			if !reflect.DeepEqual(figures(t, got), figures(t, want)) {
				t.Errorf("got\n%s\nand a fresh run gives\n%s", got.JSON, want.JSON)
			}
			if c.reused == everything {
				c.reused = int(was.Points[0].Replications)
			}
			if got.Reused != uint64(c.reused) {
				t.Errorf("reused %d, want %d", got.Reused, c.reused)
			}
			warned := slices.ContainsFunc(got.Warnings, func(w croupier.Warning) bool {
				return w.Code == "not_reused" && strings.Contains(w.Message, c.warning)
			})
			if warned != (c.warning != "") {
				t.Errorf("the warnings are %v, want %q", got.Warnings, c.warning)
			}
		})
	}
}

func TestFromRefusesAnotherModelAndNamesTheDifference(t *testing.T) {
	const study = `
params: {a: 1}
model: {kind: formula, inputs: {u: {dist: empirical, file: u.csv}}, outputs: {x: a * u}}
replications: 5
`
	files := map[string][]byte{"u.csv": []byte("1\n2\n3\n")}
	was := runFrom(t, study, files, nil).JSON
	for want, c := range map[string]struct {
		text  string
		files map[string][]byte
		from  []byte
	}{
		"the seed was 1, and is now 2":    {study + "seed: 2", files, was},
		"generator was philox":            {study + "generator: lcg", files, was},
		"streams was common":              {study + "streams: independent", files, was},
		"model.outputs.x differs":         {strings.Replace(study, "a * u", "a + u", 1), files, was},
		"parameter a was 1, and is now 2": {strings.Replace(study, "a: 1", "a: 2", 1), files, was},
		"the content of u.csv differs":    {study, map[string][]byte{"u.csv": []byte("1\n2\n4\n")}, was},
		"truncated":                       {study, files, was[:len(was)/2]},
		"do not match their checksum":     {study, files, []byte(strings.Replace(string(was), `"checksum": "sha256:`, `"checksum": "sha256:0`, 1))},
		"not a result":                    {study, files, []byte(study)},
	} {
		_, err := croupier.RunText(t.Context(), c.text, c.files, croupier.Options{From: c.from})
		if _, refused := errors.AsType[*croupier.StudyError](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a StudyError with %q", err, want)
		}
	}
}

func TestFromTakesMoreRowsInAFileOfPoints(t *testing.T) {
	const study = twoOutputs + twenty + "points: {file: p.csv}"
	was := runFrom(t, study, map[string][]byte{"p.csv": []byte("a\n1\n2\n")}, nil)
	more := map[string][]byte{"p.csv": []byte("a\n3\n2\n1\n")}
	if got, want := runFrom(t, study, more, was.JSON), runFrom(t, study, more, nil); got.Digest != want.Digest || got.Reused != 40 {
		t.Errorf("reused %d for the digest %s, want 40 and %s", got.Reused, got.Digest, want.Digest)
	}
}
