package cli

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// runShards runs every shard, whatever its exit code, and returns the parts.
func runShards(t *testing.T, count int, args ...string) []string {
	t.Helper()
	folder, parts := t.TempDir(), make([]string, count)
	calls := make([]*call, count)
	for i := range parts {
		parts[i] = filepath.Join(folder, fmt.Sprintf("%d.json", i))
		calls[i] = start(t, slices.Concat([]string{"run", "--threads", "2", "--shard", fmt.Sprintf("%d/%d", i, count), "-o", parts[i]}, args)...)
	}
	for _, c := range calls {
		c.wait()
	}
	return parts
}

func withoutRun(t *testing.T, c *call) map[string]any {
	t.Helper()
	res := decode[map[string]any](t, c.stdout.String())
	delete(res, "run")
	return res
}

func shellStudy(script, rest string) string {
	return fmt.Sprintf("model:\n  kind: command\n  run: [sh, -c, %q, sh, '{replication}', '{seed}']\n%s", script, rest)
}

func TestMergeGivesTheWholeRun(t *testing.T) {
	const sweep = uniform + "sweep: {a: [1, 2, 3]}\n"
	for name, c := range map[string]struct {
		study string
		code  int
	}{
		"fixed":     {sweep + "replications: 10007\nbest: {minimize: x}\n", exitDone},
		"few":       {sweep + "replications: 2\n", exitDone},
		"precision": {sweep + "precision: {relative: 5%}\nbest: {maximize: x}\n", exitDone},
		"not met":   {sweep + "precision: {absolute: 0.08, max: 500}\n", exitNotMet},
		"compare":   {sweep + "replications: 301\ncompare: {baseline: {a: 1}}\n", exitDone},
		"failure":   {"model: {kind: brittle}\nreplications: 120\n", exitFailed},
		"command":   {shellStudy(`if [ $1 -lt 3 ]; then echo "{\"x\": $2}"; else echo "{\"x\": $2, \"k$1\": 1}"; fi`, "replications: 16\n"), exitDone},
		"skipping":  {shellStudy(`[ $1 -gt 1 ] && echo "{\"x\": $2}"`, "replications: 5\non_error: skip\n"), exitDone},
		"hopeless":  {shellStudy(`exit 1`, "replications: 4\nparams: {a: 1}\nsweep: {a: [1, 2]}\n"), exitFailed},
		"bad start": {shellStudy(`[ $1 -gt 0 ] && echo "{\"x\": $2}"`, "replications: 4\n"), exitFailed},
		"all skip":  {shellStudy(`exit 1`, "replications: 3\non_error: skip\n"), exitFailed},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := exec.LookPath("sh"); err != nil && strings.Contains(c.study, "command") {
				t.Skip("there is no sh")
			}
			study := writeStudy(t, c.study)
			want := withoutRun(t, start(t, "run", study, "--format", "json").exits(c.code))
			for _, count := range []int{1, 2, 7} {
				parts := runShards(t, count, study)
				backwards := slices.Concat(parts[:1], parts)
				slices.Reverse(backwards)
				for _, given := range [][]string{{filepath.Dir(parts[0])}, backwards} {
					got := withoutRun(t, start(t, append([]string{"merge", "--format", "json"}, given...)...).exits(c.code))
					if !reflect.DeepEqual(got, want) {
						t.Fatalf("%d shards gave\n%v\nwant\n%v", count, got, want)
					}
				}
			}
		})
	}
}

func TestMergeNamesBadParts(t *testing.T) {
	study, data := writeStudyWithData(t)
	parts := runShards(t, 3, study)
	text := readFile(t, parts[2])
	file := func(text string) string { return writeFile(t, filepath.Join(t.TempDir(), "bad.json"), text) }
	edited := func(old, replacement string) string { return file(strings.Replace(text, old, replacement, 1)) }
	last := func(args ...string) string {
		return file(start(t, append([]string{"run", "--shard", "2/3"}, args...)...).exits(exitDone).stdout.String())
	}
	moved, _ := writeStudyWithData(t)
	start(t, "merge", parts[0], parts[1], last(moved)).exits(exitDone)
	start(t, "merge", parts[1]).exits(exitRefused, "shards 0, 2 of 3 are missing")
	start(t, "merge", last(study, "--shard", "1/4000000000")).exits(exitRefused, "shards 0, 2-3999999999 of")
	start(t, "merge", parts[0], "-o", parts[0]).exits(exitRefused, "overwrite a part")
	start(t, "merge", parts[0], "--samples", "s.csv").exits(exitRefused, "each 'croupier run --shard'")
	start(t, "merge", t.TempDir()).exits(exitRefused, "no .json part")
	bad := map[string]string{
		file(""):                                         "truncated",
		file(text[:len(text)/2]):                         "truncated",
		file(text[:len(text)-2]):                         "truncated",
		file(text + text):                                "more text",
		file("[]"):                                       "not a result",
		edited(`"record": "`, `"record": "AAAA`):         "checksum",
		edited(`"index": 2`, `"index": 1`):               "damaged",
		edited("    \"format\": 1", "    \"format\": 2"): "later format",
		file(start(t, "run", study, "--format", "json").exits(exitDone).stdout.String()): "not a shard",
		filepath.Join(t.TempDir(), "absent.json"):                                        "cannot be read",
		last(study, "--seed", "9"):                                                       "--seed 9",
		last(study, "--replications", "9"):                                               "--replications 9",
		last(study, "--shard", "2/4"):                                                    "one of 4 shards",
		last(writeStudy(t, uniform+"replications: 9\n")):                                 "text differs",
	}
	writeFile(t, data, "d\n7\n8\n")
	bad[last(study)] = "data.csv differs"
	for path, why := range bad {
		start(t, "merge", path, parts[0], parts[1]).exits(exitRefused, path+": ", why)
	}
}

func TestMergeWarnsOfDifferingTwins(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	study := writeStudy(t, shellStudy(`echo "{\"x\": $$}"`, "replications: 1\n"))
	merged := start(t, "merge", runShards(t, 1, study)[0], runShards(t, 1, study)[0], "--format", "json").exits(exitDone)
	wantWords(t, merged.stdout.String(), "two parts for shard 0 differ")
}

func TestShardFlag(t *testing.T) {
	study := writeStudy(t, uniform+"sweep: {a: [1, 2]}\nprecision: {relative: 10%}\nbest: {minimize: x}\n")
	for _, bad := range []string{"", "1", "2/2", "0/0", "-1/2", "a/b", "0/2/3", "0/4294967296"} {
		start(t, "run", study, "--shard", bad).exits(exitRefused, "--shard")
	}
	c := start(t, "CROUPIER_SHARD=1/2", "run", study).exits(exitDone)
	if res, points := withoutRun(t, c), c.answer().Points; res["best"] != nil || res["effects"] != nil || points[0].State != "elsewhere" || points[1].State != "met" {
		t.Errorf("shard 1/2 gave %v", res)
	}
	table := start(t, "run", study, "--shard", "1/2", "--format", "table").exits(exitDone, "cannot be merged")
	wantWords(t, table.stdout.String(), "elsewhere", "only shard 1/2")
}

func TestShardResumes(t *testing.T) {
	state, study := t.TempDir(), writeStudy(t, uniform+"replications: 1e14\n")
	args := []string{"run", study, "--threads", "1", "--state", state, "--shard"}
	first := start(t, append(args, "1/2")...)
	first.logged(`(replications)`)
	part := writeFile(t, filepath.Join(t.TempDir(), "1.json"), first.interrupt().exits(exitInterrupted).stdout.String())
	start(t, "merge", part).exits(exitRefused, part, "unfinished")
	start(t, append(args, "0/2")...).exits(exitRefused, "--shard 1/2", "--shard 0/2")
	second := start(t, append(args, "1/2")...)
	second.logged(`(resuming)`)
	if was, now := first.answer().Points[0].Replications, second.interrupt().exits(exitInterrupted).answer().Points[0].Replications; was == 0 || now < was {
		t.Errorf("it had %d replications, and %d on resuming", was, now)
	}
}

func TestShardSamples(t *testing.T) {
	study, path := writeStudy(t, uniform+"sweep: {a: [1, 2]}\n"), filepath.Join(t.TempDir(), "s.csv")
	for _, count := range []string{"2", "100"} {
		rows := func(args ...string) []string {
			start(t, append([]string{"run", study, "--replications", count, "--samples", path}, args...)...).exits(exitDone)
			return slices.Sorted(strings.Lines(strings.SplitN(readFile(t, path), "\n", 2)[1]))
		}
		got := slices.Concat(rows("--shard", "0/3"), rows("--shard", "1/3"), rows("--shard", "2/3"))
		if slices.Sort(got); !slices.Equal(got, rows()) {
			t.Errorf("the shards' rows are not the whole run's: %q", got)
		}
	}
}
