package study

import _ "github.com/croupier-sim/croupier/engine/model" // The tests' studies are of the built-in kinds.
