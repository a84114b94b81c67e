// Package searchtest serves the tests of the spaces.
package searchtest

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// Exercise calls every move of a space, and returns all the plans that they returned or put in the archive.
func Exercise(space search.Space, env *search.Env) []pareto.Solution {
	space.Enumerate()
	items, groups := space.Tokens()
	made := []pareto.Solution{space.Build(search.RandomOrder(env.Rand, items, groups))}
	for _, aim := range []*pareto.Weights{{1, 0, 0}, {1, 1, 1}, {0, 1, 0}} {
		start, end := space.Construct(aim), env.Work+100*search.Microsecond
		improved := space.Improve(start, aim, search.Cooling{Start: env.Work, Until: end, End: end})
		space.Explore(improved, env.Rand.IntN(2))
		made = append(made, start, improved, space.Mutate(improved, aim), space.Cross(improved, made[0], aim), space.Build(space.Order(improved)))
	}
	return append(made, env.Archive.Front()...)
}
