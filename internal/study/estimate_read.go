package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	eachSuffix = ".each"
	// Every look works the targets out, and every layout holds them, so both are bounded.
	mostEstimates, mostFormulaBytes = 1000, 8 << 10
)

var functions = map[string]pb.Function{
	"mean": pb.Function_FUNCTION_UNSPECIFIED, "sd": pb.Function_FUNCTION_SD, "variance": pb.Function_FUNCTION_VARIANCE,
	"quantile": pb.Function_FUNCTION_QUANTILE, "tail_mean": pb.Function_FUNCTION_TAIL_MEAN, "controlled": pb.Function_FUNCTION_CONTROLLED,
}

// An estimateReader reads one entry of the estimates key.
type estimateReader struct {
	estimate
	layout *layout
	scope  *spec.Scope
	// pending holds the entry and those after it.
	pending []spec.Entry
}

// readEstimates adds the study's own estimates, once the layout has its metrics.
func (l *layout) readEstimates(n *spec.Node, scope *spec.Scope) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	if len(entries) > mostEstimates {
		return entries[mostEstimates].Key.Errorf("there are more than %d estimates", mostEstimates).Hint("split them among several studies")
	}
	for i, e := range entries {
		r := estimateReader{estimate: estimate{name: e.Name}, layout: l, scope: scope, pending: entries[i:]}
		if err := r.read(e.Value); err != nil {
			return err
		}
		if err := l.requireFresh(e, scope); err != nil {
			return err
		}
		l.estimates = append(l.estimates, r.estimate)
	}
	return nil
}

func (l *layout) requireFresh(e spec.Entry, scope *spec.Scope) error {
	var owner string
	switch _, isParam := scope.Param(e.Name); {
	case isParam:
		owner = "a parameter's"
	case l.index(e.Name) >= 0:
		owner = "a metric's"
	case l.estimateIndex(e.Name) >= 0:
		owner = "that of an estimate which the model gives"
	case strings.HasSuffix(e.Name, deltaSuffix), strings.HasSuffix(e.Name, eachSuffix):
		return e.Key.Errorf("an estimate's name cannot end in %s or %s", deltaSuffix, eachSuffix).Hint("choose another name")
	default:
		return nil
	}
	return e.Key.Errorf("the name %q is already %s", e.Name, owner).Hint("give the estimate another name")
}

func (r *estimateReader) read(n *spec.Node) error {
	formula, err := n.Pooled(r.scope, r.layout.estimateNames, r.part)
	if err != nil {
		return err
	}
	if r.written, err = n.Text(r.scope); err != nil {
		return err
	}
	r.formula = strings.TrimSpace(formula)
	if strings.Trim(r.formula, "() ") == stats.StatisticName(0) {
		r.formula = stats.StatisticName(0)
		if s := r.statistics[0]; s.function != pb.Function_FUNCTION_VARIANCE {
			r.unit = r.layout.metrics[s.metric].unit
		}
	}
	return requireShort(r.formula, n)
}

func requireShort(formula string, place *spec.Node) error {
	if _, err := expr.Parse(formula); err != nil || len(formula) > mostFormulaBytes {
		return place.Errorf("the estimate is too long or too deeply nested, once the estimates in it are written out").
			Hint("keep it under %d bytes; what is worked out within one replication can go under derive", mostFormulaBytes)
	}
	return nil
}

// part gives the formula's text for a name or a call.
func (r *estimateReader) part(p expr.Part) (string, error) {
	if p.Arguments != nil {
		return r.call(p)
	}
	if x, ok := r.scope.Lookup(p.Name); ok {
		return "(" + spec.FormatNumber(x) + ")", nil
	}
	l := r.layout
	if i := l.findEstimate(p.Name); i >= 0 {
		return r.include(l.estimates[i])
	}
	stem := strings.TrimSuffix(p.Name, deltaSuffix)
	_, isParam := r.scope.Param(p.Name)
	switch later := slices.IndexFunc(r.pending, func(e spec.Entry) bool { return e.Name == stem }); {
	case isParam: // It is text.
	case l.estimateIndex(stem) >= 0:
		return "", fault(p.Offset, l.noDeltaRemedy(), "there is no %q", p.Name)
	case l.index(stem) < 0 && later > 0:
		return "", fault(p.Offset, "move its definition above this one", "%q is used before it is defined", stem)
	case l.index(stem) < 0 && strings.EqualFold(p.Name, "pi"):
		return "pi", nil
	case l.index(strings.TrimSuffix(stem, eachSuffix)) >= 0, l.open:
		return "", fault(p.Offset, fmt.Sprintf("say which figure of it is wanted, as in mean(%s) or quantile(%[1]s, 0.99); "+
			"what is worked out within one replication goes under derive", spelt(p.Name)),
			"an estimate speaks of all the replications, so it cannot use the metric %q bare", p.Name)
	case later == 0:
		return "", fault(p.Offset, "use metrics, parameters and earlier estimates", "%q is defined by itself", stem)
	}
	return "", &expr.UnknownNameError{Name: p.Name, Offset: p.Offset}
}

func (r *estimateReader) call(p expr.Part) (string, error) {
	s := statistic{function: functions[p.Name]}
	var err error
	if s.metric, s.each, err = r.subject(p); err != nil {
		return "", err
	}
	switch {
	case s.function == pb.Function_FUNCTION_CONTROLLED:
		s.controls, err = r.controls(p, s)
	case len(p.Arguments) > 1:
		s.level, err = r.level(p.Arguments[1])
	}
	if err != nil {
		return "", err
	}
	m := &r.layout.metrics[s.metric]
	m.sketched = m.sketched || !s.each // for its skewness, the test of its tail, and its plot
	r.compares = r.compares || m.delta
	return r.add(s), nil
}

// subject finds the metric that a call's first argument names.
func (r *estimateReader) subject(p expr.Part) (index int, each bool, err error) {
	l, a := r.layout, p.Arguments[0]
	switch {
	case a.Expr == nil:
		return 0, false, fault(a.Offset, "apply each function to a metric, and combine the results, as in mean(a) / mean(b)",
			"%s takes a metric, and not a figure of all the replications", p.Name)
	case a.Name == "":
		return 0, false, fault(a.Offset, fmt.Sprintf("name it first, as in derive: {y: %q}, and use y here; for a ratio of means, write mean(a) / mean(b)", a.Text),
			"%s takes a metric's name, and not an expression", p.Name)
	case l.estimateIndex(a.Name) >= 0:
		return 0, false, fault(a.Offset, fmt.Sprintf("write %s alone", spelt(a.Name)), "%s takes a metric, and %q is an estimate", p.Name, a.Name)
	}
	if i := l.lookup(a.Name); i >= 0 {
		return i, false, nil
	}
	stem := strings.TrimSuffix(a.Name, eachSuffix)
	_, isParam := r.scope.Param(a.Name)
	switch i := l.index(stem); {
	case i >= 0 && l.metrics[i].each:
		return i, true, nil
	case i >= 0:
		return 0, false, fault(a.Offset, l.noEachRemedy(stem), "the model keeps no single values behind %q, so there is no %q", stem, a.Name)
	case isParam:
		return 0, false, fault(a.Offset, fmt.Sprintf("write %s alone", spelt(a.Name)), "%s takes a metric, and %q is a parameter", p.Name, a.Name)
	case !l.compared && strings.HasSuffix(a.Name, deltaSuffix):
		return 0, false, fault(a.Offset, baselineRemedy, "unknown metric %q", a.Name)
	}
	return 0, false, fault(a.Offset, spec.Suggest(stem, l.names()), "unknown metric %q", stem)
}

func (l *layout) noEachRemedy(stem string) string {
	remedy := fmt.Sprintf("write %s, which has one value in each replication", spelt(stem))
	if i := slices.IndexFunc(l.metrics, func(m metric) bool { return m.each }); i >= 0 {
		remedy += fmt.Sprintf(", or use an average such as %s", spelt(l.metrics[i].name+eachSuffix))
	}
	return remedy
}

func (r *estimateReader) level(a expr.Argument) (float64, error) {
	if a.Expr == nil {
		return 0, fault(a.Offset, "write a number such as 0.99, or an expression over params", "a level cannot depend on the replications")
	}
	p, err := a.Expr.Eval(r.scope.Lookup)
	if err != nil || p > 0 && p < 1 {
		return p, err
	}
	remedy := "give a share, such as 0.99; a metric's least and greatest values are in the result as min and max"
	if p > 1 && p < 100 {
		remedy = fmt.Sprintf("give a share: for %s%%, write %.12g", spec.FormatNumber(p), p/100)
	}
	return 0, fault(a.Offset, remedy, "a level must lie between 0 and 1, and this is %s", spec.FormatNumber(p))
}

func fault(offset int, remedy, format string, args ...any) error {
	return &expr.Error{Offset: offset, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

// spelt gives a name as an expression must write it.
func spelt(name string) string {
	if parsed, err := expr.Parse(name); err == nil && slices.Equal(parsed.Names(), []string{name}) {
		return name
	}
	return "`" + name + "`"
}

func (l *layout) estimateNames() []string {
	names := make([]string, len(l.estimates))
	for i, e := range l.estimates {
		names[i] = e.name
	}
	return names
}
