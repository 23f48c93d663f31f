package spec

// A Slip is a kind of fault whose best remedy is an example. This package has
// none, since it knows no key of any study.
type Slip uint8

// The slips. An error that is given a remedy of its own with Hint has NoSlip.
const (
	NoSlip Slip = iota
	// StrayKey is a key that its map does not know.
	StrayKey
	// WrongShape is a required key that is absent, or a value that should be a map or a list.
	WrongShape
	// WrongValue is a map, a list or a blank in place of a single value.
	WrongValue
)

func (e *Error) as(slip Slip) *Error {
	e.Slip = slip
	return e
}

// Trail returns the entries that lead from root to the fault, or nil when the
// fault is not under root. Lists add nothing to it, except that an item stands
// for its list as the entry's Value. An absent key has a nil Key and Value.
func (e *Error) Trail(root *Node) []Entry {
	if e.at == nil || e.at.form != missingForm {
		trail, _ := root.trailTo(e.at)
		return trail
	}
	trail, found := root.trailTo(e.at.absentFrom)
	if !found {
		return nil
	}
	return append(trail, Entry{Name: e.at.label})
}

func (n *Node) trailTo(target *Node) (trail []Entry, found bool) {
	if n == target {
		return nil, true
	}
	for _, entry := range n.entries {
		if entry.Key == target {
			return []Entry{entry}, true
		}
		for _, value := range append([]*Node{entry.Value}, entry.Value.items...) {
			if rest, ok := value.trailTo(target); ok {
				return append([]Entry{{entry.Name, entry.Key, value}}, rest...), true
			}
		}
	}
	return nil, false
}
