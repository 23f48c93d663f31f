// Croupier runs simulation studies, on one machine or many, until their means
// are known to the precision asked for. See "croupier help".
package main

import "github.com/croupier-sim/croupier/cli"

func main() { cli.Main() }
