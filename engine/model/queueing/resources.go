package queueing

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// nameResources numbers the resources, so that stations and expressions can refer to them.
func (r *reader) nameResources() error {
	entries, err := r.model.Get("resources").Entries()
	if err != nil {
		return err
	}
	for _, e := range slices.SortedFunc(slices.Values(entries), func(a, b spec.Entry) int { return strings.Compare(a.Name, b.Name) }) {
		if r.isStation(e.Name) {
			return e.Key.Errorf("the resource %q has a station's name, so both would have the metric %s.utilization", e.Name, e.Name).Hint("rename one")
		}
		r.sys.Resources = append(r.sys.Resources, system.Resource{Name: e.Name})
		r.resourceNames = append(r.resourceNames, e.Name)
	}
	return nil
}
