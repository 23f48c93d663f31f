//go:build unix

package test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// startJobShard runs the arguments that the Indexed Job gives one of its pods.
func startJobShard(t *testing.T, study, parts string, index int) *process {
	t.Helper()
	_, list, _ := strings.Cut(readFile(t, "../deploy/kubernetes/indexed-job.yaml"), " args:\n")
	list, _, _ = strings.Cut(list, " env:\n")
	mounts := strings.NewReplacer("/work/study.yaml", study, "/data", parts, "$(INDEX)", fmt.Sprint(index))
	var args []string
	for _, item := range regexp.MustCompile(`(?m)^ +- (.+)$`).FindAllStringSubmatch(list, -1) {
		args = append(args, mounts.Replace(item[1]))
	}
	return start(t, args...)
}

func TestSlowIndexedJobFailsOnlyForAFailure(t *testing.T) {
	t.Parallel()
	study, parts := writeStudy(t, missedSweep), t.TempDir()
	for index := range 4 {
		if said := startJobShard(t, study, parts, index).exits(0).log(); !strings.Contains(said, "a target was not met") {
			t.Errorf("shard %d said: %s", index, said)
		}
	}
	start(t, "merge", parts).exits(3)
	start(t, "merge", parts, "--allow-not-met").exits(0)
	start(t, "run", study, "--shard", "1/4").exits(3)

	startJobShard(t, writeStudy(t, "model: {kind: command, run: [\"false\"]}\nreplications: 8\n"), t.TempDir(), 0).exits(1)
	startJobShard(t, writeStudy(t, "model: {kind: formula}\n"), t.TempDir(), 0).exits(2)
}
