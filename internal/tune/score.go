package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/shop"
)

const byCost = "cost"

// Scores are the ways to rank a trial: by its whole front, or by its least earliness plus tardiness.
var Scores = []string{"hypervolume", byCost}

func (o *Options) checkScore() error {
	if o.Score != "" && !slices.Contains(Scores, o.Score) {
		return fault.Input("score %q is unknown: %s", o.Score, fault.Suggest(o.Score, Scores))
	}
	costs := func(part shop.Part) bool { return part.Due != nil && part.EarlinessCost+part.TardinessCost > 0 }
	for _, in := range o.Instances {
		if o.Score == byCost && !slices.ContainsFunc(in.Parts, costs) {
			return fault.Input("every plan for %q costs nothing, since no part has a due date with a cost: use --score hypervolume, which ranks by makespan there", in.Name)
		}
	}
	return nil
}

// scorer holds the trials on one instance, and what they are measured against.
type scorer struct {
	trials      []*trial
	joint       indicator.Front
	compromises indicator.Front
}

// add takes in a round, and scores all trials anew.
func (s *scorer) add(played *round, score string) {
	added := slices.DeleteFunc(slices.Clone(played.trials), func(t *trial) bool { return t == nil })
	s.trials = append(s.trials, added...)
	if score == byCost {
		s.scoreCosts()
	} else {
		s.scoreVolumes(added)
	}
}

// scoreVolumes gives each trial its hypervolume, in per cent of that of their joint front. The scale spans that front
// and each trial's compromise, so that even a poor trial has some volume to be ranked by.
func (s *scorer) scoreVolumes(added []*trial) {
	fronts := []indicator.Front{s.joint}
	for _, t := range added {
		fronts = append(fronts, t.Front)
		s.compromises = append(s.compromises, t.Front[pareto.Choose(t.Front, pareto.Vector{1, 1, 1})])
	}
	s.joint = indicator.Join(fronts...)
	scale := indicator.ScaleOf(s.joint, s.compromises)
	whole := scale.Hypervolume(s.joint)
	for _, t := range s.trials {
		t.score = 100 * scale.Hypervolume(t.Front) / whole
	}
}

// scoreCosts gives each trial the least cost of all, in per cent of its own. Where the least is 0, the mean is added
// to every cost, or all other trials would score alike.
func (s *scorer) scoreCosts() {
	costs := slices.Repeat([]float64{math.Inf(1)}, len(s.trials))
	for k, t := range s.trials {
		for _, point := range t.Front {
			costs[k] = min(costs[k], point[pareto.Earliness]+point[pareto.Tardiness])
		}
	}
	least, shift := slices.Min(costs), 0.0
	if least == 0 {
		shift = stat.Mean(costs, nil)
	}
	for k, t := range s.trials {
		if t.score = 100; costs[k] > least {
			t.score = 100 * (least + shift) / (costs[k] + shift)
		}
	}
}
