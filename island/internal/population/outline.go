package population

import (
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/sequence"
	"github.com/cellswarm/cellswarm/island/internal/shopswarm"
	"github.com/cellswarm/cellswarm/migration"
)

// sampledEpochs is the number of epochs by which a topology is judged, since its links may change.
const sampledEpochs = 32

// nature is what an instance decides about its search.
type nature struct {
	paper, enumerated, inPieces, swaps, alwaysRelinks bool
	objectives, cells                                 int
}

func natureOf(p *problem.Problem) nature {
	n := nature{paper: p.IsPaper(), swaps: true, cells: len(p.Cells)}
	env := &search.Env{Rand: rand.New(rand.NewPCG(0, 0)), Archive: pareto.NewArchive(1, nil)}
	if n.paper {
		space := sequence.New(p, env, kernel.Paths()[0])
		n.objectives, n.enumerated, n.swaps = space.Traits().Objectives(), space.Enumerate(), space.Swaps()
		return n
	}
	layout := layoutOf(p)
	space := shopswarm.NewSpace(layout, env)
	n.objectives, n.inPieces = space.Traits().Objectives(), shopswarm.InPieces(layout)
	n.alwaysRelinks = !n.inPieces && n.objectives <= 1 && space.AlwaysRelinks()
	n.enumerated = len(layout.Parts) <= 1 && space.Enumerate()
	return n
}

// outline is how a run would go, as far as that is known before it starts.
type outline struct {
	nature
	config.Settings
	topology migration.Topology
	// These are by island: the first member of its team, and those of its own settings that it uses.
	teams    []int
	variants []config.Island
}

func outlineOf(n nature, s config.Settings) *outline {
	chosen, _ := archipelago.PoliciesOf(s) // a default in place of a checked setting leaves a topology
	o := &outline{nature: n, Settings: s, topology: chosen.Topology, teams: archipelago.Teams(chosen.Topology, s)}
	for index := range s.Islands {
		own := archipelago.VariantOf(s, index)
		if own.Algorithm == archipelago.GAPSO && n.inPieces {
			own.Population = 0
		}
		if own.Algorithm == archipelago.GAPSO && !n.paper && n.objectives == 1 {
			own.Weights = [3]float64{}
		}
		o.variants = append(o.variants, own)
	}
	return o
}

func (o *outline) gapsoIslands() (count int) {
	for _, own := range o.variants {
		if own.Algorithm == archipelago.GAPSO {
			count++
		}
	}
	return count
}

func (o *outline) hasTeam() bool {
	for index, first := range o.teams {
		if first != index {
			return true
		}
	}
	return false
}

func (o *outline) receivers(from, epoch int) []int {
	return archipelago.Receivers(o.topology, o.Settings, from, epoch)
}

// anySender reports whether a test holds for some island in some epoch.
func (o *outline) anySender(holds func(from, epoch int) bool) bool {
	for epoch := 1; epoch <= sampledEpochs; epoch++ {
		for from := range o.Islands {
			if holds(from, epoch) {
				return true
			}
		}
	}
	return false
}

func (o *outline) anyLink(holds func(from, to int) bool) bool {
	return o.anySender(func(from, epoch int) bool {
		return slices.ContainsFunc(o.receivers(from, epoch), func(to int) bool { return holds(from, to) })
	})
}

func (o *outline) hasLinksOf(other *outline) bool {
	return !o.anySender(func(from, epoch int) bool {
		return !slices.Equal(o.receivers(from, epoch), other.receivers(from, epoch))
	})
}
