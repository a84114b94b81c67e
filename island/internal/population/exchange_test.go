package population

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/migration"
	"github.com/cellswarm/cellswarm/result"
)

// neighbours lists, for 1, 2, 3 and 7 islands, the receivers of each island. Those of "random" depend on the seed.
var neighbours = map[string][4]string{
	"none":               {"", "|", "||", "||||||"},
	"ring":               {"", "1|0", "1|2|0", "1|2|3|4|5|6|0"},
	"bidirectional-ring": {"", "1|0", "12|02|01", "16|02|13|24|35|46|05"},
	"star":               {"", "1|0", "12|0|0", "123456|0|0|0|0|0|0"},
	"torus":              {"", "1|0", "12|0|0", "1236|024|015|0456|135|234|03"},
	"hypercube":          {"", "1|0", "12|0|0", "124|035|036|12|056|14|24"},
	"complete":           {"", "1|0", "12|02|01", "123456|023456|013456|012456|012356|012346|012345"},
}

func immigrate(t *testing.T, is *Island, batch archipelago.Batch) {
	t.Helper()
	if err := is.Immigrate(batch); err != nil {
		t.Fatal(err)
	}
}

// spreadMark gives one island a plan that betters all others, migrates once, and returns who holds that plan then.
func spreadMark(t *testing.T, p *problem.Problem, s config.Settings, from int) (holders string) {
	t.Helper()
	islands, stats := make([]*Island, s.Islands), make([]archipelago.Stats, s.Islands)
	for i := range islands {
		islands[i] = must(New(place(p, s, i)))
		islands[i].trusted = true
		islands[i].memory.Stats.Iterations = s.MigrationInterval
	}
	mark := pareto.Solution{Point: pareto.Point{1}, Genes: []byte("marked")}
	islands[from].Seed([]pareto.Solution{mark})
	for _, batch := range must(islands[from].Emigrate()) {
		immigrate(t, islands[batch.To], batch)
	}
	var front []pareto.Solution
	var want []result.Link
	for i, is := range islands {
		holds := i != from && string(is.Front()[0].Genes) == "marked"
		if holds {
			traffic := result.Traffic{Sent: 1, Accepted: 1, Fruitful: 1}
			holders, front = holders+fmt.Sprint(i), append(front, is.Front()...)
			want = append(want, result.Link{From: from + 1, To: i + 1, Traffic: traffic, Periods: []result.Period{{Until: s.MigrationInterval, Traffic: traffic}}})
		}
		if stats[i] = is.Stats(); holds != slices.Contains(is.Senders(1), from) {
			t.Errorf("%s: island %d expects %v, and has the plan of %d: %t", s.Topology, i, is.Senders(1), from, holds)
		}
	}
	if summary, links := archipelago.Summarize(s, stats, front); fmt.Sprint(links) != fmt.Sprint(want) || summary[from].MigrantsSent != len(want) {
		t.Errorf("%s: links %v and sender %+v, want %v", s.Topology, links, summary[from], want)
	}
	return holders
}

func TestAMarkedPlanReachesExactlyTheNeighbours(t *testing.T) {
	p := must(problem.New(generate.Paper(12, 3, 2, 1)))
	for _, topology := range migration.Topologies() {
		for k, count := range []int{1, 2, 3, 7} {
			s := settings(archipelago.GAPSO, count)
			s.Topology = topology
			var reached []string
			for from := range count {
				reached = append(reached, spreadMark(t, p, s, from))
			}
			want := neighbours[topology][k]
			if topology == "random" { // each island sends once and receives once
				slices.Sort(reached)
				want = [...]string{"", "0|1", "0|1|2", "0|1|2|3|4|5|6"}[k]
			}
			if got := strings.Join(reached, "|"); got != want {
				t.Errorf("%s of %d: got %s, want %s", topology, count, got, want)
			}
		}
	}
	s := settings(archipelago.GAPSO, 3)
	s.Edges = [][2]int{{1, 3}, {1, 3}, {1, 1}, {2, 1}}
	if got := spreadMark(t, p, s, 0); got != "2" {
		t.Errorf("the edges lead from 0 to %s, want 2", got)
	}
}

func TestEveryPairOfRulesMigratesUnderEveryAlgorithm(t *testing.T) {
	p := must(problem.New(generate.Paper(12, 3, 2, 1)))
	for _, algorithm := range archipelago.Algorithms {
		s := settings(algorithm, 2)
		s.MigrationInterval, s.Migrants = 2, 3
		sender, receiver := iterate(t, must(New(place(p, s, 0))), 2).State(), iterate(t, must(New(place(p, s, 1))), 1).State()
		for _, s.Emigrants = range migration.EmigrantRules() {
			batch := must(must(fromState(place(p, s, 0), sender)).Emigrate())[0]
			if sent := len(must(wire.Decode[cargo](batch.Data)).Migrants); sent != 3 {
				t.Errorf("%s, %s: %d migrants, want 3", algorithm, s.Emigrants, sent)
			}
			for _, s.Replacement = range migration.ReplacementRules() {
				is := must(fromState(place(p, s, 1), receiver))
				immigrate(t, is, batch)
				if s.Replacement != "only-if-better" && is.Stats().Links[0].Accepted != 3 {
					t.Errorf("%s, %s, %s: the counts are %+v", algorithm, s.Emigrants, s.Replacement, is.Stats().Links)
				}
				must(fromState(place(p, s, 1), iterate(t, is, 1).State()))
			}
		}
	}
}

func TestFalseMigrantsAreDropped(t *testing.T) {
	p, s := must(problem.New(generate.Paper(20, 5, 2, 1))), settings(archipelago.GAPSO, 2)
	s.Replacement = "worst"
	home, sound := iterate(t, must(New(place(p, s, 0))), 1), iterate(t, must(New(place(p, s, 1))), 1).Front()[0]
	send := func(migrants ...pareto.Solution) {
		immigrate(t, home, archipelago.Batch{From: 1, Epoch: 1, Data: must(wire.Encode(cargo{Migrants: migrants}))})
	}
	before := home.State()
	send(pareto.Solution{Genes: sound.Genes}, pareto.Solution{Point: sound.Point, Genes: sound.Genes[2:]},
		pareto.Solution{Point: pareto.Point{math.MinInt64, -1, 0}, Genes: sound.Genes},
		pareto.Solution{Point: pareto.Point{math.MaxInt64, math.MaxInt64, 0}, Genes: sound.Genes})
	if !reflect.DeepEqual(home.State(), before) {
		t.Error("false migrants have changed the island")
	}
	send(sound)
	if links := home.Stats().Links; len(links) != 1 || links[0].Accepted != 1 {
		t.Errorf("a sound migrant left the counts %+v", links)
	}
}

func TestAnAdaptiveIntervalDoublesUntilTheFrontImproves(t *testing.T) {
	var pace Pace
	var epochs []int
	for epoch := 1; epoch <= 34; epoch++ {
		front := []pareto.Point{{10, 20, 0}, {20, 10, 0}}
		if epoch >= 20 {
			front = append(front, pareto.Point{12, 12, 0})
		}
		if pace.due(epoch, front) {
			epochs = append(epochs, epoch)
		}
	}
	if want := []int{1, 2, 4, 8, 16, 32, 33}; !slices.Equal(epochs, want) {
		t.Errorf("migrants leave in epochs %v, want %v", epochs, want)
	}
}

func TestCheckWarnsAndRefuses(t *testing.T) {
	for want, change := range map[string]func(*config.Settings){
		"[] <nil>": func(*config.Settings) {},
		"nothing can migrate: there is one island":            func(s *config.Settings) { s.Islands = 1 },
		"nothing can migrate: no island has a neighbour":      func(s *config.Settings) { s.Topology = "none" },
		"nothing can migrate: --migrants is 0":                func(s *config.Settings) { s.Migrants = 0 },
		"nothing can migrate: the first migrants would":       func(s *config.Settings) { s.Iterations = s.MigrationInterval },
		`unknown topology "rign": did you mean "ring"?`:       func(s *config.Settings) { s.Topology = "rign" },
		"entry 1 is [1 5], but the islands count from 1 to 4": func(s *config.Settings) { s.Edges = [][2]int{{1, 5}} },
		`mix, entry 2: unknown algorithm "nsga"`:              func(s *config.Settings) { s.Mix = []config.Island{{}, {Algorithm: "nsga"}} },
		`gapso has no step "swap": did you mean "swaps"?`:     func(s *config.Settings) { s.Without = []string{"swap"} },
	} {
		s := settings(archipelago.GAPSO, 4)
		change(&s)
		if got := fmt.Sprintln(archipelago.Check(s)); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
