package vec

import (
	"fmt"
	"testing"
)

// benchmarkKernel times a kernel on uniform values, at each level, in a short and a long column.
func benchmarkKernel(b *testing.B, name string, kernel func(dst, x []float64)) {
	for _, n := range []int{5, 1024} {
		dst, x := make([]float64, n), make([]float64, n)
		Uniforms(x, 1, 0, 0)
		b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
			atEachLevel(b, func(b *testing.B) {
				for b.Loop() {
					kernel(dst, x)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/value")
			})
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	indexes, chosen := make([]uint64, 1024), make([]int32, 1024)
	for i := range indexes {
		indexes[i], _ = Philox(1, uint64(i), 0)
	}
	benchmarkKernel(b, "Uniforms", func(dst, _ []float64) { Uniforms(dst, 1, 2, 3) })
	benchmarkKernel(b, "UniformsAt", func(dst, _ []float64) { UniformsAt(dst, 1, indexes, 3) })
	benchmarkKernel(b, "Above", func(_, x []float64) { Above(chosen, x, 0.5) })
	benchmarkKernel(b, "Extent", func(_, x []float64) { Extent(x) })
	benchmarkKernel(b, "SplitSums", func(_, x []float64) { SplitSums(x, 1) })
	for _, f := range columnFunctions {
		benchmarkKernel(b, f.name, func(dst, x []float64) { f.column(dst, x, x, 0.5) })
	}
}
