package dashboard

import (
	"strings"
	"testing"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestThroughputIsRecentAndStartsAgainWithAWorker(t *testing.T) {
	var m meter
	for _, step := range []struct {
		second, joined int64
		count          uint64
		want           string
	}{
		{0, 1, 1000, noRate}, {2, 1, 1500, "250"}, {8, 1, 1500, "62.5"}, {13, 1, 1500, "0"},
		{14, 2, 9000, noRate}, {15, 2, 59000, "50.0k"}, {60, 2, 99000, noRate},
	} {
		workers := []*pb.ConnectedWorker{{Name: "w", JoinedMs: step.joined, Replications: step.count}}
		rates, _ := m.rates(time.Unix(step.second, 0), workers)
		if got := rates[0]; got != step.want || len(m.readings) != 1 {
			t.Errorf("at %d s: got %s from %d workers, want %s from one", step.second, got, len(m.readings), step.want)
		}
	}
}

func TestFileNamesAreHarmless(t *testing.T) {
	for name, want := range map[string]string{
		"mm1_queue": "mm1_queue", "../a\"b\r\nc: d": "a-b-c-d", "-rf": "rf", "名前": "result",
		strings.Repeat("x", 999): strings.Repeat("x", longestFileName),
	} {
		if got := fileName(name); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestSigningInLeadsOnlyToOurOwnPages(t *testing.T) {
	for next, want := range map[string]string{
		"/studies/ab12": "/studies/ab12", "/studies/ab12/cancel": "/studies/ab12",
		"": "/", "//other.invalid": "/", "https://other.invalid/studies/a": "/", `/studies/../\other.invalid`: "/",
	} {
		if got := destination(next); got != want {
			t.Errorf("%q: got %q, want %q", next, got, want)
		}
	}
}

func TestADearReportIsRefreshedLessOften(t *testing.T) {
	cheap := reportPause(time.Millisecond, 1000)
	if slow, large := reportPause(time.Second, 1000), reportPause(time.Millisecond, 4<<20); cheap < beat || slow <= cheap || large <= cheap {
		t.Errorf("cheap %v, slow %v, large %v", cheap, slow, large)
	}
}
