package advice

import (
	"strings"

	"github.com/croupier-sim/croupier/engine"
)

// A Sample is a form's line, with its place. Kinds is empty if any kind has it.
type Sample struct {
	Kinds, Path []string
	Line        string
}

// Samples lists every form.
func Samples() (all []Sample) {
	for _, kind := range append(engine.Kinds(), engine.Kind{Places: studyPlaces}) {
		for _, p := range kind.Places {
			for _, f := range p.Forms {
				all = append(all, Sample{strings.Fields(kind.Name), strings.Fields(p.Path), with(f, nil)})
			}
		}
	}
	return all
}
