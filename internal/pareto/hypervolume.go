package pareto

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Hypervolume returns the exact volume that the points dominate, up to the reference. Dominated and repeated
// points, and those not better than the reference in every objective, add nothing.
func Hypervolume(points []Vector, reference Vector) float64 {
	inside := slices.DeleteFunc(slices.Clone(points), func(p Vector) bool {
		return p[0] >= reference[0] || p[1] >= reference[1] || p[2] >= reference[2]
	})
	slices.SortFunc(inside, func(a, b Vector) int { return cmp.Compare(a[2], b[2]) })

	// Each point raises the area of the outline, and the gain holds from its third objective up to the reference.
	outline := []Vector{{math.Inf(-1), reference[1]}, {reference[0], math.Inf(-1)}}
	var volume float64
	for _, p := range inside {
		from := sort.Search(len(outline), func(i int) bool { return outline[i][0] > p[0] })
		ceiling := outline[from-1][1]
		if ceiling <= p[1] {
			continue
		}
		var gain float64
		to := from
		for ; outline[to][1] >= p[1]; to++ {
			gain += float64((outline[to][0] - p[0]) * (ceiling - outline[to][1]))
			ceiling = outline[to][1]
		}
		gain += float64((outline[to][0] - p[0]) * (ceiling - p[1]))
		volume += float64(gain * (reference[2] - p[2]))
		outline = slices.Replace(outline, from, to, p)
	}
	return volume
}
