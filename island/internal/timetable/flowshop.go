package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/sequence"
	"github.com/cellswarm/cellswarm/shop"
)

// flowShop is the instance without cells, setups, releases and downtime, as the paper model's search sees it.
type flowShop struct {
	env   *search.Env
	space *sequence.Space
}

func newFlowShop(p *problem.Problem, env *search.Env) *flowShop {
	plain := &shop.Instance{Model: shop.PaperModel}
	for _, step := range p.Instance.Parts[0].Route {
		plain.Machines = append(plain.Machines, shop.Machine{ID: step.Machine})
	}
	for i, pt := range p.Instance.Parts {
		if !slices.Equal(p.Routes[i], p.Routes[0]) {
			return nil
		}
		plain.Parts = append(plain.Parts, shop.Part{ID: pt.ID, Route: pt.Route, Due: pt.Due, EarlinessCost: pt.EarlinessCost, TardinessCost: pt.TardinessCost})
	}
	simplified, err := problem.New(plain)
	if err != nil { // the route comes back to a machine
		return nil
	}
	own := &search.Env{Rand: env.Rand}
	return &flowShop{own, sequence.New(simplified, own, kernel.Paths()[0])}
}

// sequence searches for a moment, and charges that to the island's Env.
func (f *flowShop) sequence(island *search.Env, aim *pareto.Weights) []int32 {
	const effort = 2 * search.Millisecond
	*f.env = island.Branch(pareto.NewArchive(100, nil))
	f.space.Improve(f.space.Construct(aim), aim, search.Leg{Until: effort, End: effort})
	island.Spend(int(f.env.Work), int(f.env.Evaluations))
	return f.space.Order(f.env.Archive.Best(aim).Solution)[1:]
}
