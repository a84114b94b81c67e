package replan

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// eachPlant tries random shops, each with a plan and a moment from before its first work until after its last.
func eachPlant(t *testing.T, trials int, test func(random *rand.Rand, r Request) error) {
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 16))
		in := []func(*rand.Rand) *shop.Instance{shoptest.Plant, shoptest.Workshop}[seed%2](random)
		plan := shoptest.Dispatch(random, in)
		r := Request{Earlier: in, Today: in, Plan: plan, Now: in.Now + upTo(random, max(0, plan.Makespan-in.Now)+shop.Unit)}
		if random.IntN(3) == 0 {
			r.Freeze = upTo(random, 8*shop.Unit)
		}
		if err := test(random, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func upTo(random *rand.Rand, most shop.Number) shop.Number {
	return shop.Number(random.Int64N(int64(most/shoptest.Step)+1)) * shoptest.Step
}

// disturbed returns the instance with a rush order, a breakdown, a longer step, and perhaps a part less.
func disturbed(random *rand.Rand, in *shop.Instance, now shop.Number) *shop.Instance {
	today := *in
	machine := func() string { return in.Machines[random.IntN(len(in.Machines))].ID }
	broke := max(0, now-upTo(random, 3*shop.Unit))
	today.Downtime = append(slices.Clip(in.Downtime), shop.Downtime{Machine: machine(), Start: broke, End: broke + upTo(random, 10*shop.Unit)})
	today.Parts = append(slices.Clone(in.Parts), shop.Part{
		ID: fmt.Sprint("rush", random.Uint32()), Family: "F1", Due: new(now + 8*shop.Unit), EarlinessCost: shop.Unit, TardinessCost: 9 * shop.Unit,
		Route: []shop.Step{{Machine: machine(), Time: 2 * shop.Unit}, {Machine: machine(), Time: shop.Unit}},
	})
	longer := &today.Parts[random.IntN(len(in.Parts))]
	longer.Route = slices.Clone(longer.Route)
	longer.Route[random.IntN(len(longer.Route))].Time += upTo(random, 4*shop.Unit)
	if gone := in.Parts[0].ID; !slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return slices.Contains(part.After, gone) }) {
		today.Parts = today.Parts[random.IntN(2):]
	}
	return shoptest.MakeRoom(&today)
}

// onGrid reports whether the naive checker can walk an instance: the rest of a stranded step may take any time.
func onGrid(in *shop.Instance) bool { return must(problem.New(in)).Tick%shoptest.Step == 0 }

// keptItsRoom reports whether every open operation can run on its earlier option, however late it comes.
func keptItsRoom(job *Job) bool {
	b := job.baseline
	for o, earlier := range b.Earlier {
		option, found := b.earlierOption(o, none)
		if b.isOpen(o) && !earlier.IsNew() && (!found || option.Resource != earlier.Resource || b.Soonest(o, option, b.Horizon/2).End > b.Horizon) {
			return false
		}
	}
	return true
}

func TestAnUnchangedShopKeepsItsPlanAtAnyMoment(t *testing.T) {
	eachPlant(t, 600, func(random *rand.Rand, r Request) error {
		old := r.Plan
		for range 3 { // each replan goes on from the one before
			job, err := Prepare(r)
			if err != nil {
				return err
			}
			kept := job.WarmStart[0]
			if !reflect.DeepEqual(kept.Operations, old.Operations) || shortlist.Compare(kept, old) != 0 {
				return fmt.Errorf("at %s the plan %v has become %v", r.Now, old, kept)
			}
			job.effort = 2000
			found := &result.Result{Instance: job.Instance, Front: append(slices.Clone(job.WarmStart[1:]), shoptest.Dispatch(random, job.Instance))}
			if err := job.Finish(found); err != nil {
				return err
			}
			if advised := shortlist.Plans(found)[shortlist.Recommended(found)]; shortlist.TotalCost(advised).Compare(shortlist.TotalCost(old)) > 0 {
				return fmt.Errorf("at %s the recommended plan costs %s, the old one %s", r.Now, shortlist.TotalCost(advised), shortlist.TotalCost(old))
			}
			if k := shortlist.LeastChanged(found); !reflect.DeepEqual(shortlist.Plans(found)[k].Operations, old.Operations) {
				return fmt.Errorf("plan %d has won a tie with the old plan", k+1)
			}
			r.Earlier, r.Today, r.Plan, r.Now = job.Instance, job.Instance, kept, r.Now+upTo(random, 5*shop.Unit)
		}
		return nil
	})
}

func TestAllThatHasBegunIsFixed(t *testing.T) {
	eachPlant(t, 600, func(_ *rand.Rand, r Request) error {
		job := must(Prepare(r))
		for i, part := range must(must(problem.New(r.Earlier)).Timetable(r.Plan)).Parts {
			for s, step := range part.Steps {
				isFixed, isDue := s < len(job.Instance.Parts[i].Fixed), step.SetupStart < r.Now+r.Freeze || s < len(r.Earlier.Parts[i].Fixed)
				if isDue && !isFixed || isFixed && !isDue && len(r.Earlier.Setups) == 0 {
					return fmt.Errorf("at %s and %s more, part %d, step %d is %v and fixed: %t", r.Now, r.Freeze, i, s, step, isFixed)
				}
			}
		}
		return nil
	})
}

func TestADisturbedShopGetsFeasiblePlansAndOneWithNoChanges(t *testing.T) {
	eachPlant(t, 600, func(random *rand.Rand, r Request) error {
		for range 2 {
			r.Today = disturbed(random, r.Earlier, r.Now)
			job, err := Prepare(r)
			if err != nil {
				return err
			}
			for _, plan := range job.WarmStart {
				if err := shoptest.CheckTimetable(job.Instance, plan); err != nil && onGrid(job.Instance) {
					return err
				}
			}
			if _, changes := job.baseline.Compare(job.WarmStart[0]); changes.Total() > 0 && keptItsRoom(job) {
				return fmt.Errorf("the least changed plan has %+v", changes)
			}
			if !onGrid(job.Instance) {
				break
			}
			r.Earlier, r.Plan, r.Now = job.Instance, job.WarmStart[random.IntN(len(job.WarmStart))], r.Now+upTo(random, 5*shop.Unit)
		}
		return nil
	})
}

func TestUndoingWorsensNothingAndAddsNoChange(t *testing.T) {
	var before, after int
	eachPlant(t, 600, func(random *rand.Rand, r Request) error {
		r.Now = r.Earlier.Now
		r.Today = disturbed(random, r.Earlier, r.Now)
		job := must(Prepare(r))
		if !onGrid(job.Instance) {
			return nil
		}
		plan := shoptest.Dispatch(random, job.Instance)
		tidied, _, err := job.baseline.undo(plan, undoEffort)
		if err != nil {
			return err
		}
		_, was := job.baseline.Compare(plan)
		_, is := job.baseline.Compare(tidied)
		if !shortlist.Covers(tidied, plan) || is.Total() > was.Total() {
			return fmt.Errorf("%v with %+v has become %v with %+v", plan, was, tidied, is)
		}
		before, after = before+was.Total(), after+is.Total()
		return shoptest.CheckTimetable(job.Instance, tidied)
	})
	if 3*after > 2*before {
		t.Errorf("%d of %d random changes are left", after, before)
	}
}

func TestTheRecommendedPlanIsCheapAndHasNoMoreChangesThanAnyOtherThatIs(t *testing.T) {
	var ofTheFront, recommended int
	eachPlant(t, 300, func(random *rand.Rand, r Request) error {
		r.Now = r.Earlier.Now
		r.Today = disturbed(random, r.Earlier, r.Now)
		job := must(Prepare(r))
		if job.effort = 10_000; !onGrid(job.Instance) {
			return nil
		}
		found := &result.Result{Instance: job.Instance}
		for range 4 {
			found.Front = append(found.Front, shoptest.Dispatch(random, job.Instance))
		}
		if err := job.Finish(found); err != nil {
			return err
		}
		plan, rival := shortlist.Plans(found)[shortlist.Recommended(found)], found.Front[shortlist.ShortestCheap(found)]
		cost, least := shortlist.TotalCost(plan), shortlist.TotalCost(found.Front[shortlist.Cheapest(found.Front)])
		if !shortlist.CostsAbout(cost, least) || job.changes(plan) > job.changes(rival) {
			return fmt.Errorf("it costs %s with %d changes, where %s is the least and a cheap plan has %d", cost, job.changes(plan), least, job.changes(rival))
		}
		ofTheFront, recommended = ofTheFront+job.changes(rival), recommended+job.changes(plan)
		return shoptest.CheckTimetable(job.Instance, plan)
	})
	if recommended >= ofTheFront {
		t.Errorf("the recommended plans have %d changes, and those of the fronts %d", recommended, ofTheFront)
	}
}

func TestChangesAmongLikePartsAreAllUndone(t *testing.T) {
	in := &shop.Instance{Machines: []shop.Machine{{ID: "A"}, {ID: "B"}}}
	inOrder := func(order []int) shop.Plan {
		plan := shop.Plan{Operations: map[string][]shop.Span{}}
		for k, i := range order {
			at := shop.Number(k) * shop.Unit
			plan.Operations[fmt.Sprint(i)] = []shop.Span{{Start: at, End: at + shop.Unit}, {Start: at + shop.Unit, End: at + 2*shop.Unit}}
		}
		return shoptest.Scored(in, plan)
	}
	for i := range 6 {
		in.Parts = append(in.Parts, shop.Part{ID: fmt.Sprint(i), Route: []shop.Step{{Machine: "A", Time: shop.Unit}, {Machine: "B", Time: shop.Unit}}})
	}
	old := inOrder([]int{0, 1, 2, 3, 4, 5})
	tidied, _, err := newBaseline(must(problem.New(in)), old).undo(inOrder([]int{4, 1, 5, 3, 0, 2}), undoEffort)
	if err != nil || !reflect.DeepEqual(tidied.Operations, old.Operations) {
		t.Errorf("got %v, %v", tidied, err)
	}
}

func TestChangesOfOrderEqualThePlainCount(t *testing.T) {
	eachPlant(t, 300, func(random *rand.Rand, r Request) error {
		b := newBaseline(must(problem.New(r.Earlier)), r.Plan)
		slots := must(b.slotsOf(shoptest.Dispatch(random, r.Earlier)))
		var want change.Count
		for j, queue := range b.Queues {
			stayed := slices.DeleteFunc(slices.Clone(queue), func(o int) bool { return slots[o].Machine != j })
			longest := make([]int, len(stayed)+1) // of those that end with each operation
			for k, o := range stayed {
				longest[k] = 1
				for l := range k {
					if slots[stayed[l]].Start < slots[o].Start {
						longest[k] = max(longest[k], longest[l]+1)
					}
				}
			}
			want.Order += len(stayed) - slices.Max(longest)
		}
		if _, got := b.CompareSlots(slots); got.Order != want.Order {
			return fmt.Errorf("got %+v, want %+v", got, want)
		}
		return nil
	})
}

func TestRandomProgressIsTakenAsGivenOrRefused(t *testing.T) {
	taken := 0
	eachPlant(t, 1500, func(random *rand.Rand, r Request) error {
		for _, part := range r.Earlier.Parts {
			s := random.IntN(len(part.Route))
			span := r.Plan.Operations[part.ID][s]
			start := max(0, span.Start+upTo(random, 4*shop.Unit)-2*shop.Unit)
			times := [][2]*shop.Number{{&start, nil}, {nil, new(start + shop.Unit)}, {&start, new(start + upTo(random, 9*shop.Unit))}}[random.IntN(3)]
			if start < r.Now && random.IntN(2) == 0 {
				r.Progress = append(r.Progress, Actual{Part: part.ID, Step: s, Start: times[0], End: times[1], Place: "row"})
			}
		}
		job, err := Prepare(r)
		if err != nil {
			if err.Error()[:5] != "row: " {
				return err
			}
			return nil
		}
		taken += len(r.Progress)
		for _, row := range r.Progress {
			span := job.WarmStart[0].Operations[row.Part][row.Step]
			if row.Start != nil && span.Start != *row.Start || row.End != nil && span.End != *row.End {
				return fmt.Errorf("%v has become %v", row, span)
			}
		}
		return shoptest.CheckTimetable(job.Instance, job.WarmStart[0])
	})
	if taken < 500 {
		t.Errorf("only %d rows were taken", taken)
	}
}

func TestRetimingFitsAnyChangedInstance(t *testing.T) {
	eachPlant(t, 600, func(random *rand.Rand, r Request) error {
		same := must(Retime(must(problem.New(r.Earlier)), r.Plan))
		if !reflect.DeepEqual(same.Operations, r.Plan.Operations) {
			return fmt.Errorf("a feasible plan %v has become %v", r.Plan, same)
		}
		today := disturbed(random, r.Earlier, r.Now)
		if len(today.Parts) == 1 {
			return nil
		}
		today.Now = r.Now
		if part := &today.Parts[0]; len(part.Fixed) == 0 && !slices.ContainsFunc(today.Parts, func(p shop.Part) bool { return len(p.After) > 0 }) {
			part.Route, part.Alternatives, part.Details = slices.Insert(slices.Clone(part.Route), 0, part.Route[len(part.Route)-1]), nil, nil
		}
		plan, err := Retime(must(problem.New(today)), WithMachines(r.Earlier, r.Plan)[0])
		if err != nil {
			return err
		}
		return shoptest.CheckTimetable(today, plan)
	})
}

func TestAPaperPlanLosesAndGainsParts(t *testing.T) {
	in := shoptest.Paper(rand.New(rand.NewPCG(1, 1)), 4, 3, 2)
	old := shop.Plan{Cells: []shop.CellOrder{{Cell: "C1", Parts: []string{"P2", "gone", "P0"}}, {Cell: "closed", Parts: []string{"P1"}}}}
	plan := must(Retime(must(problem.New(in)), old))
	if parts := plan.Cells[0].Parts; plan.Cells[0].Cell != "C1" || slices.Index(parts, "P2") > slices.Index(parts, "P0") || plan.Makespan == 0 {
		t.Errorf("got %v", plan)
	}
}
