package queueing

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// The parts of A/S/c/B/N/D.
const (
	arrivalPart = iota
	servicePart
	serversPart
	capacityPart
	populationPart
	disciplinePart
)

// kendallKeys are the keys that complete the notation.
var kendallKeys = []string{"arrival_rate", "arrival_scv", "interarrival", "service_rate", "service_scv", "service", "quantum"}

// processKeys has the keys of the arrival part and of the service part.
var processKeys = [...]struct{ rate, scv, general string }{
	{"arrival_rate", "arrival_scv", "interarrival"},
	{"service_rate", "service_scv", "service"},
}

var kendallDisciplines = map[string]system.Discipline{
	"FCFS": system.FCFS, "FIFO": system.FCFS, "LCFS": system.LCFS, "LIFO": system.LCFS,
	"SIRO": system.Random, "RR": system.RoundRobin, "PS": system.Sharing,
}

// A kendall reads Kendall's notation and the keys that complete it.
type kendall struct {
	*reader
	node *spec.Node
	text string
	// parts has all six, with the defaults filled in.
	parts []string
	// used has the keys that the notation calls for.
	used []string
}

func (r *reader) readKendall() (err error) {
	for _, key := range networkKeys {
		if r.model.Has(key) {
			return r.model.Key(key).Errorf("%s cannot go with kendall, which stands for one source and one station", key).Hint("remove one of the two")
		}
	}
	if n := r.model.Get("arrival_rate"); isSchedule(n) {
		return n.Errorf("with kendall, arrival_rate must be one number").
			Hint("to try several, put them under sweep; for a schedule, write sources and stations, and give the source a rate")
	}
	k := &kendall{reader: r, node: r.model.Get("kendall")}
	if k.text, err = k.node.Text(r.scope); err != nil {
		return err
	}
	for part := range strings.SplitSeq(k.text, "/") {
		k.parts = append(k.parts, strings.TrimSpace(part))
	}
	if len(k.parts) <= serversPart || len(k.parts) > disciplinePart+1 || slices.Contains(k.parts, "") {
		return k.node.Errorf("%.40q is not in Kendall's notation", k.text).Hint("write kendall as A/S/c[/B[/N[/D]]], such as M/M/1 or M/G/2/10/inf/LCFS")
	}
	k.parts = append(k.parts, []string{"inf", "inf", "FCFS"}[len(k.parts)-capacityPart:]...)
	source, err := k.source()
	if err != nil {
		return err
	}
	queue, err := k.queue()
	if err != nil {
		return err
	}
	r.sys.Classes, r.sys.Sources, r.sys.Stations = []string{""}, []system.Source{source}, []system.Station{queue}
	nameSources(r.sys)
	return k.checkUnused()
}

func (k *kendall) source() (s system.Source, err error) {
	s.To = system.Route{Stations: []int{0}, Shares: []float64{1}}
	if s.Interarrival, err = k.process(arrivalPart); err != nil {
		return s, err
	}
	n, err := k.bound(k.piece("population N", k.parts[populationPart]))
	if err != nil {
		return s, err
	}
	if n == system.Unlimited {
		return s, checkGaps(s.Interarrival, k.model.Key("interarrival"))
	}
	s.Population = n
	return s, k.seat(k.node, int64(n))
}

func (k *kendall) queue() (s system.Station, err error) {
	s = system.Station{Name: "queue", Service: make([]system.Draw, 1), Next: make([]system.Route, 1)}
	if s.Service[0], err = k.process(servicePart); err != nil {
		return s, err
	}
	if s.Servers, err = k.bound(k.piece("servers c", k.parts[serversPart])); err != nil {
		return s, err
	}
	if s.Capacity, err = k.bound(k.piece("capacity B", k.parts[capacityPart])); err != nil {
		return s, err
	}
	if s.Capacity < s.Servers {
		return s, k.node.Errorf("%s has a capacity below its number of servers", k.text).Hint("B includes those in service, so make it at least c")
	}
	var known bool
	if s.Discipline, known = kendallDisciplines[strings.ToUpper(k.parts[disciplinePart])]; !known {
		return s, k.node.Errorf("unknown discipline %.40q in kendall", k.parts[disciplinePart]).Hint("use FCFS, FIFO, LCFS, LIFO, SIRO, RR or PS")
	}
	if s.Discipline == system.RoundRobin {
		s.Quantum, err = k.need("quantum").Positive(k.scope)
	}
	return s, err
}

// piece returns some of the notation as a node, to be read as an expression.
func (k *kendall) piece(what, text string) *spec.Node {
	return spec.Argument(k.node.Where(), "kendall's "+what, text)
}

func (k *kendall) need(key string) *spec.Node {
	k.used = append(k.used, key)
	return k.model.Need(key)
}

// process reads the time between arrivals, or of service.
func (k *kendall) process(part int) (system.Draw, error) {
	keys, letter := processKeys[part], strings.ToUpper(k.parts[part])
	if letter == "G" || letter == "GI" {
		return k.duration(k.need(keys.general))
	}
	if letter != "M" && letter != "D" && letter != "H2" && (letter[0] != 'E' || letter == "E") {
		return system.Draw{}, k.node.Errorf("unknown distribution %.40q in kendall", k.parts[part]).Hint("use M, D, Ek (such as E3), H2 or G")
	}
	// The mean, 1/rate, must be finite too, unless the rate is 0.
	rate, err := k.need(keys.rate).Checked(k.scope, spec.Plain, "0 or more", func(x float64) bool { return x == 0 || x > 1e-308 })
	if err != nil {
		return system.Draw{}, err
	}
	if rate == 0 && part == servicePart && !k.model.Has("horizon") {
		return system.Draw{}, k.model.Get(keys.rate).Errorf("at a rate of 0 nobody is ever served, so the run would never end").Hint("end the run by horizon")
	}
	if rate == 0 {
		// The family is still read, for its mistakes.
		_, err := k.family(part, letter, 1)
		return system.Draw{Distribution: random.Constant(math.Inf(1))}, k.node.Wrap(err)
	}
	d, err := k.family(part, letter, rate)
	return system.Draw{Distribution: d, Where: k.node.Where()}, k.node.Wrap(err)
}

func (k *kendall) family(part int, letter string, rate float64) (random.Distribution, error) {
	switch letter {
	case "M":
		return random.ExponentialRate(rate)
	case "D":
		return random.Constant(1 / rate), nil
	case "H2":
		scv, err := k.need(processKeys[part].scv).Checked(k.scope, spec.Plain, "at least 1", func(x float64) bool { return x >= 1 })
		if err != nil {
			return nil, err
		}
		return random.HyperexponentialMoments(1/rate, scv)
	}
	phases, err := k.piece("Erlang k", k.parts[part][1:]).Whole(k.scope, 1)
	if err != nil {
		return nil, err
	}
	return random.Erlang(float64(phases), 1/rate)
}

// checkUnused refuses a key that the notation does not call for, unless its part
// is a parameter, which may call for it at another point.
func (k *kendall) checkUnused() error {
	written := strings.Split(k.node.Raw(), "/")
	for i, key := range kendallKeys {
		part := []int{arrivalPart, servicePart, disciplinePart}[i/3]
		varies := strings.Contains(written[min(part, len(written)-1)], "${") && (part < len(written) || len(written) <= serversPart)
		if k.model.Has(key) && !slices.Contains(k.used, key) && !varies {
			return k.model.Key(key).Errorf("%s does not use %s", k.text, key).Hint("remove it; this notation takes %s", strings.Join(k.used, ", "))
		}
	}
	return nil
}
