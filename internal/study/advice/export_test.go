package advice

import "strings"

// An Example is a form's line, with its place.
type Example struct {
	Kinds, Path []string
	Line        string
}

// Examples lists every form.
func Examples() (all []Example) {
	for _, p := range places {
		for _, f := range p.forms {
			all = append(all, Example{strings.Fields(p.kinds), strings.Fields(p.path), f.with(nil)})
		}
	}
	return all
}
