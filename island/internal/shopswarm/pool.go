package shopswarm

import (
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// leastDistance is that below which two plans count as one.
const leastDistance = 0.4

// pool is a particle's personal bests. It keeps them apart, so that the paths between them lead somewhere new.
type pool struct {
	shop     *floor.Shop
	members  *[]pareto.Solution
	placings [][]problem.Placing // of the members
	size     int
}

func newPool(shop *floor.Shop, members *[]pareto.Solution, size int) pool {
	p := pool{shop: shop, members: members, size: size}
	for _, member := range *members {
		p.placings = append(p.placings, shop.Placings(member.Genes))
	}
	return p
}

func (p *pool) isFull() bool { return len(*p.members) >= p.size }

func (p *pool) drawTwo(r *rand.Rand) (first, second pareto.Solution) {
	members := *p.members
	k := r.IntN(len(members))
	return members[k], members[(k+1+r.IntN(max(1, len(members)-1)))%len(members)]
}

// extreme returns the best member for a sign of 1, and the worst for -1. There must be one.
func (p *pool) extreme(aim *timetable.Aim, sign float64) (index int, cost float64) {
	for k, member := range *p.members {
		if own := aim.Weights.Cost(member.Point); k == 0 || sign*own < sign*cost {
			index, cost = k, own
		}
	}
	return index, cost
}

// mayAdmit is false for a plan that admit is sure to refuse.
func (p *pool) mayAdmit(plan pareto.Solution, aim *timetable.Aim) bool {
	if !p.isFull() {
		return true
	}
	_, worst := p.extreme(aim, -1)
	return aim.Weights.Cost(plan.Point) <= worst
}

// admit takes a plan in place of a member that is near it and no better or, if none is near, of the worst.
// Unless it is fresh from a descent, the plan must better all members.
func (p *pool) admit(plan pareto.Solution, aim *timetable.Aim, fresh bool) bool {
	members, cost := *p.members, aim.Weights.Cost(plan.Point)
	if _, least := p.extreme(aim, 1); len(members) > 0 && !fresh && cost >= least || !p.mayAdmit(plan, aim) {
		return false
	}
	placings := p.shop.Placings(plan.Genes)
	place, nearest := len(members), leastDistance
	for k := range members {
		distance := p.distance(placings, p.placings[k])
		if distance < leastDistance && aim.Weights.Cost(members[k].Point) < cost {
			return false
		}
		if distance < nearest {
			place, nearest = k, distance
		}
	}
	if place == len(members) && p.isFull() {
		place, _ = p.extreme(aim, -1)
	} else if place == len(members) {
		members, p.placings = append(members, plan), append(p.placings, nil)
	}
	members[place], p.placings[place], *p.members = plan, placings, members
	return true
}

// distance is how far an operation's starts lie apart on average, in mean operations. Another machine counts as two.
func (p *pool) distance(a, b []problem.Placing) float64 {
	var sum float64
	for o := range a {
		sum += float64(max(a[o].Start-b[o].Start, b[o].Start-a[o].Start))
		if a[o].Choice != b[o].Choice {
			sum += float64(2 * p.shop.MeanTime)
		}
	}
	return sum / float64(len(a)) / float64(p.shop.MeanTime)
}
