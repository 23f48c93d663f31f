package html

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// moveLast puts the sections of these titles at the end, in the order given.
func (d *document) moveLast(titles ...string) {
	slices.SortStableFunc(d.Sections, func(a, b section) int {
		return slices.Index(titles, a.Title) - slices.Index(titles, b.Title)
	})
}

var notInID = regexp.MustCompile(`[^a-z0-9]+`)

// arrange names each section for the contents, and pairs neighbours that have
// one figure each, since a figure fills only half of a wide page.
func (d *document) arrange() {
	taken := map[string]bool{}
	for i := range d.Sections {
		s := &d.Sections[i]
		// An ID follows the title, so that a link holds while a running study gains sections.
		s.ID = "report-" + notInID.ReplaceAllString(strings.ToLower(clip(s.Title, longestCell)), "-")
		if taken[s.ID] {
			s.ID += "_" + strconv.Itoa(i)
		}
		taken[s.ID] = true
		if i == 0 {
			continue
		}
		if before := &d.Sections[i-1]; !before.Half && before.oneFigure() && s.oneFigure() {
			before.Half, s.Half = true, true
		}
	}
}

func (s *section) oneFigure() bool {
	return len(s.Figures) == 1 && len(s.Tiles)+len(s.Cards)+len(s.Facts)+len(s.Tables) == 0
}
