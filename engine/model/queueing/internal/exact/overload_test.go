package exact

import (
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

func shortest(stations ...int) system.Route { return system.Route{Stations: stations, Shortest: true} }

func TestOverloaded(t *testing.T) {
	e := exponential
	fork := func(rate float64, options ...option) *system.System {
		return build(sources{{To: shortest(0, 1), Interarrival: e(1 / rate)}}, queue(1, e(1), out), queue(3, e(1), out, options...))
	}
	for name, c := range map[string]struct {
		sys  *system.System
		want string
	}{
		"stable":          {build(poisson(0.999999), queue(1, e(1), out)), ""},
		"just 1":          {build(poisson(0.1), queue(1, e(1), to(0.9, 0))), "0:1"},
		"batches":         {build(sources{{To: to(1, 0), Interarrival: e(1), Batch: constant(3)}}, queue(2, e(1), out)), "0:1.5"},
		"no mean":         {build(poisson(0.1), queue(1, must(random.Pareto(1, 1)), to(1, 1)), queue(1, e(20), out)), "0:+Inf"},
		"bottleneck":      {build(poisson(3), queue(1, e(1), to(1, 1)), queue(1, e(0.5), out)), "0:3"},
		"two bottlenecks": {build(poisson(3), queue(1, e(1), to(1, 1)), queue(1, e(2), out)), "0:3 1:2"},
		"starved class":   {build(classes(2, 2), queue(1, e(1), out, forB(e(1), to(1, 1)), serves(system.Priority)), queue(1, e(9), out)), "0:4"},
		"lost upstream":   {build(poisson(1), queue(1, e(1), to(1, 1), room(1)), queue(1, e(1.9), out)), ""},
		"despite loss":    {build(poisson(1), queue(1, e(1), to(1, 1), room(1)), queue(1, e(3), out)), "1:1.5"},
		"impatient":       {build(poisson(3), queue(1, e(1), out, patience(e(1)))), ""},
		"idle patience":   {build(poisson(3), queue(1, e(1), out, patience(e(1)), serves(system.Sharing))), "0:3"},
		"group copes":     {fork(3.9), ""},
		"group does not":  {fork(5), "0:1.25 1:1.25"},
		"group spills":    {fork(5, room(4)), ""},
		"pushed upstream": {build(poisson(1), queue(1, e(0.1), to(1, 1)), queue(1, e(0.1), to(1, 2), blocking(2)), queue(1, e(2), out, blocking(2))), "0:2"},
		"no way out":      {build(poisson(0.5), queue(1, e(1), to(1, 0))), "0:1.5"},
		"finite":          {build(finite(9, e(0.1)), queue(1, e(1), out)), ""},
		"closed":          {build(nil, queue(1, e(1), to(1, 0), holding(9))), ""},
	} {
		var got []string
		for _, o := range Overloaded(c.sys) {
			got = append(got, fmt.Sprintf("%d:%.6g", o.Station, o.Load))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %q", name, got, c.want)
		}
	}
}
