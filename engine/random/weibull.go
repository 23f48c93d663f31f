package random

// Weibull returns the distribution with P(X > x) = exp(-(x/scale)^shape).
func Weibull(shape, scale float64) (Distribution, error) {
	if err := shapeAndScale(shape, scale); err != nil {
		return nil, err
	}
	if shape == 1 {
		return Exponential(scale)
	}
	return weibull{newPower(1/shape, scale), shape}, nil
}

type weibull struct {
	power
	shape float64
}

func (d weibull) orderAtZero() float64 { return d.shape }
