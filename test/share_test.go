//go:build unix

package test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// untilLetGo is a script whose replications end once the test has made their file.
const untilLetGo = `until [ -e "$notes/$replication" ] || [ -e "$notes/all" ] || [ ! -d "$notes" ]; do sleep 0.02; done
`

func TestSlowAStuckReplicationIsShownAndASmallStudyWaitsOnlyForIt(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	c.commandWorker("only")
	slow := newSimulator(t, 50, untilLetGo+printSeed)
	writeFile(t, filepath.Join(slow.notes, "0"), "")
	id := c.detach(slow.study)
	eventually(t, "replication 1 to begin", func() bool { return slices.Contains(slow.begun(), "1") })

	table := c.start("status", id).exits(0).output()
	for _, want := range []string{"on only: point 0, replication 1\n", "croupier replay STUDY --point 0 --replication 1"} {
		if !strings.Contains(table, want) {
			t.Errorf("the status lacks %q:\n%s", want, table)
		}
	}
	var status struct {
		InProgress []struct {
			Replication int
			Worker      string
			Seconds     float64
		} `json:"in_progress"`
	}
	must(t, json.Unmarshal([]byte(c.start("status", id, "--format", "json").exits(0).output()), &status))
	if held := status.InProgress; len(held) != 1 || held[0].Replication != 1 || held[0].Worker != "only" || held[0].Seconds <= 0 {
		t.Errorf("in progress: %+v", held)
	}

	// It needs two leases at least, and replication 2 never ends.
	_, quick := c.submit(quickStudy(t, 1))
	writeFile(t, filepath.Join(slow.notes, "1"), "")
	quick.exits(0)
}

func TestSlowPriorityOrdersStudies(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	api := c.dial()
	// Neither can end, so the lower gets nothing for as long as the higher runs.
	study := writeStudy(t, "replications: 1e12\nmodel: {kind: formula, inputs: {x: {dist: normal, mean: 5, sd: 2}}, outputs: {y: x}}\n")
	low := c.detach(study)
	high := strings.TrimSpace(c.start("submit", study, "--detach", "--priority", "3").exits(0).output())
	if list := c.start("list").exits(0).output(); strings.Count(list, "priority 3") != 1 {
		t.Errorf("the list is\n%s", list)
	}
	c.commandWorker("only")
	eventually(t, "the higher to advance", func() bool { return c.pooled(api, high) > 1000 })
	if got := c.pooled(api, low); got != 0 {
		t.Errorf("the lower has %d replications", got)
	}
	c.start("cancel", high).exits(0)
	eventually(t, "the lower to advance", func() bool { return c.pooled(api, low) > 0 })
}

func TestSlowALiveSweepShowsEveryPoint(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	c.commandWorker("only")
	id := c.detach(writeStudy(t, `replications: 1e12
params: {a: 1}
sweep: {a: [1, 2, 3]}
model: {kind: formula, inputs: {x: {dist: normal, mean: 5, sd: 2}}, outputs: {y: a * x}}
`))
	api := c.dial()
	eventually(t, "every point to have figures", func() bool {
		record, err := api.Record(t.Context(), id)
		must(t, err)
		return len(record.GetPoints()) == 3 && !slices.ContainsFunc(record.GetPoints(), func(p *pb.Progress) bool { return p.GetReplications() < 10 })
	})
}
