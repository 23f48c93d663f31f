package result

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The codes of the warnings about a model's pooled percentiles.
const (
	PerReplication = "per_replication"
	NotPooled      = "not_pooled"
)

// unpooled reports whether a model's estimate is left out, because some of the
// replications came without their single values.
func unpooled(e *pb.Estimate, summaries []*stats.Summary) bool {
	return !e.GetDigested() && slices.ContainsFunc(e.GetStatistics(), func(s *pb.Statistic) bool {
		own := summaries[s.GetMetric()]
		return stats.Behind(s, summaries) == nil && own.N()+own.Missing() > 0
	})
}

// warnOfPercentiles sets each percentile that is taken within a replication, such
// as response.p99, against the model's pooled one, response.each.p99.
func (p *Point) warnOfPercentiles(kind string, l layout) {
	absent := releasedOffers(kind, l.Layout)
	for _, planned := range l.GetEstimates() {
		name := planned.GetName()
		e, found := p.Estimates.Get(name)
		if !found {
			absent = append(absent, name)
			continue
		}
		within := strings.Replace(name, ".each.", ".", 1)
		m, found := p.Metrics.Get(within)
		if !found || !e.Offered || e.Delta || m.Derived {
			continue
		}
		if m.Mean < e.CILow || m.Mean > e.CIHigh {
			p.warn(PerReplication, within, "%s is the mean of each replication's own percentile, %v, and lies outside the interval of "+
				"the percentile of all their values, %v to %v; use %s", within, rounded(float64(m.Mean)), rounded(float64(e.CILow)), rounded(float64(e.CIHigh)), name)
		}
	}
	if len(absent) > 0 && p.Replications > 0 {
		p.Warnings = append(p.Warnings, Warning{Code: NotPooled, Message: fmt.Sprintf("the result lacks %s, since an older release ran some of the replications and kept no single values; "+
			"every other figure is complete, and a fresh run on this release gives these too", strings.Join(absent, ", "))})
	}
}
