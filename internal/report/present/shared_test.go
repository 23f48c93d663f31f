package present

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
)

// warned has a point for each message, all on one topic.
func warned(messages ...string) *result.Result {
	r := &result.Result{}
	for _, m := range messages {
		r.Points = append(r.Points, result.Point{Warnings: []result.Warning{{Code: "new_kind", Message: m}}})
	}
	return r
}

func TestQuotes(t *testing.T) {
	for name, c := range map[string]struct {
		messages []string
		want     []Quote
	}{
		"the same": {[]string{"x was 0", "x was 0"}, []Quote{{0, "x was 0"}}},
		"a share, not its count": {
			[]string{"lost 600 of 100000 runs", "lost 90 of 100 runs", "lost 700 of 1000 runs"},
			[]Quote{{1, "lost 90 of 100 runs"}, {0, "lost 600 of 100000 runs"}}},
		"signs, commas and exponents": {
			[]string{"by 5", "by -7", "by 1,200", "by 9e-05", "by 900"},
			[]Quote{{2, "by 1,200"}, {1, "by -7"}}},
		"an excerpt": {
			[]string{"s1 of 2 stations is loaded to 1.5 times its capacity, so add servers", "s1 of 2 stations is loaded to 3 times its capacity, so add servers"},
			[]Quote{{1, "s1 of 2 stations is loaded to 3 times its capacity, so add servers"}, {0, "… is loaded to 1.5 times …"}}},
		"other words": {
			[]string{"no variance at a1", "no mean at a1", "no variance at a1", "no mean at a2"},
			[]Quote{{0, "no variance at a1"}, {1, "no mean at a1"}, {3, "no mean at a2"}}},
	} {
		all := Share(warned(c.messages...), Warnings, nil)
		if got := all[0].Quotes(); len(all) != 1 || all[0].Points != len(c.messages) || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestQuotesAreFewAndHoldTheBestAndEveryExtreme(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 50 {
		const points = 300
		drifts, indexes, wordings := random.Perm(points), random.Perm(points), 1+trial%2*100
		var messages []string
		for i := range points {
			messages = append(messages, fmt.Sprintf("link%d drifts by %d%% across the window, and its tail has an index of %d.5",
				random.IntN(wordings), drifts[i], indexes[i]))
		}
		r, best := warned(messages...), random.IntN(points)
		r.Best = &result.Best{Point: &best}
		quotes := Share(r, Warnings, nil)[0].Quotes()
		if most := 1 + 4*min(wordings, mostWordings+1); quotes[0] != (Quote{best, messages[best]}) || len(quotes) > most {
			t.Fatalf("the best is %d, and the quotes are %+v", best, quotes)
		}
		for _, x := range []int{0, points - 1} {
			for text, point := range map[string]int{fmt.Sprintf("by %d%%", x): slices.Index(drifts, x), fmt.Sprintf("of %d.5", x): slices.Index(indexes, x)} {
				if !slices.ContainsFunc(quotes, func(q Quote) bool { return q.Point == point && strings.Contains(q.Text, text) }) {
					t.Fatalf("no %q at point %d in %+v", text, point, quotes)
				}
			}
		}
	}
}

func TestTheWinnersOwnWarningComesFirst(t *testing.T) {
	r := warned("a", "b")
	r.Best = &result.Best{Metric: "cost", Point: new(1)}
	r.Points[1].Warnings = append(r.Points[1].Warnings, result.Warning{Code: "missing", Metric: new("cost")})
	if all := Share(r, Warnings, nil); len(all) != 2 || all[0].Metric != "cost" {
		t.Errorf("got %+v", all[0])
	}
}
