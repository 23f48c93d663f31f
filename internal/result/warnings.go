package result

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// recordedWarnings is never nil, so that it encodes as a list.
func recordedWarnings(recorded []*pb.Warning) []Warning {
	out := make([]Warning, len(recorded))
	for i, w := range recorded {
		out[i] = Warning{Code: w.GetCode(), Message: w.GetMessage()}
		if w.GetMetric() != "" {
			out[i].Metric = new(w.GetMetric())
		}
	}
	return out
}

// warnings lists what a metric's values give reason to doubt.
func warnings(name string, m *Metric, a stats.Assessment, state string, of measurement) []Warning {
	var out []Warning
	warn := func(code, format string, args ...any) {
		out = append(out, Warning{Code: code, Metric: new(name), Message: fmt.Sprintf(format, args...)})
	}
	expected := (of.guide.GetSparse() || of.metric.GetSparse()) && !m.Derived && m.Target == nil && m.N == 0
	if m.Missing > 0 && !expected {
		warn("missing", "%s had no finite value in %d of %d replications, which its figures leave out; %s",
			name, m.Missing, m.N+m.Missing, missingAdvice(m, of))
	}
	if state == NotMet && a.NearZero {
		warn("near_zero", "the mean of %s cannot be told from zero, so a relative target is out of reach; "+
			"give precision an absolute half-width", name)
	}
	if m.Fits != nil && m.Weibull != nil && poor(m.Weibull, m.N) {
		advice := "the Fréchet fit is poor too (%.2g), so use the quantiles or the empirical curve"
		if !poor(m.Frechet, m.N) {
			advice = "use the Fréchet fit (%.2g) or the quantiles"
		}
		warn("poor_fit", "a Weibull distribution fits %s poorly (KS distance %.2g), and will misjudge its tail; "+advice,
			name, float64(m.Weibull.KS), float64(m.Frechet.KS))
	}
	return out
}

func (p *Point) warn(code, metric, format string, args ...any) {
	p.Warnings = append(p.Warnings, Warning{Code: code, Metric: new(metric), Message: fmt.Sprintf(format, args...)})
}

// warnOfGivingUp says, once, why a point ended short of max with a target unmet.
func (p *Point) warnOfGivingUp(m measurement) {
	const code = "given_up"
	early := p.State == NotMet && p.Replications >= stats.GiveUpEmpty && p.Replications < m.goal.GetMax()
	if !early || m.target == nil || m.summary.N() > 0 || slices.ContainsFunc(p.Warnings, func(w Warning) bool { return w.Code == code }) {
		return
	}
	shows := "what it gives"
	if m.skipped {
		shows = "why it fails, if it does"
	}
	p.warn(code, m.metric.GetName(), "the point was given up, as %s had no value in %d replications; "+
		"'croupier replay' with its --point and --replication 0 shows %s; if a value is only rare, raise precision.min",
		m.metric.GetName(), p.Replications, shows)
}

// warnOfTail warns of a tail that suggests an infinite variance, unless the
// model has done so already.
func (p *Point) warnOfTail(name string, sketch *stats.Sketch) {
	const code = "heavy_tail"
	index, heavy := stats.TailIndex(sketch)
	if !heavy || slices.ContainsFunc(p.Warnings, func(w Warning) bool {
		return w.Code == code && (w.Metric == nil || *w.Metric == name)
	}) {
		return
	}
	p.Warnings = append(p.Warnings, Warning{Code: code, Metric: new(name), Message: fmt.Sprintf(
		"%s has a tail index of about %.2g, which suggests an infinite variance, where no interval for the mean holds; "+
			"use the quantiles, or bound the values", name, index)})
}

// warnOfIgnored warns of each key that the simulator gave too late to be a metric.
func (p *Point) warnOfIgnored(keys []string) {
	for _, key := range keys {
		p.Warnings = append(p.Warnings, Warning{Code: "ignored_key", Message: fmt.Sprintf(
			"the key %q is ignored, since the first replication to succeed did not give it; "+
				"give it every time, as null when it has no value", key)})
	}
}

// SkipAdvice says what on_error: skip risks.
const SkipAdvice = "on_error: skip counts a failed replication as missing, which may bias the mean, since failures are seldom a fair sample"

func missingAdvice(m *Metric, of measurement) string {
	if of.skipped {
		return SkipAdvice
	}
	if of.metric.GetSparse() && m.N == 0 {
		return "the model, as it is written, can never give it one"
	}
	if of.guide.GetMissing() != "" && !m.Derived {
		return of.guide.GetMissing()
	}
	return "look for a division by zero, or a root or logarithm of a negative number, and guard it with where()"
}

// poor says whether a fit is off by enough to matter, and by more than chance
// explains: 1.63/√n is Kolmogorov's critical distance at 1%.
func poor(f *Fit, n uint64) bool {
	return float64(f.KS) > max(0.05, 1.63/math.Sqrt(float64(n)))
}
