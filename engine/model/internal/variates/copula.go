package variates

import (
	"math"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A term is part of a draw's normal score: a weight times the independent
// standard normal that comes from a draw's stream.
type term struct {
	draw   int
	weight float64
}

// A variance within noVariance of 0 is 0, and a covariance with such a variable
// may then be as large as its square root.
const noVariance, noCovariance = 1e-12, 1e-6

// pearson returns the correlation of two normals whose rank correlation is given.
func pearson(rank float64) float64 {
	if math.Abs(rank) == 1 {
		return rank
	}
	return 2 * vec.Sin(float64(rank*(math.Pi/6)))
}

// factor returns the rows of Cholesky's factor of the draws' correlation matrix,
// which may be singular. It stops before the first row that makes the matrix
// indefinite. Without pivoting, near ranks give near values from the same streams.
func factor(draws []int, ranks map[pair]float64, convert func(rank float64) float64) (rows [][]float64) {
	for k, i := range draws {
		row, variance := make([]float64, k+1), 1.0
		// row[:first] is all 0.
		first := 0
		for m, j := range draws[:k] {
			rest := convert(ranks[pairOf(i, j)])
			if rest == 0 && first == m {
				first++
				continue
			}
			above := rows[m]
			for c := first; c < m; c++ {
				rest -= float64(row[c] * above[c])
			}
			if above[m] > 0 {
				row[m] = rest / above[m]
			} else if math.Abs(rest) > noCovariance {
				return rows
			}
			variance -= float64(row[m] * row[m])
		}
		if variance < -noVariance {
			return rows
		}
		if variance > noVariance {
			row[k] = math.Sqrt(variance)
		}
		rows = append(rows, row)
	}
	return rows
}

// terms returns the weights of a row that count.
func terms(row []float64, draws []int) (score []term) {
	for m, weight := range row {
		if math.Abs(weight) > 0x1p-60 {
			score = append(score, term{draws[m], weight})
		}
	}
	return score
}

// culprits narrows draws that are impossible together, but not without the
// last, to a set of which none can be spared. It narrows a large set only in part.
func culprits(draws []int, ranks map[pair]float64) []int {
	// The first found draws are needed. Each round moves one more to the front.
	for found := 0; found < len(draws) && found <= mostNamed; found++ {
		last := len(draws) - 1
		draws = slices.Concat(draws[:found], draws[last:], draws[found:last])
		draws = draws[:min(len(factor(draws, ranks, pearson))+1, len(draws))]
	}
	return draws
}

// The normal distribution function is expanded about nodesPerUnit points in each
// unit, as far as the score at which a uniform would round to 1.
const nodesPerUnit, widestScore = 32, 8.5

// expansions holds the coefficients of each node's Taylor polynomial. The kth
// derivative is the density times Hermite's polynomial k−1 at −z.
var expansions = sync.OnceValue(func() [][8]float64 {
	table := make([][8]float64, 2*widestScore*nodesPerUnit+1)
	for i := range table {
		z := float64(i-widestScore*nodesPerUnit) / nodesPerUnit
		table[i][0] = vec.NormalCDF(z)
		scale, before, hermite := vec.Exp(-z*z/2)/(math.Sqrt2*math.SqrtPi), 0.0, 1.0
		for k := 1; k < len(table[i]); k++ {
			scale /= float64(k)
			table[i][k] = scale * hermite
			before, hermite = hermite, float64(-z*hermite)-float64(float64(k-1)*before)
		}
	}
	return table
})

// toUniforms replaces normal scores by their probabilities. It is good to eleven
// digits in the far tail and more elsewhere, and much faster than vec.NormalCDF.
func toUniforms(scores []float64) {
	table := expansions()
	for lane, z := range scores {
		if math.Abs(z) > widestScore {
			z = math.Copysign(widestScore, z)
		}
		node := int(float64(z*nodesPerUnit) + (widestScore*nodesPerUnit + 0.5))
		c, h := &table[node], z-float64(float64(node-widestScore*nodesPerUnit)/nodesPerUnit)
		p := c[6] + float64(h*c[7])
		p = c[5] + float64(h*p)
		p = c[4] + float64(h*p)
		p = c[3] + float64(h*p)
		p = c[2] + float64(h*p)
		p = c[1] + float64(h*p)
		scores[lane] = c[0] + float64(h*p)
	}
}
