package main

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const (
	module      = "github.com/croupier-sim/croupier/"
	heapPackage = module + "cmd/croupier/internal/heap"
)

// Every command pays for every initialiser, at a cost that follows the bytes
// that it allocates. The test's own binary has the command's packages.
func TestInitialisersAllocateLittle(t *testing.T) {
	const mostOwn, mostBeforeHeap, mostInAll = 128 << 10, 256 << 10, 3 << 20
	self := exec.CommandContext(t.Context(), os.Args[0], "-test.list=^$")
	self.Env = append(os.Environ(), "GODEBUG=inittrace=1,gctrace=1", "GOGC=", "GOMEMLIMIT=")
	trace, err := self.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, trace)
	}
	if regexp.MustCompile(`(?m)^gc 1 `).Match(trace) {
		t.Error("the heap is collected during start-up")
	}
	all, prepared := 0, false
	for _, line := range regexp.MustCompile(`(?m)^init (\S+) .* (\d+) bytes`).FindAllStringSubmatch(string(trace), -1) {
		name := line[1]
		bytes, err := strconv.Atoi(line[2])
		if err != nil {
			t.Fatal(err)
		}
		if name == heapPackage {
			prepared = true
			if all > mostBeforeHeap {
				t.Errorf("%d bytes are allocated before the heap is prepared, want at most %d", all, mostBeforeHeap)
			}
			continue // It never touches what it allocates.
		}
		all += bytes
		// The generated protos register each message at once, and count only towards the total.
		if strings.HasPrefix(name, module) && !strings.HasPrefix(name, module+"proto/") && bytes > mostOwn {
			t.Errorf("%s allocates %d bytes as it initialises, want at most %d; build its patterns and tables on first use", name, bytes, mostOwn)
		}
	}
	if !prepared {
		t.Errorf("the trace lacks %s:\n%s", heapPackage, trace)
	}
	if all > mostInAll {
		t.Errorf("initialisers allocate %d bytes, want at most %d; GODEBUG=inittrace=1 shows whose they are", all, mostInAll)
	}
}
