package shopswarm

import (
	"strconv"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/sequence"
	"github.com/cellswarm/cellswarm/shop"
)

// flowShop is the instance without cells, setups, releases and downtime, as the paper model's search sees it.
type flowShop struct {
	shop  *floor.Shop
	env   *search.Env
	space *sequence.Space
}

func newFlowShop(s *floor.Shop, env *search.Env) *flowShop {
	if !s.IsFlowShop() {
		return nil
	}
	plain := &shop.Instance{Model: shop.PaperModel}
	for step := range s.Parts[0].Last + 1 {
		plain.Machines = append(plain.Machines, shop.Machine{ID: strconv.Itoa(int(step))})
	}
	for i, part := range s.Parts {
		rate := s.Problem.RateUnit
		simple := shop.Part{
			ID: strconv.Itoa(i), Due: new(shop.Number(part.Due)), EarlinessCost: shop.Number(part.Earliness) * rate, TardinessCost: shop.Number(part.Tardiness) * rate,
		}
		for step, operation := range s.Operations[part.First : part.Last+1] {
			simple.Route = append(simple.Route, shop.Step{Machine: plain.Machines[step].ID, Time: shop.Number(operation.Options[0].Time)})
		}
		plain.Parts = append(plain.Parts, simple)
	}
	simplified, err := problem.New(plain)
	if err != nil { // it is past a limit of the paper model
		return nil
	}
	own := &search.Env{Rand: env.Rand}
	return &flowShop{s, own, sequence.New(simplified, own, kernel.Paths()[0])}
}

// sequence searches for a moment, charges that to the island's Env, and lists the operations part by part.
func (f *flowShop) sequence(island *search.Env, aim pareto.Weights) []int32 {
	const effort = 2 * search.Millisecond
	*f.env = island.Branch(pareto.NewArchive(100, nil))
	f.space.Improve(f.space.Construct(&aim), &aim, search.Cooling{Until: effort, End: effort})
	island.Spend(int(f.env.Work), int(f.env.Evaluations))
	var list []int32
	for _, i := range f.space.Order(f.env.Archive.Best(&aim).Solution)[1:] {
		for o := f.shop.Parts[i].First; o <= f.shop.Parts[i].Last; o++ {
			list = append(list, o)
		}
	}
	return list
}
