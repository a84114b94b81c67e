package pareto

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// plainByVolume measures the whole front without each point, for each point that it drops.
func plainByVolume(points []Point, size int) []Point {
	vectors, left, protected := Scaled(points), indexes(len(points)), extremes(points)
	without := func(i int) []int { return slices.DeleteFunc(slices.Clone(left), func(j int) bool { return j == i }) }
	for len(left) > size {
		dropped, most := -1, 0.0
		for _, i := range left {
			volume := Hypervolume(Pick(vectors, without(i)), Vector{volumeLimit, volumeLimit, volumeLimit})
			if volume > most && !slices.Contains(protected, i) {
				dropped, most = i, volume
			}
		}
		left = without(dropped)
	}
	return Pick(points, left)
}

func TestTruncationByVolumeEqualsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for trial := range 30 {
		front := Merge(cloud(r, 200, 100_000))
		front = Merge(Pick(front, r.Perm(len(front))[:30]))
		size := 8 + r.IntN(20)
		if got, want := Points(TruncateByVolume(front, size)), plainByVolume(Points(front), size); !slices.Equal(got, want) {
			t.Fatalf("trial %d: got %v, want %v", trial, got, want)
		}
	}
}

func TestTruncationByVolumeKeepsTheLandmarks(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 100 {
		front, size := Merge(cloud(r, 200, 1000)), 5+r.IntN(6)
		kept := TruncateByVolume(front, size)
		if got, want := Points(Landmarks(kept)), Points(Landmarks(front)); len(kept) != size || !slices.Equal(got, want) {
			t.Fatalf("%d points with the landmarks %v, want %d with %v", len(kept), got, size, want)
		}
	}
}

func TestTruncationByVolumeWithAConstantObjective(t *testing.T) {
	var front []Solution
	for _, p := range []Point{{0, 100, 0}, {1, 99, 0}, {20, 50, 0}, {40, 30, 0}, {100, 0, 0}} {
		front = append(front, Solution{Point: p})
	}
	if kept := Points(TruncateByVolume(front, 4)); len(kept) != 4 || slices.Contains(kept, Point{1, 99, 0}) {
		t.Errorf("the front is cut to %v", kept)
	}
}
