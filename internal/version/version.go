// Package version says which release of Croupier is running.
package version

import (
	"runtime/debug"
	"sync"
)

const modulePath = "github.com/croupier-sim/croupier"

// String is this module's version, whether it is the program or one of its
// dependencies. A build that has none gives "devel".
func String() string { return find() }

var find = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == modulePath && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "devel"
})
