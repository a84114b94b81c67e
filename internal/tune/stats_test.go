package tune

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// Twelve homeowners rank four grasses: Conover, Practical Nonparametric Statistics.
func TestFriedmanAndConoverMatchTheGrassExample(t *testing.T) {
	f := newFriedman([][]float64{
		{4, 3, 2, 1}, {4, 2, 3, 1}, {3, 1.5, 1.5, 4}, {3, 1, 2, 4}, {4, 2, 1, 3}, {2, 2, 2, 4},
		{1, 3, 2, 4}, {2, 4, 1, 3}, {3.5, 1, 2, 3.5}, {4, 1, 3, 2}, {4, 2, 3, 1}, {3.5, 1, 2, 3.5},
	})
	for k, want := range []float64{38, 23.5, 24.5, 34} {
		near(t, "rank sum", f.sums[k], want, 0)
	}
	near(t, "statistic", f.statistic, 8.097, 0.001)
	near(t, "p", f.p, 0.044, 0.0005)
	// At 5%, only the first grass against the second and the third differ.
	for i := range 4 {
		for j := i + 1; j < 4; j++ {
			if p := f.conover(i, j); p <= 0.05 != (i == 0 && j < 3) {
				t.Errorf("grasses %d and %d: p is %v", i+1, j+1, p)
			}
		}
	}
}

// Nine patients before and after a treatment: Hollander and Wolfe, Nonparametric Statistical Methods (1973).
func TestSignedRankMatchesTheDepressionExample(t *testing.T) {
	before := []float64{1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30}
	for i, after := range []float64{0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29} {
		before[i] -= after
	}
	near(t, "p", signedRank(before), 0.01953, 0.000005)
}

func TestSignedRankEqualsACountOverAllSigns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		n := 1 + random.IntN(9)
		sizes, differences, observed := make([]float64, n), []float64{0}, uint(random.IntN(1<<n))
		for i := range sizes {
			sizes[i] = float64(1 + random.IntN(4))
			differences = append(differences, sizes[i]*(2*float64(observed>>i&1)-1))
		}
		ranked := ranks(sizes)
		sum := func(signs uint) (total float64) {
			for ; signs != 0; signs &= signs - 1 {
				total += ranked[bits.TrailingZeros(signs)]
			}
			return total
		}
		atLeast := 0.0
		for signs := range uint(1 << n) {
			if sum(signs) >= sum(observed) {
				atLeast++
			}
		}
		near(t, "p", signedRank(differences), math.Ldexp(atLeast, -n), 1e-12)
	}
}

func TestHolmStepsDown(t *testing.T) {
	for k, got := range holm([]float64{0.01, 0.04, 0.03, 0.005}) {
		near(t, "adjusted p", got, []float64{0.03, 0.06, 0.06, 0.02}[k], 1e-12)
	}
}

// The extra hours of sleep in Student, "The probable error of a mean" (1908).
func TestTheIntervalMatchesStudentsExample(t *testing.T) {
	e := estimate([]float64{1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4}, 0.05)
	near(t, "lower end", e.Mean-e.Margin, 0.7001142, 1e-6)
	near(t, "upper end", e.Mean+e.Margin, 2.4598858, 1e-6)
}

func TestNothingButTiesProvesNothing(t *testing.T) {
	f := newFriedman([][]float64{{1, 1, 1}, {2, 2, 2}})
	near(t, "Friedman's p", f.p, 1, 0)
	near(t, "Conover's p", f.conover(0, 1), 1, 0)
	near(t, "Wilcoxon's p", signedRank([]float64{0, 0}), 1, 0)
}
