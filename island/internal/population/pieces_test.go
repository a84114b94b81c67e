package population

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

// cells is a factory without nights or releases, too little time for its parts, and few routes that leave their cells.
func cells(count int) *shop.Instance {
	in := generate.Factory(40*count, 4*count, count, 1)
	in.Downtime = nil
	for i := range in.Parts {
		part := &in.Parts[i]
		part.Release, *part.Due = 0, (*part.Due-part.Release)/shop.Unit/2*shop.Unit
		for s := range part.Route[min(len(part.Route), i%10/9):] {
			part.Route[s].Machine = in.Machines[i%count*4+(i/count+s*(1+i/count%3))%4].ID
		}
		part.Family = fmt.Sprint("F", 1+i/count%5)
	}
	return in
}

// staffed gives a plant endless shifts, four setters in each cell, an outside process, cooling and steps that cannot pause.
func staffed(in *shop.Instance) *shop.Instance {
	r, cellOf := rand.New(rand.NewPCG(2, 2)), map[string]string{}
	setters := func(cell string) []string { return []string{cell + "a", cell + "b", cell + "c", cell + "d"} }
	for _, machine := range in.Machines {
		cellOf[machine.ID] = machine.Cell
	}
	for _, cell := range in.Cells() {
		for _, id := range setters(cell) {
			in.Resources = append(in.Resources, shop.Resource{ID: id})
		}
	}
	in.Machines[0].Unlimited = true
	in.Downtime = []shop.Downtime{{Start: 960 * shop.Unit, End: 1440 * shop.Unit, Every: 1440 * shop.Unit}}
	for i := range in.Parts {
		for s, step := range in.Parts[i].Route {
			detail := shop.Detail{Attended: 20 * shop.Unit, Wait: shop.Number(r.IntN(8)/7*60) * shop.Unit, Unbroken: r.IntN(8) == 0}
			if r.IntN(2) == 0 {
				detail.With = setters(cellOf[step.Machine])
			}
			in.Parts[i].SetDetail(s, detail)
		}
	}
	return in
}

func largeShops() []*shop.Instance {
	return []*shop.Instance{generate.Plant(200, 24, 4, 1, 50, 20), generate.Factory(200, 24, 4, 1), staffed(generate.Plant(200, 24, 4, 1, 20, 10)), jobShop(70, 16), cells(5)}
}

func TestMoreIslandsFindWhatOneFindsInSeveralTimesAsLong(t *testing.T) {
	in := cells(8)
	for seed := range uint64(5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			seeded := func(s *config.Settings) { s.Seed = seed }
			uncrossed := func(s *config.Settings) { s.Seed, s.Without = seed, []string{"crossover"} }
			team := newFleet(in, 8, seeded).run(t, 100).least(t, pareto.Point.TotalCost)
			alone := newFleet(in, 1, seeded).run(t, 300).least(t, pareto.Point.TotalCost)
			oneShare := newFleet(in, 8, uncrossed).run(t, 100).least(t, pareto.Point.TotalCost)
			t.Log(team, alone, oneShare)
			if team > alone || team > oneShare*9/10 {
				t.Errorf("eight islands reach %d, one %d in three times as long, and eight without the crossover %d", team, alone, oneShare)
			}
		})
	}
}

func TestTheFrontOfALargeShopSoonHasPlansBetweenItsEnds(t *testing.T) {
	in := cells(8)
	for seed := range uint64(5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			keeper := newFleet(in, 4, func(s *config.Settings) { s.Seed = seed }).run(t, 100).islands[0]
			front := keeper.env.Archive.Points()
			shortest, cheapest := front[0], keeper.env.Archive.Best(&pareto.Weights{0, 1, 1}).Point
			isBetween := func(p pareto.Point) bool {
				return 3*p[pareto.Makespan] <= shortest[pareto.Makespan]+2*cheapest[pareto.Makespan] && p[pareto.Tardiness] <= shortest[pareto.Tardiness]*4/5
			}
			if !slices.ContainsFunc(front, isBetween) {
				t.Errorf("nothing lies between %v and %v: %v", shortest, cheapest, front)
			}
		})
	}
}

func TestALargeFactoryGoesOnImproving(t *testing.T) {
	f := newFleet(generate.Factory(5000, 250, 50, 1), 1, asItIs)
	first := f.run(t, 20).least(t, pareto.Point.TotalCost)
	second := f.run(t, 40).least(t, pareto.Point.TotalCost)
	if third := f.run(t, 200).least(t, pareto.Point.TotalCost); second > first*9/10 || third > second*9/10 {
		t.Errorf("the least total cost goes from %d to %d and %d", first, second, third)
	}
}

func TestATeamOnALargeShopSurvivesRestoresAndDamagedLetters(t *testing.T) {
	for _, in := range largeShops() {
		t.Run(in.Name, func(t *testing.T) {
			t.Parallel()
			checkRestores(t, in, 3, 60)
			checkDamage(t, in, 3, 16)
		})
	}
}

func TestAMemberHoldsLittleMoreThanItsShare(t *testing.T) {
	f := newFleet(cells(8), 8, asItIs).run(t, 32)
	plan := len(f.islands[0].Front()[0].Genes)
	for range 6 {
		for _, batch := range f.run(t, 4).mail {
			if batch.From != 0 && batch.To != 0 || len(batch.Data) > plan/2 {
				t.Errorf("island %d sends island %d %d bytes, where a plan has %d", batch.From+1, batch.To+1, len(batch.Data), plan)
			}
		}
	}
	if saved := len(must(f.islands[3].Save())); saved > 4*plan {
		t.Errorf("a member's state has %d bytes, where a plan has %d", saved, plan)
	}
}

func TestATeamGoesOnWithoutAMemberAndTakesInNewOnes(t *testing.T) {
	in := cells(6)
	f := newFleet(in, 4, asItIs).run(t, 40)
	before := f.least(t, pareto.Point.TotalCost)
	for range 25 {
		f.mail = slices.DeleteFunc(f.run(t, 4).mail, func(b archipelago.Batch) bool { return b.From == 2 || b.To == 2 })
	}
	open := f.islands[0].State().Shop.Books.Open
	if after := f.least(t, pareto.Point.TotalCost); after > before*9/10 || !slices.Equal(open[0].Ranks, []int{0, 1, 3}) {
		t.Errorf("the cost goes from %d to %d, with members %v", before, after, open[0].Ranks)
	}
	grown := newFleet(in, 6, asItIs)
	for index, is := range f.islands {
		grown.islands[index] = must(Restore(grown.places[index], must(is.Save())))
	}
	if open = grown.run(t, 48).islands[0].State().Shop.Books.Open; len(open[0].Ranks) != 6 {
		t.Errorf("the members are %v", open[0].Ranks)
	}
}

func TestTeamsOnALargeShopMigrateThroughTheirKeepers(t *testing.T) {
	f := newFleet(generate.Factory(200, 24, 4, 1), 4, func(s *config.Settings) { s.TeamSize = 2 }).run(t, 40)
	for index, want := range []string{"[1 2]", "[0]", "[0 3]", "[2]"} {
		if got := fmt.Sprint(f.islands[index].Senders(1)); got != want {
			t.Errorf("island %d hears from %s, want %s", index+1, got, want)
		}
	}
	if links := f.islands[2].Stats().Links; !slices.ContainsFunc(links, func(l archipelago.LinkCount) bool { return l.From == 0 && l.Accepted > 0 }) {
		t.Errorf("the second keeper has accepted nothing from the first: %v", links)
	}
}
