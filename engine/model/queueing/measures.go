package queueing

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/sim"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// measureVocabulary is what is known of a customer who leaves.
func (r *reader) measureVocabulary() vocabulary {
	outcomes := map[string]system.VariableKind{"response": system.CustomerResponse, "wait": system.CustomerWait, "lost": system.CustomerLost}
	find := func(name string) (system.Variable, bool) {
		if kind, ok := outcomes[name]; ok {
			return system.Variable{Kind: kind}, true
		}
		return r.customerVariable(name)
	}
	all := func() []string { return slices.Concat(builtInNames, []string{"priority"}, r.sys.Attributes) }
	elsewhere := map[string]string{"class": classRemedy, "loss": "write lost, which is 1 for a customer who is lost"}
	for _, station := range r.names {
		for _, name := range []string{".response", ".wait", ".queue", ".in_system"} {
			elsewhere[station+name] = "a measure knows only the customer who leaves; keep what it needs in an attribute, with set"
		}
	}
	return vocabulary{find, all, elsewhere}
}

// readMeasures comes after all that gives the model its other metrics.
func (r *reader) readMeasures() error {
	entries, err := r.model.Get("measures").Entries()
	if err != nil || len(entries) == 0 {
		return err
	}
	if r.sys.Closed() {
		return r.model.Key("measures").Errorf("nobody leaves a closed network, so there is no customer to measure").
			Hint("remove measures, or bring the customers back through a source with a population")
	}
	taken, words := map[string]bool{}, r.measureVocabulary()
	for _, name := range sim.Metrics(r.sys) {
		taken[name] = true
	}
	r.sys.Features |= system.Measures
	for _, e := range entries {
		if taken[e.Name] || strings.HasSuffix(e.Name, ".each") {
			return e.Key.Errorf("the model already has a metric named %q", e.Name).Hint("give the measure another name")
		}
		formula, err := r.compile(words, e.Value)
		if err != nil {
			return err
		}
		r.sys.Measures = append(r.sys.Measures, system.Measure{Name: e.Name, Text: r.filled(e.Value).Raw(), Formula: formula})
	}
	return nil
}
