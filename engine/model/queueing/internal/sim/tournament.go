package sim

import "slices"

// mostScanned is the longest list in which the shortest queue is found by
// looking at every station.
const mostScanned = 16

// A tournament follows which of a list of stations is the first with the fewest
// customers, in logarithmic time.
type tournament struct {
	stations []int
	// The second half of rounds has each station's count and place in the list.
	// Before it, entry i is the lesser of entries 2i and 2i+1.
	rounds []key
}

// An entrant is a station's place in a tournament's list.
type entrant struct {
	*tournament
	place int
}

// tournament returns the one for a list of stations.
func (o *opener) tournament(stations []int) *tournament {
	for _, t := range o.tournaments {
		if slices.Equal(t.stations, stations) {
			return t
		}
	}
	t := &tournament{stations: stations, rounds: make([]key, 2*len(stations))}
	o.tournaments = append(o.tournaments, t)
	return t
}

// enrol has the stations announce their counts. The winner is right once all have.
func (t *tournament) enrol(stations []station) {
	for place, i := range t.stations {
		stations[i].entrants = append(stations[i].entrants, entrant{t, place})
	}
}

func (t *tournament) winner() int { return int(t.rounds[1].minor) }

func (e entrant) update(present int) {
	i := len(e.stations) + e.place
	for e.rounds[i] = (key{uint64(present), uint64(e.place)}); i > 1; i /= 2 {
		left := i &^ 1
		e.rounds[i/2] = e.rounds[left+int(e.rounds[left+1].before(e.rounds[left]))]
	}
}

// announce follows every change in present.
func (s *station) announce() {
	for _, e := range s.entrants {
		e.update(s.present)
	}
}
