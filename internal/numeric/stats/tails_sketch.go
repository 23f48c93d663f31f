package stats

// TailSketch unpacks the distribution that estimates are read from. It returns nil
// if the summary is nil, or keeps none.
func (s *Summary) TailSketch() *Sketch {
	t := s.more().tails
	if t == nil || s.n == 0 {
		return nil
	}
	k := &Sketch{}
	for _, step := range t.ordered().steps {
		k.push(Bin{step.low, step.high, uint64(step.count)})
	}
	return k
}
