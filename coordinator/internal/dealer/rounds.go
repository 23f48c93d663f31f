package dealer

// followRounds notices that a round of a race has been judged. It revokes the
// leases of the points that are out, and opens the others' next round.
func (d *Dealer) followRounds(s *study) {
	if s.working == nil || s.rounds == s.working.Rounds() {
		return
	}
	s.rounds = s.working.Rounds()
	for i := range s.points {
		if s.working.Ended(i) {
			d.revokeUnneeded(s, i, nil)
		}
		s.review(i)
	}
}
