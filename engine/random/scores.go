package random

// FromScores turns standard normals into d's variates of the same rank, in place,
// if d is a plain function of a normal. It reports whether it is.
func FromScores(z []float64, d Distribution) bool {
	switch d := d.(type) {
	case normal:
		d.fromScores(z)
	case lognormal:
		d.fromScores(z)
	default:
		return false
	}
	return true
}
