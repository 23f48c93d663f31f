package result

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A run is long from so many seconds, if a point had enough replications for a design to save some.
const (
	longSeconds = 5
	longCount   = 4096
)

// samplingOf is "" for independent draws.
func samplingOf(plan *pb.Plan) string {
	if plan.GetSampling() == stats.Independent {
		return ""
	}
	return stats.SamplingName(plan.GetSampling())
}

// designError is nil unless the metric's values come from a design, and vary.
func (m measurement) designError() *Number {
	if s := m.summary; s.Sampling() == stats.Independent || !(s.Min() < s.Max()) {
		return nil
	}
	return new(Number(m.estimator().StandardError()))
}

// suggestsSobol says that a whole study of independent draws took long, and could have had Sobol's points.
func suggestsSobol(record *pb.Record) bool {
	study := record.GetStudy()
	return record.GetPlan().GetSobolApplies() && record.GetSource().GetOverrides().GetShard() == nil &&
		study.GetState() == pb.StudyState_STUDY_STATE_DONE && study.GetUpdatedMs()-study.GetSubmittedMs() >= 1000*longSeconds &&
		slices.ContainsFunc(record.GetPoints(), func(p *pb.Progress) bool { return p.GetReplications() >= longCount })
}

// Worth gives how many independent replications would be as precise as the point's
// design, for the target metric that gains least. The name is "" if there is none.
func (p *Point) Worth() (name string, replications float64) {
	replications = math.Inf(1)
	for _, member := range p.Metrics {
		m := member.Value
		if m.Target == nil || m.StandardError == nil {
			continue
		}
		if worth := float64(m.Variance) / m.squaredError() * float64(p.Replications) / float64(m.N); worth < replications {
			name, replications = member.Name, worth
		}
	}
	return name, replications
}
