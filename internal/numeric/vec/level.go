package vec

import "os"

// An instructionSet names a family of kernels. A CPU that runs one runs those below it.
type instructionSet uint8

const (
	plainGo instructionSet = iota
	avx2
	avx512
)

func (s instructionSet) String() string { return [...]string{"go", "avx2", "avx512"}[s] }

// level is the family in use.
var level = lowered(supported(), os.Getenv("CROUPIER_CPU"))

// Level names the kernels in use: "avx512", "avx2" or "go". It is the best that
// the CPU supports, unless the variable CROUPIER_CPU names a lower one.
func Level() string { return level.String() }

func lowered(best instructionSet, wanted string) instructionSet {
	for s := range best {
		if s.String() == wanted {
			return s
		}
	}
	return best
}
