package lines

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Timeout is how long a replication may take. The zero value is no limit.
type Timeout struct {
	Limit time.Duration
	// Written is the limit in the study's own words.
	Written string
}

// ReadTimeout reads a duration such as 200ms or 2h, or a number of seconds. An
// absent node gives the zero Timeout.
func ReadTimeout(n *spec.Node, scope *spec.Scope) (Timeout, error) {
	if n == nil {
		return Timeout{}, nil
	}
	const remedy = "write a time such as 200ms, 90s, 5m or 2h, or a number of seconds"
	written, err := n.Text(scope)
	if err != nil {
		return Timeout{}, err
	}
	limit, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(written, " ", "")))
	if err != nil {
		seconds, err := n.Number(scope)
		if err != nil {
			return Timeout{}, n.Errorf("the timeout %q is not a time", written).Hint(remedy)
		}
		if math.Abs(seconds) > 9e9 {
			return Timeout{}, n.Errorf("the timeout %q is out of range", written).Hint("for no limit, leave it out")
		}
		limit = time.Duration(math.Ceil(seconds * 1e9))
		if _, bare := spec.ParseNumber(written); bare {
			written += "s"
		} else {
			written += fmt.Sprintf(" (%v)", limit)
		}
	}
	if limit <= 0 {
		return Timeout{}, n.Errorf("the timeout must be above 0").Hint(remedy)
	}
	return Timeout{limit, written}, nil
}

// timer fires after the limit, or never.
func (t Timeout) timer() *time.Timer {
	if t.Limit == 0 {
		return time.NewTimer(math.MaxInt64)
	}
	return time.NewTimer(t.Limit)
}

func (t Timeout) exceeded() error {
	return fmt.Errorf("the simulator was ended at its timeout of %s", t.Written)
}
