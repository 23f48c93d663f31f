package progress

import (
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mattn/go-runewidth"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func running() *pb.Status {
	return &pb.Status{
		Study:  &pb.Study{State: pb.StudyState_STUDY_STATE_RUNNING},
		Points: 10, PointsEnded: 3, Workers: 4,
		Replications: 1_250_000, ReplicationsExpected: 5_000_000, SecondsLeft: new(75.0),
		Gap: &pb.Gap{Metric: "time", HalfWidth: 0.03125, Wanted: 0.02},
	}
}

// watch feeds a display ten statuses a second, on a simulated clock.
func watch(t *testing.T, status *pb.Status, width int, length time.Duration) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		display := New(&out, Options{Width: func() int { return width }})
		for start := time.Now(); time.Since(start) < length; time.Sleep(100 * time.Millisecond) {
			display.Update(status)
		}
		display.Clear()
	})
	return out.String()
}

func TestAShortRunShowsNothing(t *testing.T) {
	if got := watch(t, running(), 0, time.Second) + watch(t, running(), 80, 150*time.Millisecond); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestPlainLinesComeEveryFewSeconds(t *testing.T) {
	const line = "25% 1.2M replications | 3/10 points | time ±0.0312, want ±0.02 | 1m15s left | 4 workers\n"
	if got := watch(t, running(), 0, 13*time.Second); got != strings.Repeat(line, 3) {
		t.Errorf("got %q, want three of %q", got, line)
	}
}

func TestTheLiveLineIsRedrawnAndErased(t *testing.T) {
	got := watch(t, running(), 120, time.Second)
	if strings.Contains(got, "\n") || strings.Count(got, "[======>") != 8 || !strings.HasSuffix(got, eraseLine) {
		t.Errorf("got %q", got)
	}
}

func TestTheNearZeroHintIsGivenOnce(t *testing.T) {
	status := running()
	status.Gap.NearZero = true
	for _, width := range []int{0, 120} {
		got := watch(t, status, width, 10*time.Second)
		if strings.Count(got, "precision.absolute") != 1 || strings.Count(got, "(near zero)") < 2 {
			t.Errorf("at width %d got %q", width, got)
		}
	}
}

func TestTheLiveLineFitsAnyWidthAndStaysText(t *testing.T) {
	status := running()
	status.Gap.Metric = "待ち時間\x1b[2J\n"
	for width := range 160 {
		line := liveLine(status, width, false)
		if runewidth.StringWidth(line) > width || strings.ContainsAny(line, "\x1b\n") {
			t.Fatalf("at width %d got %q", width, line)
		}
	}
}

func TestANarrowLineKeepsWhatMattersMost(t *testing.T) {
	status := running()
	if got, want := liveLine(status, 50, false), "25% 1.2M replications | time ±0.0312, want ±0.02"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	status.Waiting = "no worker is connected"
	if got := liveLine(status, 25, false); got != status.GetWaiting() {
		t.Errorf("got %q, want the reason for waiting", got)
	}
}

func TestNumbersAreBrief(t *testing.T) {
	for n, want := range map[uint64]string{9999: "9999", 10_000: "10.0k", 999_960: "1.0M", math.MaxUint64: "18.4E"} {
		if got := Count(n); got != want {
			t.Errorf("Count(%d) = %q, want %q", n, got, want)
		}
	}
	for seconds, want := range map[float64]string{0: "1s", 59.5: "1m00s", 3720: "1h02m", 90_000: "1d01h", math.Inf(1): "over a year"} {
		if got := Duration(seconds); got != want {
			t.Errorf("Duration(%v) = %q, want %q", seconds, got, want)
		}
	}
}

func TestARaceShowsThePointsStillInIt(t *testing.T) {
	status := running()
	status.RaceRound, status.PointsRacing = 4, 7
	if got := plainLine(status); !strings.Contains(got, "round 4, 7 still in the race") {
		t.Errorf("got %q", got)
	}
}
