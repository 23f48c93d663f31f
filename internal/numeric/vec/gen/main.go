// Gen writes package vec's assembly and dispatchers. Each kernel is described
// once, in terms of a machine, and emitted for AVX-512 and for AVX2. A kernel
// must perform the same roundings, in the same order, as its Go twin.
//
// Run it in its own folder: go run .
package main

import (
	"errors"
	"flag"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
)

const (
	assemblyPath = "../kernels_amd64.s"
	constraint   = "amd64 && !purego"
)

// A kernel is a function of package vec whose twin is called name+"Go".
type kernel struct {
	name, params, results string
	emit                  func(m *machine)
}

func main() {
	kernels := slices.Concat(arithmeticKernels(), elementaryKernels, philoxKernels, sobolKernels, sumKernels, compareKernels, clockKernels)
	if err := errors.Join(writeAssembly(kernels), writeDispatchers(kernels)); err != nil {
		log.Fatal(err)
	}
}

// opaque hides vec's own types from avo, which needs only a pointer's size.
var opaque = strings.NewReplacer("*Parts", "*byte", "*[3]cuts", "*byte")

// extendedRegister matches registers that avo would hand to an AVX2 kernel short
// of them, although they exist only with AVX-512.
var extendedRegister = regexp.MustCompile(`AVX2\(SB\).*(\n.+|\n\n[^/].*)*\b[XY](1[6-9]|[23]\d)\b`)

func writeAssembly(kernels []kernel) error {
	if err := flag.Set("out", assemblyPath); err != nil {
		return err
	}
	build.ConstraintExpr("!purego")
	for _, k := range kernels {
		for _, lanes := range []int{8, 4} {
			m := &machine{lanes: lanes}
			build.TEXT(k.name+m.name(), 0, "func("+opaque.Replace(k.params)+") "+k.results)
			k.emit(m)
			build.VZEROUPPER()
			build.RET()
		}
	}
	build.Generate()
	text, err := os.ReadFile(assemblyPath)
	if err == nil && extendedRegister.Match(text) {
		return errors.New("an AVX2 kernel needs more than 16 registers: interleave fewer vectors")
	}
	return err
}
