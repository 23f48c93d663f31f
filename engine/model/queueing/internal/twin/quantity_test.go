package twin

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/random"
)

func must(d random.Distribution, err error) random.Distribution {
	if err != nil {
		panic(err)
	}
	return d
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func fixed(x float64) *quantity {
	return &quantity{text: "'" + number(x) + "'", draw: random.Constant(x)}
}

func oneOf(values ...float64) *quantity {
	weights := make([]float64, len(values))
	for i := range weights {
		weights[i] = 1
	}
	return &quantity{text: keys("dist", "discrete", "values", list(values, number)), draw: must(random.Discrete(values, weights))}
}

func exponential(mean float64) *quantity {
	return &quantity{text: keys("dist", "exponential", "mean", number(mean)), draw: must(random.Exponential(mean))}
}

func formula(text string, value func(*world, *customer) float64) *quantity {
	return &quantity{text: "'" + text + "'", formula: value}
}

func attribute(name string) *quantity {
	return formula(name, func(_ *world, c *customer) float64 { return c.attributes[name] })
}

func plusOne(name string) *quantity {
	return formula(name+" + 1", func(_ *world, c *customer) float64 { return c.attributes[name] + 1 })
}

// crowding is a probability that grows with the customers at a station.
func crowding(station string) *quantity {
	return formula(fmt.Sprintf("%s.in_system / (%[1]s.in_system + 2)", station), func(w *world, _ *customer) float64 {
		n := float64(len(w.station(station).present))
		return n / (n + 2)
	})
}

// duration returns one with a mean of so many units.
func (m *maker) duration(units float64, mayBeZero bool) *quantity {
	mean := units * m.unit
	switch {
	case m.Float64() < m.smooth:
		return exponential(mean)
	case m.oneIn(2):
		return fixed(mean)
	case mayBeZero:
		return oneOf(0, mean, 2*mean)
	}
	return oneOf(mean-m.unit, mean, mean+m.unit)
}

// personal returns a duration that may depend on the customer.
func (m *maker) personal(units float64) *quantity {
	switch {
	case !m.attributes || !m.oneIn(3):
		return m.duration(units, true)
	case m.Float64() < m.smooth:
		return &quantity{text: "{dist: exponential, mean: size * " + number(m.unit) + "}", draw: exponential(m.unit).draw, formula: attribute("size").formula}
	case m.unit == 1:
		return attribute("size")
	}
	return attribute("span")
}

func (m *maker) service() *quantity {
	if len(m.classes) == 1 || !m.oneIn(4) {
		return m.personal(pick(m, 1.0, 2, 3))
	}
	q := &quantity{byClass: map[string]*quantity{}}
	for _, class := range m.classes {
		q.byClass[class] = m.personal(pick(m, 1.0, 2, 3))
	}
	return q
}

// condition returns one over the customer, the time, a station or a resource.
func (m *maker) condition() *quantity {
	name, late := pick(m, m.stations...), 36*m.unit
	conditions := []*quantity{
		formula("size > 2", func(_ *world, c *customer) float64 { return truth(c.attributes["size"] > 2) }),
		formula("t > "+number(late), func(w *world, _ *customer) float64 { return truth(w.now > late+instant) }),
		formula(name+".queue >= 1", func(w *world, _ *customer) float64 { return truth(w.station(name).queue() >= 1) }),
		formula(name+".in_system > 2", func(w *world, _ *customer) float64 { return truth(len(w.station(name).present) > 2) }),
	}
	if m.resources {
		conditions = append(conditions, formula("bed.free < 2", func(w *world, _ *customer) float64 { return truth(w.free("bed") < 2) }))
	}
	return pick(m, conditions...)
}

func (m *maker) measures(stations []stationSpec) map[string]*quantity {
	// A wait may tie with the limit, except under ps, where it is rounded.
	limit := 3 * m.unit
	if sharing(stations) {
		limit = math.Pi * m.unit
	}
	measures := map[string]*quantity{
		"stay":   formula("response", func(w *world, c *customer) float64 { return w.now - c.entered }),
		"delay":  formula("wait", func(w *world, c *customer) float64 { return c.wait(w) }),
		"atonce": formula("wait == 0", func(w *world, c *customer) float64 { return truth(c.wait(w) < instant) }),
		"prompt": formula(fmt.Sprintf("wait <= %s and not lost", number(limit)), func(w *world, c *customer) float64 {
			return truth(c.wait(w) < limit+instant && !c.lost)
		}),
	}
	if m.attributes {
		measures["bulk"] = formula("size + span + laps + beds", func(_ *world, c *customer) float64 {
			return c.attributes["size"] + c.attributes["span"] + c.attributes["laps"] + c.attributes["beds"]
		})
	}
	return measures
}
