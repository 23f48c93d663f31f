package vec

func supported() instructionSet { return plainGo }

func sqrts(dst, x []float64) { sqrtsGo(dst, x) }

func addColumn(dst, x, y []float64) { addColumnGo(dst, x, y) }

func subColumn(dst, x, y []float64) { subColumnGo(dst, x, y) }

func mulColumn(dst, x, y []float64) { mulColumnGo(dst, x, y) }

func divColumn(dst, x, y []float64) { divColumnGo(dst, x, y) }

func minima(dst, x, y []float64) { minimaGo(dst, x, y) }

func maxima(dst, x, y []float64) { maximaGo(dst, x, y) }

func addScalar(dst, x []float64, c float64) { addScalarGo(dst, x, c) }

func mulScalar(dst, x []float64, c float64) { mulScalarGo(dst, x, c) }

func divScalar(dst, x []float64, c float64) { divScalarGo(dst, x, c) }

func minScalar(dst, x []float64, c float64) { minScalarGo(dst, x, c) }

func maxScalar(dst, x []float64, c float64) { maxScalarGo(dst, x, c) }

func scalarSub(dst []float64, c float64, x []float64) { scalarSubGo(dst, c, x) }

func scalarDiv(dst []float64, c float64, x []float64) { scalarDivGo(dst, c, x) }

func affine(dst, x []float64, a, b float64) { affineGo(dst, x, a, b) }

func fillColumn(dst []float64, c float64) { fillColumnGo(dst, c) }

func above(indexes []int32, x []float64, c float64) int { return aboveGo(indexes, x, c) }

func logs(dst, x []float64) { logsGo(dst, x) }

func exps(dst, x []float64) { expsGo(dst, x) }

func normalQuantiles(dst, x []float64) { normalQuantilesGo(dst, x) }

func uniforms(dst []float64, key, first, hi uint64) { uniformsGo(dst, key, first, hi) }

func uniformsAt(dst []float64, key uint64, indexes []uint64, hi uint64) {
	uniformsAtGo(dst, key, indexes, hi)
}

func extent(x []float64) (low, high float64) { return extentGo(x) }

func splitSums(parts *Parts, x []float64, at *[3]cuts) float64 { return splitSumsGo(parts, x, at) }
