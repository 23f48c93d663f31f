package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// The kernels. Each takes the parameters of the constructor that it is named
// after, in the same order unless it says otherwise.
var (
	UniformKernel = &Kernel{
		spans:   []span{anyNumber, anyNumber},
		related: func(low, high, _ float64) bool { return low <= high },
		invert: func(x []float64, p columns) {
			for i, u := range x {
				x[i] = p[0][i] + float64(u*(p[1][i]-p[0][i]))
			}
		},
		cdf: func(x, low, high, _ float64) float64 { return uniform{low, high}.CDF(x) },
	}
	ExponentialKernel = &Kernel{
		spans:   []span{aboveZero},
		falling: true,
		invert:  unitExponentials,
		stretch: func(x []float64, p columns) { vec.Mul(x, x, p[0]) },
		cdf:     func(x, mean, _, _ float64) float64 { return -vec.Expm1(-max(x, 0) / mean) },
	}
	ExponentialRateKernel = &Kernel{
		spans:   []span{aboveZero},
		falling: true,
		invert:  unitExponentials,
		stretch: func(x []float64, p columns) { vec.Div(x, x, p[0]) },
		cdf:     func(x, rate, _, _ float64) float64 { return -vec.Expm1(float64(-max(x, 0) * rate)) },
	}
	NormalKernel = &Kernel{
		spans:  []span{anyNumber, zeroOrAbove},
		invert: normals,
		cdf:    func(x, mean, sd, _ float64) float64 { return vec.NormalCDF((x - mean) / sd) },
	}
	LognormalKernel = &Kernel{
		spans:   []span{{-700, 700}, zeroOrAbove},
		invert:  normals,
		stretch: func(x []float64, _ columns) { vec.Exps(x, x) },
		cdf:     func(x, mu, sigma, _ float64) float64 { return vec.NormalCDF((vec.Log(max(x, 0)) - mu) / sigma) },
	}
	LognormalMomentsKernel = &Kernel{
		spans:  []span{aboveZero, zeroOrAbove},
		invert: lognormalsOfMoments,
		cdf: func(x, mean, sd, _ float64) float64 {
			variance := vec.Log1p(float64((sd / mean) * (sd / mean)))
			return vec.NormalCDF((vec.Log(max(x, 0)/mean) + float64(variance/2)) / math.Sqrt(variance))
		},
	}
	WeibullKernel = &Kernel{
		spans:   []span{aboveZero, aboveZero},
		falling: true,
		invert: func(x []float64, p columns) {
			unitExponentials(x, p)
			vec.Logs(x, x)
		},
		stretch: scaledRoots,
		cdf:     func(x, shape, scale, _ float64) float64 { return -vec.Expm1(-scaledPower(x, shape, scale)) },
	}
	FrechetKernel = &Kernel{
		spans: []span{aboveZero, aboveZero},
		invert: func(x []float64, _ columns) {
			negatedLogs(x)
			negatedLogs(x)
		},
		stretch: scaledRoots,
		cdf:     func(x, shape, scale, _ float64) float64 { return vec.Exp(-scaledPower(x, -shape, scale)) },
	}
	ParetoKernel = &Kernel{
		spans:   []span{aboveZero, aboveZero},
		falling: true,
		invert:  unitExponentials,
		stretch: scaledRoots,
		cdf:     func(x, shape, scale, _ float64) float64 { return -vec.Expm1(pareto{shape, scale}.toLog(x)) },
	}
	GammaKernel = &Kernel{
		spans:   []span{aboveZero, aboveZero},
		invert:  invertGammas,
		fill:    fillGammas,
		unit:    func(shape float64) (Distribution, error) { return Gamma(shape, 1) },
		stretch: timesSecond,
		cdf:     func(x, shape, scale, _ float64) float64 { return special.GammaTails(shape, x/scale).CDF() },
	}
	ErlangKernel = &Kernel{
		spans:   []span{{1, maxCount}, aboveZero},
		related: wholeFirst,
		invert:  invertGammas,
		fill:    fillGammas,
		unit:    GammaKernel.unit,
		stretch: func(x []float64, p columns) {
			vec.Div(x, x, p[0])
			timesSecond(x, p)
		},
		cdf: func(x, k, mean, _ float64) float64 { return special.GammaTails(k, x/mean*k).CDF() },
	}
	// HyperexponentialMomentsKernel takes scv and then mean.
	HyperexponentialMomentsKernel = &Kernel{
		spans:   []span{{1, 1e75}, aboveZero},
		invert:  func(x []float64, _ columns) { vec.Fill(x, math.NaN()) },
		fill:    fillHyperexponentials,
		unit:    func(scv float64) (Distribution, error) { return HyperexponentialMoments(1, scv) },
		stretch: timesSecond,
	}
	TriangularKernel = &Kernel{
		spans:   []span{anyNumber, anyNumber, anyNumber},
		related: inOrder,
		invert: func(x []float64, p columns) {
			for i, u := range x {
				x[i] = triangle(p[0][i], p[1][i], p[2][i]).quantile(u, 1-u)
			}
		},
		cdf: func(x, low, mode, high float64) float64 {
			if low == high {
				return math.NaN()
			}
			return triangle(low, mode, high).CDF(x)
		},
	}
	PERTKernel = &Kernel{
		spans:   []span{anyNumber, anyNumber, anyNumber},
		related: inOrder,
		invert:  func(x []float64, p columns) { invertBetas(x, p, pertShapes) },
		fill:    func(x []float64, p columns, b Block) { fillBetas(x, p, b, pertShapes) },
		stretch: func(x []float64, p columns) {
			for i, share := range x {
				x[i] = min(p[0][i]+float64(share*(p[2][i]-p[0][i])), p[2][i])
			}
		},
		cdf: func(x, low, mode, high float64) float64 {
			if low == high {
				return math.NaN()
			}
			alpha, beta := pertShapes(low, mode, high)
			return special.BetaTails(alpha, beta, (x-low)/(high-low)).CDF()
		},
	}
	BetaKernel = &Kernel{
		spans:  []span{aboveZero, aboveZero},
		invert: func(x []float64, p columns) { invertBetas(x, p, betaShapes) },
		fill:   func(x []float64, p columns, b Block) { fillBetas(x, p, b, betaShapes) },
		cdf:    func(x, alpha, beta, _ float64) float64 { return special.BetaTails(alpha, beta, x).CDF() },
	}
	BernoulliKernel = &Kernel{
		spans:   []span{zeroToOne},
		falling: true,
		invert: func(x []float64, p columns) {
			for i, u := range x {
				x[i] = below(1-u, p[0][i])
			}
		},
	}
	GeometricKernel = &Kernel{
		spans:   []span{{1e-75, 1}},
		falling: true,
		invert: func(x []float64, p columns) {
			logComplements(x)
			for i, logLeft := range x {
				x[i] = max(math.Ceil(logLeft/vec.Log1p(-p[0][i])), 1)
			}
		},
	}
	BinomialKernel = &Kernel{
		spans:   []span{{0, maxCount}, zeroToOne},
		related: wholeFirst,
		invert: func(x []float64, params columns) {
			for i, u := range x {
				if n, p := params[0][i], params[1][i]; p > 0.5 {
					x[i] = n - binomialCount(n, p).quantile(1-u)
				} else {
					x[i] = binomialCount(n, p).quantile(u)
				}
			}
		},
	}
	PoissonKernel = &Kernel{
		spans: []span{{0, maxCount}},
		invert: func(x []float64, p columns) {
			for i, u := range x {
				x[i] = panjer{mean: p[0][i]}.quantile(u)
			}
		},
	}
)

func wholeFirst(n, _, _ float64) bool      { return n == math.Floor(n) }
func inOrder(low, mode, high float64) bool { return low <= mode && mode <= high }
func timesSecond(x []float64, p columns)   { vec.Mul(x, x, p[1]) }
func complements(x []float64)              { vec.ScalarSub(x, 1, x) }

func negatedLogs(x []float64) {
	vec.Logs(x, x)
	vec.MulScalar(x, x, -1)
}

func unitExponentials(x []float64, _ columns) {
	complements(x)
	negatedLogs(x)
}

// scaledRoots sets x to scale·exp(x/shape).
func scaledRoots(x []float64, p columns) {
	vec.Div(x, x, p[0])
	vec.Exps(x, x)
	timesSecond(x, p)
}

// scaledPower returns (x/scale)^shape, and takes a negative x for 0.
func scaledPower(x, shape, scale float64) float64 {
	return vec.Exp(float64(shape * vec.Log(max(x, 0)/scale)))
}

func normals(x []float64, p columns) {
	vec.NormalQuantiles(x, x)
	timesSecond(x, p)
	vec.Add(x, x, p[0])
}

func lognormalsOfMoments(x []float64, p columns) {
	var scratch [2][batchSize]float64
	scv, logs := scratch[0][:len(x)], scratch[1][:len(x)]
	vec.Div(scv, p[1], p[0])
	vec.Mul(scv, scv, scv)
	vec.AddScalar(logs, scv, 1)
	vec.Logs(logs, logs)
	vec.NormalQuantiles(x, x)
	for i, z := range x {
		sum := 1 + scv[i]
		variance := logs[i] + (scv[i]-(sum-1))/sum // restores what the sum rounded off
		x[i] = float64(z*math.Sqrt(variance)) - float64(variance/2)
	}
	vec.Exps(x, x)
	vec.Mul(x, x, p[0])
}

// triangle allows low to equal high, and its quantile is then that value.
func triangle(low, mode, high float64) triangular {
	width := high - low
	if width == 0 {
		return triangular{low: low, high: high}
	}
	return triangular{low, high, width, (mode - low) / width, (high - mode) / width}
}

func fillHyperexponentials(x []float64, p columns, b Block) {
	var scratch [batchSize]float64
	picks := scratch[:len(x)]
	b.further(1).uniforms(picks)
	negatedLogs(x)
	for i, scv := range p[0] {
		share := float64((1 + math.Sqrt((scv-1)/(scv+1))) / 2)
		if picks[i] >= share {
			share = 0.5 / (scv + 1) / share
		}
		x[i] /= 2 * share
	}
}
