package population

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// A rule says why a run goes as it would with one setting at its default, or returns "" if the setting acts.
type rule struct {
	key, step string
	why       func(run, reset *outline) string
}

// rules has an entry for every search setting. Where either of two would do the same, as a topology without links and
// no migrants, the earlier one is called idle.
var rules = []rule{
	{"emigrants", "", func(run, _ *outline) string { return run.whyNoChoice() }},
	{"replacement", "", whyNoReplacement},
	{"adaptive-interval", "", func(run, _ *outline) string { return run.whyNoMigrants() }},
	{"migration-interval", "", func(run, _ *outline) string { return run.whyAlone() }},
	{"team-size", "", whySameTeams},
	{"migrants", "", whySameMigrants},
	{"topology", "", whySameTopology},
	{"edges", "", whySameLinks},
	{"without", "crossover", step(whyNoCrossover)},
	{"without", "mutation", step(whyNoMutation)},
	{"without", "exploration", step(whyNoExploration)},
	{"without", "cell-moves", step(whyNoCellMoves)},
	{"without", "swaps", step(whyNoSwaps)},
	{"population", "", whySamePopulation},
	{"algorithm", "", sameIslands("--mix names the algorithm of every island")},
	{"mix", "", sameIslands("its entries change nothing that the islands use on this instance")},
	{"islands", "", nil},
	{"seed", "", nil},
}

// InEffect implements archipelago.InEffect. It judges one setting after another, each with the earlier ones put back.
func InEffect(p *problem.Problem, s config.Settings) (config.Settings, []archipelago.Idle) {
	var found []archipelago.Idle
	var run *outline // nil until it is needed
	for _, r := range rules {
		idle := archipelago.Idle{Key: r.key, Step: r.step}
		reset, changed := idle.Reset(s)
		if !changed {
			continue
		}
		if run == nil {
			run = outlineOf(natureOf(p), s)
		}
		if run.enumerated {
			idle.Reason = "the instance is so small that every plan is tried, without a search"
		} else if r.why != nil {
			next := outlineOf(run.nature, reset)
			if idle.Reason = r.why(run, next); idle.Reason != "" {
				run = next
			}
		}
		if idle.Reason != "" {
			s, found = reset, append(found, idle)
		}
	}
	return s, found
}

const (
	solvedInPieces = "a shop of this size is solved in pieces"
	oneObjective   = "only one objective varies, so the front is a single plan"
)

// whyAlone says why no island hears from another.
func (o *outline) whyAlone() string {
	switch {
	case o.Islands == 1:
		return "there is one island; raise --islands"
	case !o.anyLink(func(int, int) bool { return true }):
		return "no island has a neighbour; choose another --topology"
	case o.Migrants == 0:
		return "--migrants is 0, so each island searches alone"
	}
	return ""
}

// whyNoMigrants says why no whole plan goes from one island to another.
func (o *outline) whyNoMigrants() string {
	if why := o.whyAlone(); why != "" {
		return why
	}
	if o.Iterations > 0 && o.Iterations < o.MigrationInterval { // later, choosing emigrants draws numbers even if none arrives
		return "the run ends before the first migration; raise --iterations, or lower --migration-interval"
	}
	if o.inPieces && !o.anyLink(func(from, to int) bool { return o.teams[from] != o.teams[to] }) {
		return solvedInPieces + ", and whole plans migrate only between teams; a --team-size below the number of islands makes several"
	}
	return ""
}

// whyNoChoice says why it does not matter which plans leave, and how many.
func (o *outline) whyNoChoice() string {
	why := o.whyNoMigrants()
	if why == "" && o.objectives == 1 {
		return oneObjective
	}
	return why
}

func whyNoReplacement(run, _ *outline) string {
	why := run.whyNoMigrants()
	if why == "" && run.inPieces && run.gapsoIslands() == run.Islands {
		return solvedInPieces + ", where a migrant joins the front and displaces no particle"
	}
	return why
}

func whySameMigrants(run, reset *outline) string {
	if run.Migrants == 0 { // which dissolves the teams too
		return reset.whyAlone()
	}
	return run.whyNoChoice()
}

func whySameTeams(run, reset *outline) string {
	switch {
	case !slices.Equal(run.teams, reset.teams):
		return ""
	case run.whyAlone() != "":
		return run.whyAlone()
	case run.gapsoIslands() == 0:
		return "only islands of gapso form teams"
	}
	return fmt.Sprintf("the %d islands form the same teams as by default; a team has at most those that are set alike and linked", run.Islands)
}

func whySameTopology(run, reset *outline) string {
	if len(run.Edges) > 0 {
		return "--edges takes its place"
	}
	return whySameLinks(run, reset)
}

func whySameLinks(run, reset *outline) string {
	switch {
	case !slices.Equal(run.teams, reset.teams):
		return ""
	case run.whyNoMigrants() != "" && reset.whyNoMigrants() != "":
		return run.whyNoMigrants()
	case run.hasLinksOf(reset):
		return fmt.Sprintf("the topology %s links the %d islands in the same way", reset.Topology, run.Islands)
	}
	return ""
}

// step makes the rule for a step of gapso.
func step(why func(*outline) string) func(run, reset *outline) string {
	return func(run, _ *outline) string {
		if run.gapsoIslands() == 0 {
			return "no island runs gapso, whose steps --without leaves out"
		}
		return why(run)
	}
}

func whyNoCrossover(o *outline) string {
	if o.inPieces && !o.hasTeam() {
		return solvedInPieces + ", where the crossover joins the work of teammates, and no island has any"
	}
	return ""
}

const piecesOnlyAnneal = solvedInPieces + ", with no population, mutation or exploration"

func whyNoMutation(o *outline) string {
	hasOneBest := func(own config.Island) bool { return own.Population == 1 }
	switch {
	case o.inPieces:
		return piecesOnlyAnneal
	case o.alwaysRelinks && !slices.Contains(o.Without, "crossover") && !slices.ContainsFunc(o.variants, hasOneBest):
		return "where only the makespan counts, a particle mutates only if it cannot cross two plans"
	}
	return ""
}

func whyNoExploration(o *outline) string {
	switch {
	case o.inPieces:
		return piecesOnlyAnneal
	case o.objectives == 1:
		return oneObjective
	}
	return ""
}

func whyNoCellMoves(o *outline) string {
	switch {
	case !o.paper:
		return "only the paper model has an order of cells"
	case o.cells == 1:
		return "there is one cell"
	}
	return ""
}

func whyNoSwaps(o *outline) string {
	if !o.swaps {
		return "where only the makespan of one cell counts, the search makes no swaps"
	}
	return ""
}

func whySamePopulation(run, reset *outline) string {
	if run.inPieces && run.gapsoIslands() > 0 {
		return sameIslands(piecesOnlyAnneal)(run, reset)
	}
	return sameIslands("--mix gives every island its own")(run, reset)
}

// sameIslands makes the rule for a setting that acts only through what each island runs.
func sameIslands(reason string) func(run, reset *outline) string {
	return func(run, reset *outline) string {
		if slices.Equal(run.variants, reset.variants) && slices.Equal(run.teams, reset.teams) {
			return reason
		}
		return ""
	}
}
