package replan

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// lathes has one lot that takes 60 on Lathe or 90 on Spare, cools, and is washed.
func lathes(down ...shop.Downtime) *shop.Instance {
	return &shop.Instance{
		Machines: []shop.Machine{{ID: "Lathe"}, {ID: "Spare"}, {ID: "Wash"}},
		Downtime: down,
		Parts: []shop.Part{{
			ID: "K", Due: at(100), TardinessCost: shop.Unit, Route: []shop.Step{on("Lathe", 60), on("Wash", 5)},
			Alternatives: [][]shop.Step{{on("Spare", 90)}}, Details: []shop.Detail{{Wait: *at(1)}},
		}},
	}
}

func stop(machine string, start, end shop.Number) shop.Downtime {
	return shop.Downtime{Machine: machine, Start: *at(start), End: *at(end)}
}

func onLathe(today *shop.Instance, now shop.Number) Request {
	plan := shop.Plan{
		Operations: map[string][]shop.Span{"K": {{End: *at(60)}, {Start: *at(61), End: *at(66)}}},
		Machines:   map[string][]string{"K": {"Lathe", "Wash"}},
	}
	return Request{Earlier: lathes(), Today: today, Plan: plan, Now: *at(now)}
}

// advise replans with no search but that for few changes, and returns what it takes to go on from there.
func advise(t *testing.T, r Request) (story string, next Request) {
	t.Helper()
	job, err := Prepare(r)
	if err != nil {
		t.Fatal(err)
	}
	found := &result.Result{Instance: job.Instance, Front: job.WarmStart}
	if err := job.Finish(found); err != nil {
		t.Fatal(err)
	}
	plan := shortlist.Plans(found)[shortlist.Recommended(found)]
	for s, span := range plan.Operations["K"] {
		machine := job.Instance.Parts[0].Route[s].Machine
		if plan.Machines != nil {
			machine = plan.Machines["K"][s]
		}
		story += fmt.Sprintf("%s %s-%s, ", machine, span.Start, span.End)
	}
	return strings.TrimSuffix(story, ", "), Request{Earlier: job.Instance, Plan: plan, Rests: found.Replan.Rests, Today: r.Today}
}

func TestTheRestOfAStrandedStepMovesIfThatEndsItSooner(t *testing.T) {
	behind := onLathe(lathes(stop("Lathe", 20, 500)), 20)
	behind.Progress = []Actual{{Part: "K", Done: 0.1}}
	for want, r := range map[string]Request{
		"Lathe 0-20, Spare 20-80, Wash 81-86":    onLathe(lathes(stop("Lathe", 20, 500)), 20),
		"Lathe 0-20, Spare 25-85, Wash 86-91":    onLathe(lathes(stop("Lathe", 20, 500)), 25),
		"Lathe 0-40, Spare 40-70, Wash 71-76":    onLathe(lathes(stop("Lathe", 40, 500)), 20),
		"Lathe 0-70, Wash 71-76":                 onLathe(lathes(stop("Lathe", 20, 30)), 20),
		"Lathe 0-20, Spare 20-101, Wash 102-107": behind,
	} {
		if got, _ := advise(t, r); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALaterReplanKnowsTheRestThoughTheFileDoesNot(t *testing.T) {
	first, r := advise(t, onLathe(lathes(stop("Lathe", 20, 500)), 20))
	r.Now = *at(30)
	for _, today := range []*shop.Instance{r.Earlier, r.Today} {
		r.Today = today
		if again, _ := advise(t, r); again != first {
			t.Errorf("got %s, want %s", again, first)
		}
	}
	r.Progress = []Actual{{Part: "K", Start: at(0), Done: 0.5}}
	if got, _ := advise(t, r); got != "Lathe 0-20, Spare 20-75, Wash 81-86" {
		t.Errorf("with half of all pieces done: got %s", got)
	}
	handedBack := r
	handedBack.Today, handedBack.Progress, handedBack.HandedBack = r.Earlier, nil, []Actual{{Part: "K", Step: 1, Done: 0.5}}
	if got, _ := advise(t, handedBack); got != "Lathe 0-20, Spare 20-75, Wash 81-86" {
		t.Errorf("with the same in an exported plan: got %s", got)
	}
	r.Progress, r.Now, r.Today = nil, *at(50), lathes(stop("Lathe", 20, 45), stop("Spare", 50, 500))
	second, r := advise(t, r)
	r.Now = *at(55)
	if third, _ := advise(t, r); second != "Lathe 0-20, Spare 20-50, Lathe 50-70, Wash 71-76" || third != second {
		t.Errorf("after a second breakdown: got %s, and then %s", second, third)
	}
}

func TestAShareKeepsToTheTickWhereThatErrsLittle(t *testing.T) {
	got := fmt.Sprint(scaled(*at(100), 1.0/3, shop.Unit), scaled(*at(7), 2.0/3, shop.Unit), scaled(*at(7), 1e-9, shop.Unit), scaled(*at(7), 0, shop.Unit))
	if want := "33 4.7 0.001 0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestARestThatIsLoadedNeedsAnOperatorOnlyElsewhere(t *testing.T) {
	part := &lathes().Parts[0]
	part.Details[0] = shop.Detail{With: []string{"Setter"}, Attended: *at(10)}
	if got := fmt.Sprint(new(Request).restOf(part, 0, 0.5, "Lathe", *at(30)).detail.OptionWith); got != "[[] [Setter]]" {
		t.Errorf("got %s", got)
	}
}
