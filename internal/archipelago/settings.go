package archipelago

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/migration"
)

// The algorithms that an island can run.
const (
	GAPSO      = "gapso"
	GAPSOPaper = "gapso-paper"
	NSGA2      = "nsga2"
)

// Algorithms are the values of the setting algorithm.
var Algorithms = []string{GAPSO, GAPSOPaper, NSGA2}

const mostParticles = 5000

// Policies are the settings' names, resolved.
type Policies struct {
	Topology    migration.Topology
	Emigrants   migration.Emigrants
	Replacement migration.Replacement
	Without     Steps
}

// Check refuses settings that islands cannot follow, and warns of those under which nothing can migrate.
func Check(s config.Settings) (warnings []string, err error) {
	chosen, err := PoliciesOf(s)
	if err != nil {
		return nil, err
	}
	if reason := whyNothingMigrates(s, chosen); reason != "" {
		warnings = append(warnings, "nothing can migrate: "+reason)
	}
	if s.Islands > 0 && len(s.Mix) > s.Islands {
		warnings = append(warnings, fmt.Sprintf("mix has %d entries for %d islands, so the last are unused: raise --islands", len(s.Mix), s.Islands))
	}
	return warnings, nil
}

func whyNothingMigrates(s config.Settings, chosen Policies) string {
	linked := s.Islands == 0
	for from := 0; from < s.Islands && !linked; from++ {
		linked = len(Receivers(chosen.Topology, s, from, 1)) > 0
	}
	switch {
	case s.Islands == 1:
		return "there is one island; raise --islands"
	case !linked:
		return "no island has a neighbour; choose another --topology"
	case s.Migrants == 0:
		return "--migrants is 0"
	case s.Iterations > 0 && s.Iterations <= 2*s.MigrationInterval && s.MigrationMode != "async":
		return fmt.Sprintf("the first migrants would arrive after iteration %d, and the run ends at %d; lower --migration-interval",
			2*s.MigrationInterval, s.Iterations)
	default:
		return ""
	}
}

// PoliciesOf resolves the names in the settings.
func PoliciesOf(s config.Settings) (Policies, error) {
	var chosen Policies
	var errs [5]error
	chosen.Topology, errs[0] = topologyOf(s)
	chosen.Emigrants, errs[1] = migration.FindEmigrants(s.Emigrants)
	chosen.Replacement, errs[2] = migration.FindReplacement(s.Replacement)
	chosen.Without, errs[3] = stepsOf(s.Without)
	errs[4] = checkVariants(s)
	return chosen, errors.Join(errs[:]...)
}

func topologyOf(s config.Settings) (migration.Topology, error) {
	if len(s.Edges) == 0 {
		return migration.FindTopology(s.Topology)
	}
	links := map[int][]int{}
	for k, edge := range s.Edges {
		if slices.Min(edge[:]) < 1 || s.Islands > 0 && slices.Max(edge[:]) > s.Islands {
			return nil, fault.Input("edges: entry %d is %v, but the islands count from 1 to %d: correct it, or set --islands", k+1, edge, s.Islands)
		}
		links[edge[0]-1] = append(links[edge[0]-1], edge[1]-1)
	}
	return migration.TopologyFunc(func(from int, _ migration.Round) []int { return links[from] }), nil
}

func stepsOf(names []string) (Steps, error) {
	var steps Steps
	known := map[string]*bool{
		"crossover": &steps.Crossover, "mutation": &steps.Mutation, "exploration": &steps.Exploration,
		"cell-moves": &steps.CellMoves, "swaps": &steps.Swaps,
	}
	for _, name := range names {
		step, found := known[name]
		if !found {
			return steps, fault.Input("without: gapso has no step %q: %s", name, fault.Among(name, known))
		}
		*step = true
	}
	return steps, nil
}

func checkVariants(s config.Settings) error {
	var faults fault.List
	for k := range max(1, len(s.Mix)) {
		place := ""
		if len(s.Mix) > 0 {
			place = fmt.Sprintf("mix, entry %d: ", k+1)
		}
		own := VariantOf(s, k)
		if !slices.Contains(Algorithms, own.Algorithm) {
			faults.Add("%sunknown algorithm %q: %s", place, own.Algorithm, fault.Suggest(own.Algorithm, Algorithms))
		}
		if own.Population < 0 || own.Population > mostParticles {
			faults.Add("%spopulation is %d: give 1 to %d, or 0 to let the algorithm choose", place, own.Population, mostParticles)
		}
		if slices.ContainsFunc(own.Weights[:], func(w float64) bool { return !(w >= 0 && w <= math.MaxFloat32) }) {
			faults.Add("%sweights are %v: give three numbers of 0 or more", place, own.Weights)
		} else if own.Algorithm == NSGA2 && own.Weights != [3]float64{} {
			faults.Add("%sNSGA2 uses no weights: remove them, or choose another algorithm", place)
		}
	}
	return faults.Err()
}

// VariantOf returns an island's own settings.
func VariantOf(s config.Settings, index int) config.Island {
	var own config.Island
	if len(s.Mix) > 0 {
		own = s.Mix[index%len(s.Mix)]
	}
	own.Algorithm, own.Population = cmp.Or(own.Algorithm, s.Algorithm), cmp.Or(own.Population, s.Population)
	return own
}

// Steps are the parts of gapso that can be left out, in order to measure what they add.
type Steps struct{ Crossover, Mutation, Exploration, CellMoves, Swaps bool }
