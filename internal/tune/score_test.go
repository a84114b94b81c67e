package tune

import (
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
)

func scoresOf(score string, fronts ...indicator.Front) (scores []float64) {
	played := &round{trials: []*trial{nil}}
	for _, front := range fronts {
		played.trials = append(played.trials, &trial{record: record{Front: front}})
	}
	new(scorer).add(played, score)
	for _, t := range played.trials[1:] {
		scores = append(scores, t.score)
	}
	return scores
}

func TestCostRanksByTheCheapestPlanAndHypervolumeByTheFront(t *testing.T) {
	wide, cheap := indicator.Front{{10, 0, 90}, {12, 20, 30}, {14, 90, 0}}, indicator.Front{{30, 20, 20}}
	if got := scoresOf(byCost, wide, cheap); !slices.Equal(got, []float64{80, 100}) {
		t.Errorf("by cost: %v", got)
	}
	if got := scoresOf(Scores[0], wide, cheap); got[0] <= got[1] {
		t.Errorf("by hypervolume: %v", got)
	}
}

func TestCostsAreRankedEvenWhereAPlanCostsNothing(t *testing.T) {
	free := indicator.Front{{9, 0, 0}}
	if got := scoresOf(byCost, free, indicator.Front{{9, 0, 3}}, indicator.Front{{9, 0, 9}}); got[0] != 100 || got[1] >= 100 || got[2] >= got[1] {
		t.Errorf("got %v", got)
	}
	if got := scoresOf(byCost, free, free); !slices.Equal(got, []float64{100, 100}) {
		t.Errorf("got %v", got)
	}
}
