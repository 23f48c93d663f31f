// Croupier runs simulation studies, on one machine or many, until their means
// are known to the precision asked for. See "croupier help".
package main

import (
	"github.com/croupier-sim/croupier/cli"
	_ "github.com/croupier-sim/croupier/cmd/croupier/internal/heap" // Makes short commands start sooner.
)

func main() { cli.Main() }
