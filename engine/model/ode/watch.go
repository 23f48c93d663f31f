package ode

// probes is at how many points of a step the conditions are tested.
const probes = 4

// isTrue treats NaN as false.
func isTrue(x float64) bool { return x > 0 || x < 0 }

// probe sets a lane's trial time and stocks to those at a share of its step.
func (k *kernel) probe(row int, share float64) {
	k.trialTime[row] = k.timeAt(row, share)
	for s, y := range k.trialY {
		y[row] = k.curveOf(s, row).at(share)
	}
}

// anyTurned reports whether holds has a condition true that was last seen false.
func (k *kernel) anyTurned(row int) bool {
	for i, e := range k.watched {
		if isTrue(k.holds[i][row]) && !k.lanes[row].events[e].held {
			return true
		}
	}
	return false
}

// watch finds the lanes in whose step a condition turns true, and brackets the
// first such instant between known and reach.
func (k *kernel) watch() {
	n := k.active
	clear(k.turned[:n])
	for i := 1; i <= probes && len(k.watched) > 0; i++ {
		from, share := float64(float64(i-1)/probes), float64(float64(i)/probes)
		for row, l := range k.lanes[:n] {
			if !l.rejected && !k.turned[row] {
				k.watchPeaks(row, from, share)
			}
			k.probe(row, share)
		}
		k.evaluate(k.watcher, k.trial, k.holds, 0, n)
		for row, l := range k.lanes[:n] {
			if l.rejected || k.turned[row] {
				continue
			}
			if k.turned[row] = k.anyTurned(row); k.turned[row] {
				k.known[row], k.reach[row] = from, share
				continue
			}
			for w, e := range k.watched {
				l.events[e].held = isTrue(k.holds[w][row])
			}
		}
	}
}

// watchPeaks tests the conditions where a stock turns round between two probes,
// so that a threshold that is barely passed is not missed.
func (k *kernel) watchPeaks(row int, from, to float64) {
	for s := range k.stocks {
		share, found := k.curveOf(s, row).turn(from, to)
		if !found {
			continue
		}
		k.probe(row, share)
		if k.evaluate(k.watcher, k.trial, k.holds, row, row+1); k.anyTurned(row) {
			k.turned[row], k.known[row], k.reach[row], to = true, from, share, share
		}
	}
}

// locate halves a lane's bracket until the clock cannot tell its ends apart. It
// returns the later end, at which a condition is true.
func (k *kernel) locate(row int) float64 {
	const halvings = 60
	low, high := k.known[row], k.reach[row]
	for range halvings {
		middle := float64((low + high) / 2)
		if at := k.timeAt(row, middle); at == k.timeAt(row, low) || at == k.timeAt(row, high) {
			break
		}
		k.probe(row, middle)
		if k.evaluate(k.watcher, k.trial, k.holds, row, row+1); k.anyTurned(row) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
