package plots

import (
	"fmt"
	"slices"

	"github.com/croupier-sim/croupier/internal/report/digits"
)

// remark adds a sentence to the caption of the present section's first figure, if it has one.
func (g *gallery) remark(sentence string) {
	if i := slices.IndexFunc(g.figures, func(f Figure) bool { return f.Section == g.section }); i >= 0 {
		g.figures[i].Caption += " " + sentence
	}
}

// cut says that the present section shows only some of a list, if that is so.
func (g *gallery) cut(shown, all int, noun string) {
	if shown < all {
		g.remark(fmt.Sprintf("This section shows %d of the %s.", shown, digits.Counted(all, noun)))
	}
}

// cutPoints ends a section that draws only the points in focus.
func (s *study) cutPoints() { s.cut(len(s.focus), len(s.Points), "point") }

// leading ends the title of a figure that has only the start of a ranking.
func leading(adjective string, shown, all int) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf(" (the %s %d of %s)", adjective, shown, digits.Grouped(all))
}

// cutMetrics ends a section that draws no more than the first few main metrics.
func (g *gallery) cutMetrics(considered, all int) {
	if considered < all {
		g.remark("This section leaves out " + digits.Counted(all-considered, "more metric") + ".")
	}
}
