//go:build unix

package test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// missedSweep has points that meet their target, and points that cannot.
const missedSweep = `sweep: {rate: [0.001, 2, 3, 4, 5]}
model: {kind: formula, inputs: {x: {dist: exponential, mean: rate}}, outputs: {y: x}}
precision: {absolute: 0.001, max: 2000}
`

// standInSbatch writes each call's arguments to a file named by its job id. It
// refuses the job whose id is in the file "full".
const standInSbatch = `#!/bin/sh
here=$(dirname "$0")
id=1
while [ -e "$here/job-$id" ]; do id=$((id + 1)); done
if [ "$id" = "$(cat "$here/full" 2>/dev/null)" ]; then exit 1; fi
printf '%s\n' "$@" >"$here/job-$id"
echo "$id;cluster"
`

// A slurm is a folder of stand-ins for Slurm's commands.
type slurm struct {
	t      *testing.T
	folder string
}

func newSlurm(t *testing.T, config string) slurm {
	if runtime.GOOS != "linux" {
		t.Skip("the scripts need GNU's tools")
	}
	s := slurm{t, t.TempDir()}
	must(t, os.Symlink(binary, filepath.Join(s.folder, "croupier")))
	for name, script := range map[string]string{"sbatch": standInSbatch, "scontrol": "#!/bin/sh\necho 'Configuration data\n" + config + "'\n"} {
		must(t, os.WriteFile(filepath.Join(s.folder, name), []byte(script), 0o700))
	}
	return s
}

func (s slurm) start(variables []string, args ...string) *process {
	cmd := exec.Command("env", slices.Concat([]string{"PATH=" + s.folder + ":" + os.Getenv("PATH")}, variables, args)...)
	return launch(s.t, cmd)
}

func (s slurm) script(name string) string {
	path, err := filepath.Abs("../deploy/slurm/" + name)
	must(s.t, err)
	return path
}

func (s slurm) submit(args ...string) *process {
	return s.start(nil, append([]string{s.script("submit.sh")}, args...)...)
}

// A slurmJob is one call of sbatch.
type slurmJob struct {
	options map[string]string
	command []string
}

func (s slurm) job(id string) slurmJob {
	args := strings.Split(strings.TrimSpace(readFile(s.t, filepath.Join(s.folder, "job-"+id))), "\n")[1:]
	job := slurmJob{options: map[string]string{}}
	for ; strings.HasPrefix(args[0], "--"); args = args[2:] {
		job.options[args[0]] = args[1]
	}
	job.command = args
	return job
}

// indicesOf lists a range as sbatch reads it.
func indicesOf(array string) (indices []int) {
	array, _, _ = strings.Cut(array, "%")
	for item := range strings.SplitSeq(array, ",") {
		first, last, step := 0, 0, 1
		_, _ = fmt.Sscanf(item, "%d-%d:%d", &first, &last, &step) // The last two are optional.
		for i := first; i <= max(first, last); i += step {
			indices = append(indices, i)
		}
	}
	return indices
}

func TestSlurmArraysStayWithinTheLimit(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		config, array string
		size, arrays  int
	}{
		{"MaxArraySize = 1001", "0-1000", 1001, 1},
		{"", "0-2499", 1001, 3},
		{"MaxArraySize            = 10", "0-29%4", 10, 3},
		{"MaxArraySize = 10", "3,8-41:3,70,72-99:25", 10, 7},
		{"MaxArraySize = 100\nSchedulerParameters = bf_continue,max_array_tasks=7", "0-20", 7, 3},
	} {
		s := newSlurm(t, c.config)
		arrays, merge, _ := strings.Cut(strings.TrimSpace(s.submit("--array", c.array, writeStudy(t, missedSweep), "2500", "out").exits(0).output()), " ")
		ids := strings.Split(arrays, ",")
		var queued []int
		for i, id := range ids {
			job := s.job(id)
			offset, err := strconv.Atoi(job.command[4])
			must(t, err)
			for _, index := range indicesOf(job.options["--array"]) {
				if index >= c.size {
					t.Errorf("%s: the index %d is past the limit", c.array, index)
				}
				queued = append(queued, offset+index)
			}
			if strings.HasSuffix(c.array, "%4") && (!strings.HasSuffix(job.options["--array"], "%4") || i > 0 && job.options["--dependency"] != "afterany:"+ids[i-1]) {
				t.Errorf("%s: more than 4 may run at once with %v", c.array, job.options)
			}
		}
		if !slices.Equal(queued, indicesOf(c.array)) || len(ids) != c.arrays {
			t.Errorf("%s: %d arrays hold %v", c.array, len(ids), queued)
		}
		if got := s.job(merge).options["--dependency"]; got != "afterany:"+strings.Join(ids, ":") {
			t.Errorf("%s: the merge of %v waits for %s", c.array, ids, got)
		}
	}
}

func TestSlurmRefusalsSayWhatIsQueued(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, missedSweep)
	s := newSlurm(t, "MaxArraySize = 10\nMaxJobCount = 100")
	for array, want := range map[string]string{"0-999999998": "MaxJobCount", "5-2": "empty", "0-9:0": "empty", "a[0]": "not a range"} {
		if said := s.submit("--array", array, study, "30", "out").exits(2).log(); !strings.Contains(said, want) {
			t.Errorf("%s: %s", array, said)
		}
	}
	writeFile(t, filepath.Join(s.folder, "full"), "3")
	if said := s.submit(study, "30", "out").exits(1).log(); !strings.Contains(said, "below 20 are queued as 1,2,") {
		t.Error(said)
	}
}

func TestSlowSlurmShardsPastTheLimitGiveTheLocalDigest(t *testing.T) {
	t.Parallel()
	s, study, out := newSlurm(t, "MaxArraySize = 2"), writeStudy(t, missedSweep), filepath.Join(t.TempDir(), "my out")
	arrays, merge, _ := strings.Cut(strings.TrimSpace(s.submit(study, "5", out).exits(0).output()), " ")
	for id := range strings.SplitSeq(arrays, ",") {
		job := s.job(id)
		for _, index := range indicesOf(job.options["--array"]) {
			s.start([]string{"SLURM_CPUS_ON_NODE=1", fmt.Sprint("SLURM_ARRAY_TASK_ID=", index)}, job.command...).exits(0)
		}
	}
	merged := s.start([]string{"CROUPIER_FORMAT=json"}, s.job(merge).command...).exits(3).answer()
	if want := start(t, "run", study, "--format", "json").exits(3).answer(); merged.Digest != want.Digest {
		t.Errorf("the digest is %s, not %s", merged.Digest, want.Digest)
	}
}

func TestSlowSlurmWorkerFinishesItsReplicationOnTheSignal(t *testing.T) {
	t.Parallel()
	s, c := newSlurm(t, ""), startCluster(t, 1)
	begun, gate := filepath.Join(s.folder, "begun"), filepath.Join(s.folder, "gate")
	study := writeStudy(t, "model: {kind: command, run: [sh, model.sh, \"{replication}\"], files: [model.sh]}\nreplications: 2\n")
	writeFile(t, filepath.Join(filepath.Dir(study), "model.sh"),
		fmt.Sprintf("if [ $1 = 1 ]; then touch %q; until [ -e %q ]; do sleep 0.05; done; fi; echo '{\"y\": 1}'", begun, gate))
	_, following := c.submit(study)
	worker := s.start([]string{
		"SLURM_JOB_ID=1", "SLURM_JOB_NUM_NODES=1", "SLURM_CPUS_ON_NODE=1", "SLURMD_NODENAME=node", "CROUPIER_COORDINATOR=" + c.addresses()[0],
	}, s.script("workers.sh"), "--allow-commands")
	eventually(t, "the last replication", func() bool {
		_, err := os.Stat(begun)
		return err == nil
	})
	worker.signal(syscall.SIGTERM).logged(`(finishing) the replications`)
	writeFile(t, gate, "")
	worker.exits(0)
	if pooled := following.exits(0).answer().pooled(); pooled != 2 {
		t.Errorf("%d replications were pooled", pooled)
	}
}
