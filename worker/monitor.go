package worker

import (
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var (
	joinedMetric       = prometheus.NewDesc("croupier_worker_joined", "1 while the worker is joined to a coordinator, else 0.", nil, nil)
	replicationsMetric = prometheus.NewDesc("croupier_worker_replications_total", "Replications that it has run.", nil, nil)
	busyMetric         = prometheus.NewDesc("croupier_worker_busy_seconds_total", "Thread-seconds spent on them.", nil, nil)
)

// A Monitor shows how a worker is doing. The zero value is ready for use.
type Monitor struct {
	joined             atomic.Bool
	replications, busy atomic.Int64
}

func (m *Monitor) count(report *pb.Report) {
	for _, outcome := range slices.Concat(report.GetOutcomes(), report.GetBinding().GetOutcomes()) {
		m.replications.Add(int64(outcome.GetBatch().GetCount()))
		m.busy.Add(outcome.GetNanoseconds())
	}
}

// Ready returns nil while the worker is joined to a coordinator.
func (m *Monitor) Ready() error {
	if !m.joined.Load() {
		return errors.New("not joined to a coordinator")
	}
	return nil
}

// Collector returns the worker's Prometheus metrics.
func (m *Monitor) Collector() prometheus.Collector {
	return prometheus.CollectorFunc(func(out chan<- prometheus.Metric) {
		joined := 0.0
		if m.joined.Load() {
			joined = 1
		}
		out <- prometheus.MustNewConstMetric(joinedMetric, prometheus.GaugeValue, joined)
		out <- prometheus.MustNewConstMetric(replicationsMetric, prometheus.CounterValue, float64(m.replications.Load()))
		out <- prometheus.MustNewConstMetric(busyMetric, prometheus.CounterValue, time.Duration(m.busy.Load()).Seconds())
	})
}
