package random

import (
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite testdata/frozen.txt")

// frozenCases takes literal parameters only, since math's functions and fused
// arithmetic would give a test different ones on different CPUs.
func frozenCases() []testCase {
	cases := append(extremeCases(), discreteCases()...)
	for _, c := range continuousCases() {
		mean := c.d.Mean()
		cases = append(cases, c, cut(c, "above", mean, inf), cut(c, "in a sliver", mean, mean*1.00001))
	}
	return cases
}

// Users' results depend on these bits, on every CPU. A change to them changes
// what every seed means, so -update is only for new cases.
func TestOutputIsFrozen(t *testing.T) {
	const path = "testdata/frozen.txt"
	var got strings.Builder
	for _, c := range frozenCases() {
		s := NewStreams(42, "point").Named("frozen", c.name)
		x := append(draw(c.d, 300, s.Across(1<<40+1, 3)), draw(c.d, 300, s.Along(7, 1<<33))...)
		var bits []byte
		for _, v := range append(x, c.d.Mean(), c.d.Variance(), c.d.CDF(x[0])) {
			bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
		}
		fmt.Fprintf(&got, "%s: %v %.8x\n", c.name, x[0], sha256.Sum256(bits))
	}
	if *update {
		if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(got.String()) {
		if !strings.Contains(string(want), strings.TrimSpace(line)) {
			t.Errorf("not in %s: %s", path, line)
		}
	}
}
