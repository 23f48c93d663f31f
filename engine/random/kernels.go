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
		spans:   []span{aboveZero, aboveZero},
		invert:  unitGumbels,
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
	GumbelKernel = &Kernel{
		spans:  []span{anyNumber, aboveZero},
		invert: unitGumbels,
		stretch: func(x []float64, p columns) {
			timesSecond(x, p)
			vec.Add(x, x, p[0])
		},
		cdf: func(x, location, scale, _ float64) float64 { return vec.Exp(gumbel{location, scale}.toLog(x)) },
	}
	StudentKernel = &Kernel{
		spans:  []span{aboveZero, anyNumber, aboveZero},
		invert: invertStudents,
		fill:   fillStudents,
		unit:   func(df float64) (Distribution, error) { return Student(df, 0, 1) },
		stretch: func(x []float64, p columns) {
			vec.Mul(x, x, p[2])
			vec.Add(x, x, p[1])
		},
		cdf: func(x, df, location, scale float64) float64 {
			return student{df, location, scale, newUnitGamma(df / 2)}.CDF(x)
		},
	}
	LoglogisticKernel = &Kernel{
		spans: []span{aboveZero, aboveZero},
		invert: func(x []float64, _ columns) {
			for i, u := range x {
				x[i] = u / (1 - u)
			}
			vec.Logs(x, x)
		},
		stretch: scaledRoots,
		cdf:     func(x, shape, scale, _ float64) float64 { return 1 / (1 + scaledPower(x, -shape, scale)) },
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
	NegativeBinomialKernel = &Kernel{
		spans: []span{{0, 1e12}, zeroOrAbove},
		related: func(mean, sd, _ float64) bool {
			variance := sd * sd
			return (mean == 0 || mean >= 1e-12) && mean*(1-1e-9) <= variance && variance <= mean*1e11
		},
		invert: func(x []float64, p columns) {
			for i, u := range x {
				x[i] = panjer{mean: p[0][i], excess: excessOf(p[0][i], p[1][i])}.quantile(u)
			}
		},
		fill: fillNegativeBinomials,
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
