package heap

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

const childVariable = "HEAP_TEST_CHILD"

func percent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// A child prints the collector's pace before its first collection, and after.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		os.Exit(m.Run())
	}
	before := percent()
	runtime.GC()
	for deadline := time.Now().Add(30 * time.Second); percent() == firstPercent && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	fmt.Print(before, percent())
}

func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	for gogc, want := range map[string]string{"": "400 100", "50": "50 50"} {
		child := exec.CommandContext(t.Context(), os.Args[0])
		child.Env = append(os.Environ(), childVariable+"=1", "GOGC="+gogc)
		got, err := child.Output()
		if err != nil || string(got) != want {
			t.Errorf("GOGC=%s: the pace before and after is %q (%v), want %q", gogc, got, err, want)
		}
	}
}

func TestALargeHeapIsGivenLessRoom(t *testing.T) {
	check := func(percents map[uint64]int32) {
		t.Helper()
		for live, want := range percents {
			if got := percentFor(live); got != want {
				t.Errorf("%d live bytes may grow by %d%%, want %d%%", live, got, want)
			}
		}
	}
	check(map[uint64]int32{0: 100, 80 << 20: 100, 160 << 20: 50, 1 << 40: 25})
	Tighten()
	defer tightened.Store(false)
	check(map[uint64]int32{0: 100, 48 << 20: 100, 160 << 20: 30, 1 << 40: 15})
}
