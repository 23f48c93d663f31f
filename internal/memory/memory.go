// Package memory says how much memory this process may use, and how much it holds.
package memory

import (
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

var (
	container = once(memlimit.FromCgroup)
	machine   = once(memlimit.FromSystem)
)

// once asks for a limit when it is first needed. An error means that there is none.
func once(ask func() (uint64, error)) func() uint64 {
	return sync.OnceValue(func() uint64 {
		bytes, err := ask()
		if err != nil || bytes >= math.MaxInt64 {
			return 0
		}
		return bytes
	})
}

// Container returns the limit of the process's cgroup, or 0 if it has none.
func Container() uint64 { return container() }

// Limit returns the least of the machine's memory, the container's limit and
// Go's own, and names it for a message.
func Limit() (bytes uint64, name string) {
	bytes, name = uint64(debug.SetMemoryLimit(-1)), "GOMEMLIMIT"
	if most := machine(); most > 0 && most < bytes {
		bytes, name = most, "the machine's memory"
	}
	if most := container(); most > 0 && most < bytes {
		bytes, name = most, "the container's limit"
	}
	return bytes, name
}

// Held returns what Go has taken from the system and not given back.
func Held() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}
