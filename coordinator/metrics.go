package coordinator

import (
	"strings"

	"github.com/prometheus/client_golang/prometheus"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("croupier_"+name, help, labels, nil)
}

var (
	leaderMetric         = describe("leader", "1 on the leader, else 0.")
	hasLeaderMetric      = describe("has_leader", "1 when this member knows of a leader, else 0.")
	commandsMetric       = describe("log_entries_total", "Entries that this member has applied since it started.")
	commandBytesMetric   = describe("log_bytes_total", "Bytes in those entries.")
	studiesMetric        = describe("studies", "Studies by state. From the leader only, like all below.", "state")
	workersMetric        = describe("workers", "Workers connected.")
	threadsMetric        = describe("threads", "Threads that the workers offer.")
	leasesMetric         = describe("leases", "Threads that hold a lease.")
	replicationsMetric   = describe("replications_total", "Replications reported to this leader.")
	reportsMetric        = describe("reports_total", "Leases reported to this leader.")
	lostMetric           = describe("workers_lost_total", "Workers that vanished from this leader without a goodbye.")
	backlogMetric        = describe("backlog_replications", "Replications that running studies are expected still to need.")
	backlogSecondsMetric = describe("backlog_seconds", "The thread-seconds that those will take; at least 1 for each running study.")
)

// Collector returns the coordinator's Prometheus metrics.
func (c *Coordinator) Collector() prometheus.Collector {
	return unchecked(func(out chan<- prometheus.Metric) {
		gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
			out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
		}
		counter := func(desc *prometheus.Desc, value uint64) {
			out <- prometheus.MustNewConstMetric(desc, prometheus.CounterValue, float64(value))
		}
		t := c.present()
		gauge(leaderMetric, indicator(t != nil))
		gauge(hasLeaderMetric, indicator(c.Ready() == nil))
		entries, bytes := c.store.Traffic()
		counter(commandsMetric, entries)
		counter(commandBytesMetric, bytes)
		if t == nil {
			return
		}
		statuses := t.statuses()
		t.mu.Lock()
		defer t.mu.Unlock()
		states := map[pb.StudyState]float64{pb.StudyState_STUDY_STATE_RUNNING: 0, pb.StudyState_STUDY_STATE_DONE: 0, pb.StudyState_STUDY_STATE_CANCELLED: 0}
		var backlog, seconds float64
		for _, s := range statuses {
			states[s.GetStudy().GetState()]++
			if s.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING {
				left := float64(s.GetReplicationsExpected() - s.GetReplications())
				backlog += left
				seconds += max(1, left*t.dealer.Outlook(s.GetStudy().GetId()).SecondsEach)
			}
		}
		for state, n := range states {
			gauge(studiesMetric, n, strings.ToLower(strings.TrimPrefix(state.String(), "STUDY_STATE_")))
		}
		gauge(backlogMetric, backlog)
		gauge(backlogSecondsMetric, seconds)
		totals := t.dealer.Totals()
		gauge(workersMetric, float64(totals.Workers))
		gauge(threadsMetric, float64(totals.Threads))
		gauge(leasesMetric, float64(totals.Leases))
		counter(replicationsMetric, totals.Replications)
		counter(reportsMetric, totals.Reports)
		counter(lostMetric, totals.Lost)
	})
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// unchecked is a collector whose set of metrics changes, as with leadership.
type unchecked func(chan<- prometheus.Metric)

func (unchecked) Describe(chan<- *prometheus.Desc)       {}
func (u unchecked) Collect(out chan<- prometheus.Metric) { u(out) }
