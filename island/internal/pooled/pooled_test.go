package pooled

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
	"github.com/cellswarm/cellswarm/shop"
)

func layOut(t *testing.T, in *shop.Instance) *floor.Shop {
	t.Helper()
	p, err := problem.New(in)
	if err != nil {
		t.Fatal(err)
	}
	return floor.New(p)
}

func randomLine(r *rand.Rand) *shop.Instance {
	in := shoptest.Stages(r, 2+r.IntN(25), 1+r.IntN(7), 2+r.IntN(6), 1+r.IntN(3))
	in.Now = shop.Number(r.IntN(2)*r.IntN(50)) * shop.Unit
	return in
}

// randomPools is a line with operators, releases, an assembly, and a machine and an operator that are still at work.
func randomPools(r *rand.Rand) *shop.Instance {
	in := shoptest.WithOperators(randomLine(r), 1+r.IntN(8))
	for i := range in.Parts {
		in.Parts[i].Release = shop.Number(r.IntN(100)) * shop.Unit
	}
	running := &in.Parts[0]
	running.Fixed, running.Alternatives[0] = []shop.Span{{End: shop.Number(1+r.IntN(200)) * shop.Unit}}, nil
	running.SetDetail(0, shop.Detail{With: []string{in.Resources[0].ID}})
	if len(in.Parts) > 2 {
		in.Parts[1].After = []string{in.Parts[2].ID}
	}
	return in
}

// each calls check with random shops, and a first plan of each.
func each(t *testing.T, draw func(*rand.Rand) *shop.Instance, check func(*Shop, *timetable.Plan, *search.Env)) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		layout, env := layOut(t, draw(r)), &search.Env{Rand: r, Archive: pareto.NewArchive(1, nil)}
		plan := timetable.New(layout, env)
		plan.Dispatch(timetable.Rule{timetable.Noise: 1})
		check(New(layout), plan, env)
	}
}

// timed returns the makespan of an order in ticks, by the timetable's own evaluation.
func timed(t *testing.T, s *Shop, plan *timetable.Plan, order disjunctive.Sequence) int32 {
	t.Helper()
	plan.Schedule(order.Operations, order.Choices)
	if err := s.Problem.Verify(plan.Solution()); err != nil {
		t.Fatal(err)
	}
	return s.ticks(plan.Point()[pareto.Makespan])
}

func TestTakeAgreesWithSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		times, from := make([]int32, 1+r.IntN(6)), r.Int32N(10)
		for k := range times {
			times[k] = r.Int32N(15)
		}
		slices.Sort(times)
		want, to := slices.Clone(times), from+1+r.Int32N(8)
		later, _ := slices.BinarySearch(want, from+1)
		want[max(0, later-1)] = to
		slices.Sort(want)
		if take(times, from, to); !slices.Equal(times, want) {
			t.Fatalf("got %v, want %v", times, want)
		}
	}
}

func TestAStageServesAsAPlainQueueDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 1000 {
		s := stage{machines: 1 + r.IntN(8)}
		var arrivals, want []int64
		for i := range int64(s.machines + r.IntN(20)) {
			arrivals, s.times = append(arrivals, r.Int64N(40)<<partBits|i), append(s.times, (1+r.Int64N(20))<<partBits)
		}
		slices.Sort(arrivals)
		free := make([]int64, s.machines)
		for _, arrival := range arrivals {
			slices.Sort(free)
			free[0] = max(free[0], arrival&^partMask) + s.times[arrival&partMask]
			want = append(want, free[0]|arrival&partMask)
		}
		slices.Sort(want)
		got, quick := slices.Clone(arrivals), slices.Clone(want)
		if s.serve(got); s.machines <= fewMachines {
			copy(quick, arrivals)
			s.serveFew(quick)
		}
		if !slices.Equal(got, want) || !slices.Equal(quick, want) {
			t.Fatalf("got %v and %v, want %v", got, quick, want)
		}
	}
}

func TestALineKnowsItsMakespanEitherWayRound(t *testing.T) {
	each(t, randomLine, func(s *Shop, plan *timetable.Plan, env *search.Env) {
		if !s.IsLine() {
			t.Fatal("the line is not seen")
		}
		for _, mirrored := range []bool{false, true} {
			l := NewLine(s, mirrored, env)
			l.Load(plan.Placings())
			l.Resume(stateOf([]int32{0, 0}, l.order))
			l.Anneal(env.Work+20*search.Microsecond, float64(s.MeanTime)/20, 0)
			if got, want := s.forward.ops[0].ready+int32(l.shortest), timed(t, s, plan, l.Best()); got != want {
				t.Fatalf("mirrored %t: got %d, want %d", mirrored, got, want)
			}
		}
	})
}

func TestAListKnowsItsMakespan(t *testing.T) {
	for _, draw := range []func(*rand.Rand) *shop.Instance{randomLine, randomPools} {
		each(t, draw, func(s *Shop, plan *timetable.Plan, env *search.Env) {
			l, before := NewList(s, env), s.ticks(plan.Point()[pareto.Makespan])
			l.Load(plan.Placings())
			l.Resume(stateOf(slices.Repeat([]int32{0}, len(l.list)), l.list))
			l.Anneal(env.Work+200*search.Microsecond, float64(s.MeanTime)/100, 0)
			if timed := timed(t, s, plan, l.Best()); timed > max(l.shortest, s.ticks(s.Done[pareto.Makespan])) || timed > before {
				t.Fatalf("the plan takes %d, but took %d and was to take %d", timed, before, l.shortest)
			}
		})
	}
}

func TestOnlyLikeMachinesAndOperatorsArePooled(t *testing.T) {
	for name, change := range map[string]func(*shop.Instance){
		"a slower machine":  func(in *shop.Instance) { in.Parts[1].Alternatives[0][0].Time++ },
		"a barred machine":  func(in *shop.Instance) { in.Parts[1].Alternatives[0] = nil },
		"a barred operator": func(in *shop.Instance) { in.Parts[1].Details[0].With = in.Parts[1].Details[0].With[1:] },
		"unattended work":   func(in *shop.Instance) { in.Parts[1].Details[0].Attended = 1 },
		"a wait":            func(in *shop.Instance) { in.Parts[1].Details[0].Wait = 1 },
		"a setup":           func(in *shop.Instance) { in.Setups = []shop.Setup{{To: "P1", Time: 1}} },
	} {
		in := shoptest.WithOperators(shoptest.Stages(rand.New(rand.NewPCG(4, 4)), 4, 2, 3), 3)
		if s := New(layOut(t, in)); s == nil || s.IsLine() {
			t.Fatal("a line with operators has pools, and is no plain line")
		}
		if change(in); New(layOut(t, in)) != nil {
			t.Errorf("a shop with %s is pooled", name)
		}
	}
}
