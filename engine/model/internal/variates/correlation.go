package variates

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	pairForm = "write correlation: [{between: [a, b], rank: 0.6}]"
	// mostCorrelated bounds a group, whose factor takes cubic time.
	mostCorrelated = 1000
	// mostNamed is how many draws a message lists.
	mostNamed = 12
)

// A pair is two draws, the lower index first.
type pair [2]int

func pairOf(i, j int) pair { return pair{min(i, j), max(i, j)} }

// correlate reads the pairs, and gives each draw in one its score.
func (s *Set) correlate(scope *spec.Scope) error {
	list := s.source.Correlation
	if list.IsEmpty() {
		return nil
	}
	if !list.IsList() && list.Get("between") == nil {
		return list.Errorf("a correlation is a list of pairs").Hint("%s", pairForm)
	}
	items, _ := list.Items() // It is a list, or one pair.
	ranks := make(map[pair]float64, len(items))
	for _, item := range items {
		p, rank, err := s.readPair(item, scope)
		if err != nil {
			return err
		}
		if _, repeated := ranks[p]; repeated {
			return item.Errorf("the pair of %s is repeated", s.list(p[:])).Hint("give it once; the order of the two names does not matter")
		}
		ranks[p] = rank
		if rank != 0 {
			a, b := &s.draws[p[0]], &s.draws[p[1]]
			a.partners, b.partners = append(a.partners, p[1]), append(b.partners, p[0])
		}
	}
	for _, group := range s.components(func(d *draw) []int { return d.partners }) {
		if len(group) == 1 {
			continue
		}
		if err := s.checkGroup(group); err != nil {
			return err
		}
		scores := factor(group, ranks, pearson)
		if len(scores) < len(group) {
			return s.impossible(culprits(group[:len(scores)+1], ranks), ranks)
		}
		for k, i := range group {
			s.draws[i].score = terms(scores[k], group)
		}
	}
	return nil
}

func (s *Set) readPair(item *spec.Node, scope *spec.Scope) (p pair, rank float64, err error) {
	if !item.IsMap() {
		return p, 0, item.Errorf("a correlation is a list of pairs, not a matrix or a list of values").Hint("%s, with an entry for each pair that is not 0", pairForm)
	}
	for _, key := range []string{"rho", "pearson", "spearman", "r", "value", "corr", "correlation", "coefficient"} {
		if item.Get(key) != nil {
			return p, 0, spec.Fields{Node: item}.Key(key).Errorf("a pair takes Spearman's correlation as \"rank\", and has no key %q", key).
				Hint("%s; for normal values with Pearson's correlation r, the rank is 6/pi * atan(r / sqrt(4 - r^2))", pairForm)
		}
	}
	f, err := item.Fields("between", "rank")
	if err != nil {
		return p, 0, err
	}
	if err := f.Require("between", "rank"); err != nil {
		return p, 0, err
	}
	names, _ := f.Get("between").List() // What is no list has no two names.
	if len(names) != 2 {
		return p, 0, f.Get("between").Errorf(`"between" takes a list of two names`).Hint("%s, with an entry for each pair", pairForm)
	}
	for k, n := range names {
		if p[k], err = s.member(n, scope); err != nil {
			return p, 0, err
		}
	}
	if p[0] == p[1] {
		return p, 0, names[1].Errorf("%s is paired with itself", s.list(p[:1])).Hint("name two different %ss", s.source.Noun)
	}
	if place, name := Mention(f.Get("rank"), func(name string) bool { return name != pi && s.isVariable(name) }); place != nil {
		return p, 0, place.Errorf("a rank is the same in every replication, so it cannot use %q", name).Hint("give a number, or an expression over parameters")
	}
	rank, err = f.Get("rank").Checked(scope, spec.Plain, "from -1 to 1", func(x float64) bool { return x >= -1 && x <= 1 })
	return pairOf(p[0], p[1]), rank, err
}

// member returns the draw that one side of a pair names.
func (s *Set) member(n *spec.Node, scope *spec.Scope) (int, error) {
	name, err := n.Text(scope)
	if err != nil {
		return 0, err
	}
	i, known := s.column[name]
	noun := s.source.Noun
	computed := known && i < len(s.draws) && s.draws[i].params != nil && !s.entries[i].Value.IsMap()
	switch {
	case computed || slices.ContainsFunc(s.source.Later, func(e spec.Entry) bool { return e.Name == name }):
		return 0, n.Errorf("%q is worked out, not drawn, so it cannot be given a correlation", name).Hint("correlate the %ss that it is made from", noun)
	case !known:
		return 0, n.Unknown(noun, name, s.names(s.indexes()))
	case i >= len(s.draws):
		return 0, n.Errorf("%q is not one of these %ss, so it cannot be given a correlation here", name, noun).Hint("use it in a parameter of the other's distribution")
	}
	return i, nil
}

// checkGroup refuses a group that is too large, and a draw that is correlated
// with one that it uses: given its parameters, it would not have its distribution.
func (s *Set) checkGroup(group []int) error {
	if len(group) > mostCorrelated {
		return s.source.Correlation.Errorf("correlations tie %d %ss together, and the limit is %d", len(group), s.source.Noun, mostCorrelated).
			Hint("let their parameters use a common %s instead", s.source.Noun)
	}
	for _, i := range group {
		if s.draws[i].params == nil {
			continue
		}
		used := make([]bool, len(s.draws)+len(s.source.Outer))
		used[i] = true
		s.withAncestors(used)
		for _, j := range s.draws[i].partners {
			if used[j] {
				return s.source.Correlation.Errorf("%q depends on %q through its parameters, so a correlation between them would change its distribution", s.entries[i].Name, s.entries[j].Name).
					Hint("keep either the dependence or the pair")
			}
		}
	}
	return nil
}

func (s *Set) impossible(draws []int, ranks map[pair]float64) error {
	cause, remedy := "are impossible together", "bring them nearer to 0, or to agreement with each other"
	if len(factor(draws, ranks, func(rank float64) float64 { return rank })) == len(draws) {
		cause, remedy = "are impossible together in a Gaussian copula, though only just", "bring them a little nearer to 0"
	}
	for k, i := range draws {
		for _, j := range draws[:k] {
			if _, named := ranks[pairOf(i, j)]; !named {
				return s.source.Correlation.Errorf("the correlations among %s %s", s.list(draws), cause).
					Hint("a pair that is not named, such as %s, has a rank of 0; name it, or weaken the others", s.list([]int{i, j}))
			}
		}
	}
	return s.source.Correlation.Errorf("the correlations among %s %s", s.list(draws), cause).Hint("%s", remedy)
}

// list writes draws' names in byte order, as in `"a", "b" and "c"`.
func (s *Set) list(draws []int) string {
	names := s.names(draws)
	slices.Sort(names)
	for k, name := range names {
		names[k] = strconv.Quote(name)
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("%d more", len(names)-mostNamed))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}
