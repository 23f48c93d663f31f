package queueing

import (
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// readObserve reads when the customers present are counted, and the servers on duty.
func (r *reader) readObserve() error {
	if !r.model.Has("observe") {
		return nil
	}
	if r.sys.Auto {
		return r.model.Key("observe").Errorf("observe cannot go with warmup: auto, which chooses the length of the run").
			Hint("remove observe, or give a horizon in place of warmup: auto")
	}
	r.operations()
	names, counts := []string{"in_system"}, []system.Count{{Station: system.Whole}}
	for i := range r.sys.Stations {
		s := &r.sys.Stations[i]
		names, counts = append(names, s.Name+".in_system"), append(counts, system.Count{Station: i})
		if s.Servers != system.Unlimited {
			names, counts = append(names, s.Name+".on_duty"), append(counts, system.Count{Station: i, OnDuty: true})
		}
	}
	plan, err := observe.Read(r.model, r.scope, observe.Run{Variables: names, End: r.sys.Horizon})
	if plan.Len() > 0 {
		r.sys.Features |= system.Observing
		r.sys.Observe = system.Observations{Plan: plan, Counts: counts}
	}
	return err
}

// markObserved places the observations among a system's metrics on their curves.
func markObserved(metrics []engine.Metric, o system.Observations) {
	observed := o.Metrics()
	if len(observed) == 0 {
		return
	}
	first := slices.IndexFunc(metrics, func(m engine.Metric) bool { return m.Name == observed[0].Name })
	for i, m := range observed {
		if v := i / len(o.Times); o.Counts[v].OnDuty {
			m.Observed.Beside = o.Variables[v-1]
		}
		metrics[first+i] = m
	}
}
