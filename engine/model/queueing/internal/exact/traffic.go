package exact

import (
	"cmp"
	"slices"
)

type term struct {
	column int
	value  float64
}

// A row is a node once those before it are eliminated.
type row struct {
	// visits is how often it passes through each earlier node, and onward the
	// probability that each later one is the next reached.
	visits, onward []term
	// leaves is the probability of leaving first, and moves that of not coming back first.
	leaves, moves float64
}

// traffic adds to the nodes' rates, which hold the arrivals from outside, those
// from other nodes. Going to sink counts as leaving. It fails if somebody can
// never leave, or the work is too much.
//
// This is sparse elimination with Grassmann, Taksar and Heyman's pivots: nothing
// is subtracted, so feedback close to 1 costs no digits.
func (n *network) traffic(sink *node) bool {
	kinds, budget := map[kind][]*node{}, maxProducts/2
	for _, v := range n.nodes {
		kinds[v.kind] = append(kinds[v.kind], v)
	}
	column := make([]int, len(n.nodes))
	for _, nodes := range kinds {
		// Hubs go last, which keeps the rows short.
		slices.SortStableFunc(nodes, func(a, b *node) int {
			return cmp.Compare(len(a.at.feeds)*len(a.next.to), len(b.at.feeds)*len(b.next.to))
		})
		for i, v := range nodes {
			column[v.index] = i
		}
		rows := eliminate(nodes, column, sink, &budget)
		if rows == nil {
			return false
		}
		for i, v := range nodes {
			v.rate /= rows[i].moves
			for _, t := range rows[i].onward {
				nodes[t.column].rate += v.rate * t.value
			}
		}
		for i, v := range slices.Backward(nodes) {
			for _, t := range rows[i].visits {
				nodes[t.column].rate += v.rate * t.value
			}
		}
	}
	return true
}

func eliminate(nodes []*node, column []int, sink *node, budget *int) []row {
	rows, dense := make([]row, len(nodes)), make([]float64, len(nodes))
	for i, v := range nodes {
		r := row{leaves: v.next.leaves}
		for j, to := range v.next.to {
			if to == sink {
				r.leaves += v.next.shares[j]
			} else {
				dense[column[to.index]] += v.next.shares[j]
			}
		}
		for j, p := range dense {
			switch {
			case p == 0:
			case j < i:
				visits := p / rows[j].moves
				r.visits = append(r.visits, term{j, visits})
				r.leaves += visits * rows[j].leaves
				for _, t := range rows[j].onward {
					dense[t.column] += visits * t.value
				}
				*budget -= len(rows[j].onward)
			case j > i:
				r.onward = append(r.onward, term{j, p})
				r.moves += p
			}
		}
		clear(dense)
		r.moves += r.leaves
		*budget -= len(dense)
		if *budget < 0 || r.moves == 0 {
			return nil
		}
		rows[i] = r
	}
	return rows
}

// admit sends a rate of arrivals along a route.
func (r *route) admit(rate float64) {
	for i, v := range r.to {
		v.rate += rate * r.shares[i]
	}
}
