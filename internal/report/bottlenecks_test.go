package report_test

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
)

// Of a star's 25 hosts, only the two that come last have links slow enough to set the time.
func TestBottlenecksAreListedByShareWithoutZeros(t *testing.T) {
	hosts, links := []string{"y", "z"}, "{between: [y, r], capacity: 1.2}, {between: [z, r], capacity: 1}"
	for i := range 23 {
		hosts, links = append(hosts, fmt.Sprint("h", i)), links+fmt.Sprintf(", {between: [h%d, r], capacity: 1e6}", i)
	}
	study := fmt.Sprintf("replications: 200\nmodel: {kind: network, hosts: [%s], routers: [r], links: [%s], messages: {size: 1}, "+
		"rate: {dist: weibull, shape: 4, scale: share}, bottlenecks: true}", strings.Join(hosts, ", "), links)
	ran, err := croupier.RunText(t.Context(), study, nil, croupier.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	r, err := result.Read("result.json", bytes.NewReader(ran.JSON))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := report.Write(&out, "table", r, report.Options{}); err != nil {
		t.Fatal(err)
	}
	var shares []result.Number
	for _, row := range regexp.MustCompile(`(?m)^\s*(\S+\.bottleneck) `).FindAllStringSubmatch(out.String(), -1) {
		m, _ := r.Points[0].Metrics.Get(row[1])
		shares = append(shares, -m.Mean)
	}
	if len(shares) != 4 || !slices.IsSorted(shares) || !strings.Contains(out.String(), "46 links that never set the time") {
		t.Errorf("want four links, the greatest share first, and a count of the rest:\n%s", &out)
	}
}
