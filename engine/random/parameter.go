package random

import (
	"cmp"
	"fmt"
	"math"
)

// A ParameterError says which parameter of a distribution is out of range.
type ParameterError struct {
	Name   string // as a study file spells it, such as "sd"
	Cause  string
	Remedy string
}

// Error returns the cause and the remedy.
func (e *ParameterError) Error() string { return e.Cause + "; " + e.Remedy }

// maxCount keeps counts, and their neighbours, exact in a float64.
const maxCount = 1e15

// require returns an error unless x is finite and ok holds.
func require(ok bool, name string, x float64, wanted string) error {
	if ok && math.Abs(x) <= math.MaxFloat64 {
		return nil
	}
	return &ParameterError{Name: name, Cause: fmt.Sprintf("%s cannot be %v", name, x), Remedy: "give " + wanted}
}

func finite(name string, x float64) error {
	return require(true, name, x, "a finite number")
}

func positive(name string, x float64) error {
	return require(x > 0, name, x, "a finite number above 0")
}

func notNegative(name string, x float64) error {
	return require(x >= 0, name, x, "a finite number of 0 or more")
}

func probability(p float64) error {
	return require(0 <= p && p <= 1, "p", p, "a probability from 0 to 1")
}

func whole(x, least float64) bool {
	return least <= x && x <= maxCount && x == math.Floor(x)
}

// ordered checks the parameters min and max.
func ordered(low, high float64) error {
	if err := finite("min", low); err != nil {
		return err
	}
	if high < low {
		return &ParameterError{
			Name:   "max",
			Cause:  fmt.Sprintf("max (%v) is below min (%v)", high, low),
			Remedy: "swap them, or raise max",
		}
	}
	return require(high-low <= math.MaxFloat64, "max", high, "a finite number within 1e308 of min")
}

// peaked checks the parameters min, mode and max.
func peaked(low, mode, high float64) error {
	if err := ordered(low, high); err != nil || (low <= mode && mode <= high) {
		return err
	}
	return require(false, "mode", mode, fmt.Sprintf("a number from min (%v) to max (%v)", low, high))
}

// checkShape also keeps 1/x finite, with room to spare.
func checkShape(name string, x float64) error {
	if err := positive(name, x); err != nil {
		return err
	}
	return require(1e-100 <= x && x <= 1e100, name, x, "a number from 1e-100 to 1e100")
}

func shapeAndScale(shape, scale float64) error {
	return cmp.Or(checkShape("shape", shape), positive("scale", scale))
}
