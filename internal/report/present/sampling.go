package present

import (
	"fmt"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// clearGain is the least ratio of variances that 32 sections can tell from none.
const clearGain = 1.8

// ExplainSampling says what a design saved, or suggests one after a long run, or gives "".
func ExplainSampling(r *result.Result) string {
	if r.Run.SuggestsSobol {
		return "This study could use sampling: sobol, which often gives the same precision from a tenth of the replications or fewer."
	}
	var (
		spent   uint64
		worth   float64
		subject string
	)
	for i := range r.Points {
		if name, replications := r.Points[i].Worth(); name != "" {
			spent, worth, subject = spent+r.Points[i].Replications, worth+replications, name+" is"
		}
	}
	if spent == 0 {
		return ""
	}
	if len(r.Points) > 1 {
		subject = "the points' targets are together"
	}
	text := fmt.Sprintf("With %s sampling and %s, %s as precise as %s independent replications",
		r.Sampling, digits.Counted(spent, "replication"), subject, roughCount(worth))
	if worth < clearGain*float64(spent) {
		text += ", so the design gains little or nothing here"
	}
	return text + "."
}

// roughCount writes a count to two digits, as in "8,200" and "1.6 million".
func roughCount(count float64) string {
	count, _ = strconv.ParseFloat(strconv.FormatFloat(count, 'e', 1, 64), 64)
	if count < 1e6 {
		return digits.Grouped(uint64(math.Round(count)))
	}
	for _, word := range []string{"million", "billion", "trillion"} {
		if count < 1e9 {
			return fmt.Sprintf("%g %s", count/1e6, word)
		}
		count /= 1000
	}
	return "over 1,000 trillion"
}
