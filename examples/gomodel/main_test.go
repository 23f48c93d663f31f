package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	"github.com/croupier-sim/croupier"
)

// asCommand is set in the environment to make the test binary the command.
const asCommand = "GOMODEL_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	croupier.Register(inventory)
	m.Run()
}

// Stock ends the days at 20, 10, 0 and 0: ordered on the third, back on the fifth.
func TestSteadyDemand(t *testing.T) {
	const study = "model: {kind: inventory, days: 40, reorder_at: 0, order_up_to: 30, demand: 10, lead_time: 2}"
	result, err := croupier.RunText(t.Context(), study, nil, croupier.Options{Replications: 2})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{"held": 7.5, "lost": 2.5, "orders": 0.25} {
		if got := result.Points[0].Metrics[name].Mean; got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestCommandAndLibraryAgree(t *testing.T) {
	result, err := croupier.Run(t.Context(), "study.yaml", croupier.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "run", "study.yaml", "--threads", "2", "--format", "json")
	cmd.Env, cmd.Stderr = append(os.Environ(), asCommand+"=1"), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	var printed struct{ Digest string }
	if err := json.Unmarshal(out, &printed); err != nil || printed.Digest != result.Digest {
		t.Errorf("the command gave %q (%v), and the library %q", printed.Digest, err, result.Digest)
	}
}
