package present

import (
	"fmt"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// mostSavings is how many estimates ExplainControls speaks of.
const mostSavings = 3

// ExplainControls says, in a sentence for each of the first few estimates, what their controls saved.
func ExplainControls(r *result.Result) string {
	var names, sentences []string
	spent, worth := map[string]uint64{}, map[string]float64{}
	for i := range r.Points {
		for _, e := range r.Points[i].Estimates {
			if e.Value.Worth == nil {
				continue
			}
			if spent[e.Name] == 0 {
				names = append(names, e.Name)
			}
			spent[e.Name] += r.Points[i].Replications
			worth[e.Name] += float64(*e.Value.Worth)
		}
	}
	for _, name := range names[:min(len(names), mostSavings)] {
		subject := name
		if len(r.Points) > 1 {
			subject += " over all its points"
		}
		text := fmt.Sprintf("With controls and %s, %s is as precise as %s independent replications",
			digits.Counted(spent[name], "replication"), subject, roughCount(worth[name]))
		if worth[name] < clearGain*float64(spent[name]) {
			text += ", so the controls gain little or nothing here"
		}
		sentences = append(sentences, text+".")
	}
	return strings.Join(sentences, " ")
}
