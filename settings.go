package croupier

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Settings are a study's model at one point, for the length of one call of Build.
//
// A reader requires its key: ask Has first about one that is optional. On a fault
// it returns a zero value, and the study is refused with the first such fault and
// its place, whatever Build returns. So Build need check no error after reading.
type Settings struct {
	keys    []string
	fields  spec.Fields
	scope   *spec.Scope
	metrics []engine.Metric
	err     error
}

// A Metric is one number that each replication gives, through [Replication.Set].
type Metric struct {
	number int // from 1, so that the zero Metric is none
}

// Has reports whether the model has the key.
func (s *Settings) Has(key string) bool { return s.fields.Has(s.declared(key)) }

// Number reads a finite number, or an expression over the parameters.
func (s *Settings) Number(key string) float64 { return read(s, key, (*spec.Node).Number) }

// Whole is Number for a whole number that is no less than least.
func (s *Settings) Whole(key string, least int64) int64 {
	return read(s, key, func(n *spec.Node, scope *spec.Scope) (int64, error) { return n.Whole(scope, least) })
}

// Numbers reads a list of what Number reads.
func (s *Settings) Numbers(key string) []float64 {
	return read(s, key, func(n *spec.Node, scope *spec.Scope) ([]float64, error) { return n.Numbers(scope, spec.Plain) })
}

// Bool reads true or false, or an expression that gives 1 or 0.
func (s *Settings) Bool(key string) bool { return read(s, key, (*spec.Node).Bool) }

// Text reads text, with each ${name} replaced by that parameter.
func (s *Settings) Text(key string) string { return read(s, key, (*spec.Node).Text) }

// Distribution reads any distribution that a study can state, fitted ones included.
func (s *Settings) Distribution(key string) *Distribution {
	return read(s, key, func(n *spec.Node, scope *spec.Scope) (*Distribution, error) {
		law, err := distspec.Parse(n, scope, spec.Plain)
		return &Distribution{law}, err
	})
}

// File returns a copy of the file that the key names, relative to the study. The
// file is shipped to workers with the study.
func (s *Settings) File(key string) []byte {
	return read(s, key, func(n *spec.Node, scope *spec.Scope) ([]byte, error) {
		_, data, err := n.File(scope)
		return bytes.Clone(data), err
	})
}

// Param returns one of the point's parameters, a float64 or a string, or nil if
// the study has none of that name. A float64 rounds a long identifier: read that
// with Text, or quote it in the study.
func (s *Settings) Param(name string) any {
	switch value, ok := s.scope.Param(name); {
	case !ok:
		return nil
	case value.IsText:
		return value.Text
	default:
		return value.Number
	}
}

// Errorf returns an error at the key's place in the study, for Build to return.
func (s *Settings) Errorf(key, format string, args ...any) error {
	return s.fields.Need(s.declared(key)).Errorf("%v", fmt.Errorf(format, args...))
}

// Metric declares a metric. Results list them in the order declared.
func (s *Settings) Metric(name string) Metric { return s.declare(engine.Metric{Name: name}) }

// Headline declares a metric that is a target unless the study names others. A
// model has at least one.
func (s *Settings) Headline(name string) Metric {
	return s.declare(engine.Metric{Name: name, Headline: true})
}

func (s *Settings) declare(m engine.Metric) Metric {
	switch {
	case m.Name == "" || !utf8.ValidString(m.Name):
		s.fail(s.fields.Errorf("%q cannot name a metric", m.Name).Hint("give a name in UTF-8, in the kind's Build"))
	case slices.ContainsFunc(s.metrics, func(other engine.Metric) bool { return other.Name == m.Name }):
		s.fail(s.fields.Errorf("the metric %q is declared twice", m.Name).Hint("rename one, in the kind's Build"))
	}
	s.metrics = append(s.metrics, m)
	return Metric{len(s.metrics)}
}

// declared catches a kind that reads a key which no study would be allowed to give.
func (s *Settings) declared(key string) string {
	if !slices.ContainsFunc(s.keys, func(known string) bool { return strings.EqualFold(known, key) }) {
		s.fail(s.fields.Errorf("the kind reads the key %q, which is not among its Keys", key).Hint("add it where the kind is registered"))
	}
	return key
}

func (s *Settings) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func read[T any](s *Settings, key string, parse func(*spec.Node, *spec.Scope) (T, error)) (zero T) {
	value, err := parse(s.fields.Need(s.declared(key)), s.scope)
	if err != nil {
		s.fail(err)
		return zero
	}
	return value
}
