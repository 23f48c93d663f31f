// Croupier runs simulation studies, on one machine or many, until their means
// are known to the precision asked for. See "croupier help".
package main

import (
	"os"

	"github.com/croupier-sim/croupier/cli"
	"github.com/croupier-sim/croupier/cmd/croupier/internal/heap"
)

func main() {
	if len(os.Args) > 1 && os.Args[1] == "run" {
		heap.Tighten() // One process holds the coordinator, the worker and the result.
	}
	cli.Main()
}
