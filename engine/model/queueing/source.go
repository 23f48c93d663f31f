package queueing

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func (r *reader) readSources() error {
	items, err := r.model.Get("sources").Items()
	if err != nil {
		return err
	}
	classes, err := r.setClasses()
	if err != nil {
		return err
	}
	switch {
	case len(items) > system.MaxSources:
		return r.model.Key("sources").Errorf("there are more than %d sources", system.MaxSources).Hint("merge those that are alike")
	case population(r.sys) > 0:
		classes = append(classes, "")
	case len(items) == 0:
		return r.model.Key("population").Errorf("the model has no customers").Hint("add sources, or a population for a closed network")
	}
	r.sys.Sources = make([]system.Source, len(items))
	own := make([]string, len(items))
	for i, item := range items {
		if own[i], err = r.readSource(&r.sys.Sources[i], item); err != nil {
			return err
		}
	}
	r.sys.Classes = slices.Compact(slices.Sorted(slices.Values(append(classes, own...))))
	for i, class := range own {
		r.sys.Sources[i].Class, _ = slices.BinarySearch(r.sys.Classes, class)
		if err := r.readEntry(&r.sys.Sources[i], items[i].Get("to")); err != nil {
			return err
		}
	}
	nameSources(r.sys)
	return nil
}

// nameSources names each source by its stations, its class and its number among
// those alike in both. Adding or moving another source leaves its draws alone.
func nameSources(sys *system.System) {
	alike := map[string]int{}
	for i := range sys.Sources {
		s := &sys.Sources[i]
		var targets []string
		for _, station := range slices.Sorted(slices.Values(s.To.Stations)) {
			targets = append(targets, sys.Stations[station].Name)
		}
		// Unlike %q, %+q does not depend on the version of Unicode.
		name := fmt.Sprintf("%+q %+q", targets, sys.Classes[s.Class])
		alike[name]++
		s.Name = fmt.Sprintf("%s %d", name, alike[name])
	}
}

// readSource fills in all but the source's name, class and route, and returns the class.
func (r *reader) readSource(s *system.Source, n *spec.Node) (class string, err error) {
	f, err := fields(n, sourceGuesses, "to", "interarrival", "rate", "class", "priority", "attributes", "batch", "population", "trace")
	if err != nil {
		return "", err
	}
	if err := f.Require("to"); err != nil {
		return "", err
	}
	if err := r.readAttributes(s, f.Get("attributes")); err != nil {
		return "", err
	}
	if s.Priority, err = f.Get("priority").Or(0).Number(r.scope); err != nil {
		return "", err
	}
	if err := r.readArrivals(s, f); err != nil || !f.Has("class") {
		return "", err
	}
	return r.className(f.Get("class"))
}

func (r *reader) readArrivals(s *system.Source, f spec.Fields) error {
	if _, err := f.OneOf("trace", "population", "batch"); err != nil {
		return err
	}
	timing, err := f.OneOf("interarrival", "rate", "trace")
	if err != nil {
		return err
	}
	switch gaps := f.Get("interarrival"); {
	case timing == "trace":
		return r.readTrace(s, f.Get("trace"))
	case timing == "rate":
		err = r.readRate(s, f.Get("rate"))
	case timing == "":
		err = f.Errorf("the source does not say when its customers arrive").Hint(`add "interarrival", "rate" or "trace", as in rate: 2`)
	case gaps.Get("every") != nil || gaps.Get("at") != nil || gaps.Get("rate").IsMap() || gaps.Get("rate").IsList() || r.usesTime(gaps.Get("rate")):
		err = gaps.Errorf("interarrival cannot be a schedule, or change with the time").Hint(rateHint)
	default:
		s.Interarrival, err = r.duration(gaps)
	}
	if err != nil {
		return err
	}
	switch {
	case f.Has("population"):
		n, err := f.Get("population").Whole(r.scope, 1)
		if err != nil {
			return err
		}
		// Its customers are finite, so they may well come straight back.
		s.Population = int(n)
		return r.seat(f.Get("population"), n)
	case f.Has("batch"):
		if s.Batch, err = r.batch(f.Get("batch")); err != nil {
			return err
		}
	}
	if timing == "rate" {
		return nil
	}
	return checkGaps(s.Interarrival, f.Get("interarrival"))
}

// checkGaps refuses arrivals without end at one instant.
func checkGaps(interarrival system.Draw, n *spec.Node) error {
	if _, high := interarrival.Support(); high <= 0 {
		return n.Errorf("interarrival is always 0, so time would never advance").Hint("make it above 0; for customers who come together, use batch")
	}
	return nil
}

// batch reads how many arrive together. A few fixed draws expose a distribution
// that is not of whole numbers. A rare fraction is left for the run to catch.
func (r *reader) batch(n *spec.Node) (system.Draw, error) {
	d, err := distspec.Parse(n, r.scope, spec.Plain)
	if err != nil {
		return system.Draw{}, err
	}
	if n.IsScalar() {
		size, err := n.Whole(r.scope, 1)
		if err != nil {
			return system.Draw{}, err
		}
		d = random.Constant(float64(size))
	}
	sizes := make([]float64, 64)
	d.Fill(sizes, random.NewStreams(0, "").Named("batch").Along(0, 0))
	low, high := d.Support()
	switch {
	case low < 0 || high < 1 || slices.ContainsFunc(append(sizes, low, high), func(x float64) bool { return x != math.Floor(x) }):
		err = n.Errorf("batch must give whole numbers that are not negative, and not always 0").
			Hint("use a count, or a geometric, poisson, binomial or discrete distribution")
	case low > float64(r.sys.MaxCustomers):
		err = n.Errorf("batch passes the limit of %d customers at once", r.sys.MaxCustomers).Hint("make it smaller, or raise --max-customers")
	}
	return system.Draw{Distribution: d, Where: n.Where()}, err
}
