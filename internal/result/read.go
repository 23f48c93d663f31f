package result

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

const readAdvice = "a result comes from 'croupier run STUDY --output FILE.json'"

// Read decodes a result's JSON, and checks that its parts agree, so that a
// report may index one by another. Errors begin with name.
func Read(name string, r io.Reader) (*Result, error) {
	res, err := read(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return res, nil
}

func read(r io.Reader) (*Result, error) {
	text, err := readValue(r)
	if err != nil {
		return nil, err
	}
	// A later format may have changed any other member, so this is read first.
	var head struct{ Format int }
	if json.Unmarshal(text, &head) != nil || head.Format < 1 {
		return nil, errors.New("it is not a result, as it has no format number; " + readAdvice)
	}
	if head.Format > Format {
		return nil, fmt.Errorf("it has the later format %d; read it with the version of croupier that wrote it", head.Format)
	}
	res := new(Result)
	if err = json.Unmarshal(text, res); err == nil {
		err = res.check()
	}
	if err != nil {
		return nil, fmt.Errorf("it is damaged, or is not a result: %w; %s", err, readAdvice)
	}
	if res.Groups == nil {
		res.Groups = groupsOf(releasedGuide(res.Kind))
	}
	return res, nil
}

// readValue stops at the first byte that is not JSON, however long the input.
func readValue(r io.Reader) (text json.RawMessage, err error) {
	const byteOrderMark = "\uFEFF"
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(len(byteOrderMark)); bytes.Equal(start, []byte(byteOrderMark)) {
		_, _ = buffered.Discard(len(start)) // They are buffered.
	}
	decoder := json.NewDecoder(buffered)
	err = decoder.Decode(&text)
	switch syntax, malformed := errors.AsType[*json.SyntaxError](err); {
	case malformed:
		return nil, fmt.Errorf("it is not a result in JSON: byte %d: %w; %s", syntax.Offset, err, readAdvice)
	case errors.Is(err, io.EOF):
		return nil, errors.New("it is empty; " + readAdvice)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("it is truncated; copy it again")
	case err != nil:
		return nil, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more text follows the result; keep one result in a file")
	}
	return text, nil
}

func (r *Result) check() error {
	if len(r.Points) == 0 || r.Digest == "" {
		return errors.New("it has no points, or no digest")
	}
	if !slices.Contains([]string{Done, Running, Cancelled, Interrupted}, r.State) {
		return fmt.Errorf("it has the unknown state %q", r.State)
	}
	params := r.Points[0].Params
	for i := range r.Points {
		if err := r.Points[i].check(params); err != nil {
			return fmt.Errorf("point %d: %w", i, err)
		}
	}
	for _, name := range r.Swept {
		if _, found := params.Get(name); !found {
			return fmt.Errorf("it sweeps %q, which is no parameter", name)
		}
	}
	listed := len(r.Points)
	for _, axis := range r.Grid {
		if axis.Size <= 0 || listed%axis.Size != 0 || !slices.Contains(r.Swept, axis.Param) {
			return errors.New("its grid does not match its points")
		}
		listed /= axis.Size
	}
	return errors.Join(r.Best.check(r.Points), r.Network.check(), checkGroups(r.Groups))
}

func (p *Point) check(params Object[Value]) error {
	if !slices.Contains([]string{Met, Fixed, NotMet, Failed, Running, Elsewhere, Eliminated}, p.State) {
		return fmt.Errorf("it has the unknown state %q", p.State)
	}
	if !slices.EqualFunc(p.Params, params, func(a, b Member[Value]) bool { return a.Name == b.Name }) {
		return errors.New("its parameters are not the first point's")
	}
	for _, e := range p.Estimates {
		if e.Value == nil {
			return fmt.Errorf("the estimate %q is null", e.Name)
		}
	}
	for _, m := range p.Metrics {
		if m.Value == nil {
			return fmt.Errorf("the metric %q is null", m.Name)
		}
		if each := m.Value.Each; !m.Value.Histogram.sound() || each != nil && !each.Histogram.sound() {
			return fmt.Errorf("the histogram of %q has edges that do not match its counts", m.Name)
		}
	}
	return nil
}

func (b *Best) check(points []Point) error {
	if b == nil {
		return nil
	}
	named := slices.Concat(b.Candidates, b.Infeasible)
	for i := range points {
		p := &points[i]
		if len(p.Constraints) != len(b.SubjectTo) || b.Known != (p.Objective != nil) || (b.Within == nil) != (p.Race == nil) {
			return fmt.Errorf("point %d does not match best", i)
		}
		if p.Race != nil && p.Race.BeatenBy != nil {
			named = append(named, *p.Race.BeatenBy)
		}
	}
	for _, u := range b.Unranked {
		named = append(named, u.Point)
	}
	if b.Point != nil {
		named = append(named, *b.Point)
	}
	if slices.ContainsFunc(named, func(i int) bool { return i < 0 || i >= len(points) }) {
		return errors.New("best names a point that is not there")
	}
	if b.Point != nil && !b.Known {
		if _, found := points[*b.Point].Figure(b.Metric); !found {
			return fmt.Errorf("the best point has no metric %q", b.Metric)
		}
	}
	return nil
}

func (n *Network) check() error {
	if n == nil {
		return nil
	}
	isNode := map[string]bool{}
	for _, name := range n.Nodes {
		isNode[name] = true
	}
	if slices.ContainsFunc(n.Links, func(l Link) bool { return !isNode[l.From] || !isNode[l.To] }) {
		return errors.New("a link of its network ends at no node")
	}
	return nil
}

// UnmarshalJSON implements json.Unmarshaler. A figure that is left out has no
// value, where the default would make it 0.
func (m *Metric) UnmarshalJSON(data []byte) error {
	type plain Metric
	none := None()
	*m = Metric{
		Mean: none, Variance: none, Min: none, Max: none, CILow: none, CIHigh: none,
		HalfWidth: none, ChebyshevRuns: none, Exact: none,
	}
	return json.Unmarshal(data, (*plain)(m))
}

// UnmarshalJSON implements json.Unmarshaler, as Metric's does.
func (e *Estimate) UnmarshalJSON(data []byte) error {
	type plain Estimate
	none := None()
	*e = Estimate{Value: none, CILow: none, CIHigh: none, HalfWidth: none}
	return json.Unmarshal(data, (*plain)(e))
}
