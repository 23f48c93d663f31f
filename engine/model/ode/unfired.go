package ode

import (
	"fmt"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// wouldChange reports whether an event would change a stock if it fired now.
func (k *kernel) wouldChange(row, index int) bool {
	if k.runSetter(row, index) != nil {
		return true
	}
	for i, s := range k.events[index].targets {
		if k.values[i][0] != k.y[s][row] {
			return true
		}
	}
	return false
}

// noteUnfired records the events that a finished lane is still owed.
func (k *kernel) noteUnfired(row int) {
	for _, e := range k.watched {
		k.unfired[e] = k.unfired[e] || k.lanes[row].events[e].owed && !k.moot(row)
	}
}

// Ignored implements engine.Ignorer. It warns of each event that had work to do
// at the start of some replication, and never fired in it.
func (k *kernel) Ignored() (keys []string) {
	for e, unfired := range k.unfired {
		if unfired {
			keys = append(keys, words.NeverFired+fmt.Sprintf("the condition of event %d (%s) was true at the start of one or more replications "+
				"in which the event never fired, since it fires only when its condition turns from false to true; "+
				"to fire at the start too, write when: (CONDITION) and t > 0", e+1, k.events[e].label))
		}
	}
	clear(k.unfired)
	return keys
}
