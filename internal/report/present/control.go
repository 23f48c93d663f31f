package present

import (
	"fmt"
	"math"
	"strconv"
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
			digits.Counted(spent[name], "replication"), subject, roughly(worth[name]))
		if worth[name] < gainWorthNoting*float64(spent[name]) {
			text += ", so the controls gain little or nothing here"
		}
		sentences = append(sentences, text+".")
	}
	return strings.Join(sentences, " ")
}

// gainWorthNoting is the least factor that counts as a gain.
const gainWorthNoting = 1.5

// roughly writes a count to two digits, as in "8,200" and "1.6 million".
func roughly(count float64) string {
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
