package dealer

// A study's leading points are surveyed: all are brought to their first look
// before any goes further. A point that has begun and not ended costs the leader
// memory, so the survey takes in at most these many points, and metrics over all.
const (
	surveyPoints  = 1000
	surveyMetrics = 20_000
)

// planSurvey has the ready queue put the survey first. Call it while that is empty.
func (s *study) planSurvey() {
	s.ready.urgent = s.beforeFirstLook
	for i, points, metrics := 0, 0, 0; i < len(s.points); i++ {
		if !s.working.Ended(i) {
			points++
			metrics += s.working.Metrics(i)
		}
		if points > surveyPoints || metrics > surveyMetrics {
			return
		}
		s.ready.urgentBelow = i + 1
	}
}

// beforeFirstLook reports whether a point has work to deal that its first look needs.
func (s *study) beforeFirstLook(i int) bool {
	first, end := s.unclaimed(i)
	return first < end && first < s.working.FirstLook(i)
}
