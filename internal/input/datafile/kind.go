package datafile

// A kind is what a cell, or most of a column, holds.
type kind uint8

const (
	missingKind kind = iota
	textKind
	numberKind
	timeKind
)

func kindOf(cell string) kind {
	switch n, _ := readAmount(cell); {
	case n.valid != 0:
		return numberKind
	case isMissing(cell):
		return missingKind
	case isDuration(cell), isTime(cell):
		return timeKind
	default:
		return textKind
	}
}

func (k kind) isValue() bool { return k >= numberKind }
