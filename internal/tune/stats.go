package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// ranks gives the least value rank 1, and equal values the mean of their ranks.
func ranks(values []float64) []float64 {
	order, ranked := pareto.Ascending(values), make([]float64, len(values))
	for from, to := 0, 0; from < len(order); from = to {
		to++
		for to < len(order) && values[order[to]] == values[order[from]] {
			to++
		}
		for _, i := range order[from:to] {
			ranked[i] = float64(from+1+to) / 2
		}
	}
	return ranked
}

// friedman is Friedman's test of whether treatments differ, from their ranks within blocks, with ties allowed for.
type friedman struct {
	sums      []float64 // of each treatment's ranks
	statistic float64
	p         float64

	standardError float64 // of the difference of two sums
	freedom       float64
}

// newFriedman takes a row for each block and a column for each treatment.
func newFriedman(blocks [][]float64) friedman {
	b, k := float64(len(blocks)), float64(len(blocks[0]))
	f := friedman{sums: make([]float64, len(blocks[0])), p: 1, freedom: (b - 1) * (k - 1)}
	var squares float64
	for _, block := range blocks {
		ranked := ranks(block)
		floats.Add(f.sums, ranked)
		squares += floats.Dot(ranked, ranked)
	}
	allTied, sumSquares := b*k*(k+1)*(k+1)/4, floats.Dot(f.sums, f.sums)
	if squares > allTied {
		f.statistic = (k - 1) * (sumSquares - b*allTied) / (squares - allTied)
		f.p = distuv.ChiSquared{K: k - 1}.Survival(f.statistic)
		f.standardError = math.Sqrt(2 * (b*squares - sumSquares) / f.freedom)
	}
	return f
}

// conover is the two-sided p-value of Conover's comparison of two treatments. It needs at least two blocks.
func (f friedman) conover(i, j int) float64 {
	gap := math.Abs(f.sums[i] - f.sums[j])
	switch {
	case gap == 0:
		return 1
	case f.standardError == 0: // every block has the same order
		return 0
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: f.freedom}.Survival(gap/f.standardError)
}

// signedRank is the exact one-sided p-value of Wilcoxon's test that differences lie above 0. Zeros are left out.
func signedRank(differences []float64) float64 {
	differences = slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	sizes := make([]float64, len(differences))
	for i, d := range differences {
		sizes[i] = math.Abs(d)
	}
	// chance[s] is that of s as twice the sum of the positive ranks, if each sign is a coin's toss.
	chance, observed := []float64{1}, 0
	for i, rank := range ranks(sizes) {
		doubled := int(2 * rank)
		next := make([]float64, len(chance)+doubled)
		floats.AddScaled(next[:len(chance)], 0.5, chance)
		floats.AddScaled(next[doubled:], 0.5, chance)
		chance = next
		if differences[i] > 0 {
			observed += doubled
		}
	}
	return min(1, floats.Sum(chance[observed:]))
}

// holm adjusts p-values so that the chance of any false finding among them stays within the level they are held to.
func holm(p []float64) []float64 {
	adjusted, floor := make([]float64, len(p)), 0.0
	for place, i := range pareto.Ascending(p) {
		floor = max(floor, min(1, float64(len(p)-place)*p[i]))
		adjusted[i] = floor
	}
	return adjusted
}

// Estimate is a mean with its confidence interval by Student's t. With fewer than two values it has no margin.
type Estimate struct {
	Mean, Margin float64
	Count        int
}

func estimate(values []float64, alpha float64) Estimate {
	e := Estimate{Count: len(values)}
	if n := float64(len(values)); n >= 2 {
		mean, deviation := stat.MeanStdDev(values, nil)
		e.Mean, e.Margin = mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(1-alpha/2)*stat.StdErr(deviation, n)
	} else if n == 1 {
		e.Mean = values[0]
	}
	return e
}
