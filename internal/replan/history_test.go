package replan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

func at(units shop.Number) *shop.Number { return new(units * shop.Unit) }

func on(machine string, units shop.Number) shop.Step {
	return shop.Step{Machine: machine, Time: *at(units)}
}

// line has A and B go through Saw and Mill, 10 each, with a setup of 2 for B on Mill.
func line() *shop.Instance {
	return &shop.Instance{
		Machines: []shop.Machine{{ID: "Saw"}, {ID: "Mill"}, {ID: "Spare"}},
		Setups:   []shop.Setup{{Machine: "Mill", To: "B", Time: *at(2)}},
		Parts: []shop.Part{
			{ID: "A", Route: []shop.Step{on("Saw", 10), on("Mill", 10)}},
			{ID: "B", Route: []shop.Step{on("Saw", 10), on("Mill", 10)}},
		},
	}
}

func replanLine(now shop.Number, change func(*Request)) (*Job, error) {
	span := func(start shop.Number) shop.Span { return shop.Span{Start: *at(start), End: *at(start + 10)} }
	plan := shop.Plan{Operations: map[string][]shop.Span{"A": {span(0), span(10)}, "B": {span(10), span(22)}}}
	r := Request{Earlier: line(), Today: line(), Plan: plan, Now: *at(now)}
	change(&r)
	return Prepare(r)
}

// outline writes the least changed plan, with brackets around what is fixed.
func outline(job *Job) string {
	var words []string
	for _, part := range job.Instance.Parts {
		words = append(words, part.ID)
		for s, span := range job.WarmStart[0].Operations[part.ID] {
			form := "%s-%s"
			if s < len(part.Fixed) {
				form = "[%s-%s]"
			}
			words = append(words, fmt.Sprintf(form, span.Start, span.End))
		}
	}
	return strings.Join(words, " ")
}

func rows(progress ...Actual) func(*Request) {
	return func(r *Request) {
		for k, row := range progress {
			row.Place = fmt.Sprint("row ", k+2)
			r.Progress = append(r.Progress, row)
		}
	}
}

func breakdown(start, end shop.Number) func(*Request) {
	return func(r *Request) {
		r.Today.Downtime = []shop.Downtime{stop("Mill", start, end)}
	}
}

func TestWhatIsFixedAndWhatSlips(t *testing.T) {
	nothing := func(*Request) {}
	for _, c := range []struct {
		name   string
		now    shop.Number
		change func(*Request)
		want   string
	}{
		{"work that starts now has not begun", 10, nothing, "A [0-10] 10-20 B 10-20 22-32"},
		{"a setup that starts now has not begun", 20, nothing, "A [0-10] [10-20] B [10-20] 22-32"},
		{"a setup has begun", 21, nothing, "A [0-10] [10-20] B [10-20] [22-32]"},
		{"freeze", 5, func(r *Request) { r.Freeze = *at(6) }, "A [0-10] [10-20] B [10-20] 22-32"},
		{"running work pauses in a breakdown", 15, breakdown(15, 45), "A [0-10] [10-50] B [10-20] 52-62"},
		{"work due in a past breakdown has not begun", 15, breakdown(8, 45), "A [0-10] 45-55 B [10-20] 57-67"},
		{"a running step takes longer", 5, func(r *Request) { r.Today.Parts[0].Route[0].Time = *at(14) }, "A [0-14] 14-24 B 14-24 26-36"},
		{"a done step keeps its times", 12, func(r *Request) { r.Today.Parts[0].Route[0].Time = *at(14) }, "A [0-10] [10-20] B [10-20] 22-32"},
		{"a late end holds the rest up", 15, rows(Actual{Part: "A", End: at(13)}), "A [0-13] [13-23] B [13-23] 25-35"},
		{"a step without an end still runs", 15, rows(Actual{Part: "A", Start: at(1)}), "A [1-15] 15-25 B 15-25 27-37"},
		{"the shop has swapped two parts", 5, rows(Actual{Part: "B", Start: at(0)}), "A 10-20 20-30 B [0-10] 32-42"},
		{"an early start ends the step before", 9, rows(Actual{Part: "A", Step: 1, Start: at(8)}), "A [0-8] [8-18] B 10-20 22-32"},
		{"only actual times count", 15, func(r *Request) { r.OnlyActual = true }, "A 15-25 25-35 B 25-35 37-47"},
		{"material comes later", 15, func(r *Request) { r.Today.Parts[1].Release = *at(18) }, "A [0-10] [10-20] B 18-28 28-38"},
		{"a part is withdrawn", 15, func(r *Request) { r.Today.Parts = r.Today.Parts[1:] }, "B [10-20] 22-32"},
		{"a step is inserted", 15, func(r *Request) {
			r.Today.Parts[1].Route = slices.Insert(r.Today.Parts[1].Route, 1, on("Spare", 5))
		}, "A [0-10] [10-20] B [10-20] 20-25 25-35"},
		{"a machine is replaced", 15, func(r *Request) {
			r.Today.Machines, r.Today.Parts[0].Route[0].Machine, r.Today.Parts[1].Route[0].Machine = r.Today.Machines[1:], "Spare", "Spare"
		}, "A [0-10] [10-20] B 15-25 25-35"},
		{"a rush order takes a gap", 5, func(r *Request) {
			r.Today.Parts = append(r.Today.Parts, shop.Part{ID: "R", Route: []shop.Step{on("Mill", 4)}})
		}, "A [0-10] 10-20 B 10-20 22-32 R 5-9"},
		{"pieces are behind the plan", 8, rows(Actual{Part: "A", Done: 0.3}), "A [0-15] 15-25 B 15-25 27-37"},
		{"all pieces are done early", 8, rows(Actual{Part: "A", Start: at(0), Done: 1}), "A [0-8] 10-20 B 10-20 22-32"},
		{"pieces are done before their planned start", 8, rows(Actual{Part: "A", End: at(4)}, Actual{Part: "A", Step: 1, Done: 0.2}), "A [0-4] [6-16] B 10-20 22-32"},
		{"a part must now cool", 5, func(r *Request) { r.Today.Parts[0].SetDetail(0, shop.Detail{Wait: *at(3)}) }, "A [0-10] 13-23 B 10-20 25-35"},
		{"unbroken work starts afresh after a breakdown", 15, func(r *Request) {
			r.Today.Parts[0].SetDetail(1, shop.Detail{Unbroken: true})
			breakdown(15, 45)(r)
		}, "A [0-10] 45-55 B [10-20] 57-67"},
		{"an operator passes a delay on", 15, func(r *Request) {
			for _, in := range []*shop.Instance{r.Earlier, r.Today} {
				in.Resources = []shop.Resource{{ID: "Setter"}}
				in.Parts[0].SetDetail(1, shop.Detail{With: []string{"Setter"}, Attended: *at(1)})
				in.Parts[1].SetDetail(0, shop.Detail{With: []string{"Setter"}})
				in.Parts[1].Route[0].Time = *at(9)
			}
			r.Plan.With, r.Plan.Operations["B"][0].Start = map[string][]string{"A": {"", "Setter"}, "B": {"Setter", ""}}, *at(11)
			breakdown(9, 14)(r)
		}, "A [0-10] [14-24] B 15-24 26-36"},
		{"shifts hold however late it is", 100_090, func(r *Request) {
			r.Earlier.Downtime = []shop.Downtime{{Start: *at(40), End: *at(100), Every: *at(100)}}
			r.Today.Downtime, r.Today.Parts = r.Earlier.Downtime, append(r.Today.Parts, shop.Part{ID: "R", Route: []shop.Step{on("Saw", 50)}})
		}, "A [0-10] [10-20] B [10-20] [22-32] R 100100-100210"},
		{"a costly rush order goes first", 5, func(r *Request) {
			r.Today.Parts = append(r.Today.Parts, shop.Part{ID: "R", Due: at(14), TardinessCost: shop.Unit, Route: []shop.Step{on("Saw", 4)}})
		}, "A [0-10] 10-20 B 14-24 24-34 R 10-14"},
	} {
		if job, err := replanLine(c.now, c.change); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := outline(job); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestContradictionsNameTheirRows(t *testing.T) {
	for want, change := range map[string]func(*Request){
		`row 2: part "A", step 1 starts at 16, but it is only 15 now`:        rows(Actual{Part: "A", Start: at(16)}),
		`row 3: part "A", step 2 starts at 9, before part "A", step 1 is do`: rows(Actual{Part: "A", Start: at(0), End: at(12)}, Actual{Part: "A", Step: 1, Start: at(9)}),
		`row 3: part "B", step 1 starts on "Saw" at 9, while part "A"`:       rows(Actual{Part: "A", Start: at(0), End: at(12)}, Actual{Part: "B", Start: at(9)}),
		`row 3: part "A", step 1 has other actual times in row 2`:            rows(Actual{Part: "A", Start: at(0)}, Actual{Part: "A", Start: at(1)}),
		`row 2: part "A", step 1 has begun, but not on a machine that it`:    rows(Actual{Part: "A", Machine: "Spare", Start: at(0)}),
		`row 2: part "R", step 2 has begun, but comes after part "R", step 1`: func(r *Request) {
			r.Today.Parts = append(r.Today.Parts, shop.Part{ID: "R", Route: []shop.Step{on("Saw", 1), on("Spare", 1)}})
			rows(Actual{Part: "R", Step: 1, Start: at(3)})(r)
		},
		`part "A", step 2 has begun by the earlier plan, but now comes after`: func(r *Request) {
			r.Today.Parts[0].Route = slices.Insert(r.Today.Parts[0].Route, 0, on("Spare", 5))
		},
		"--model shop": func(r *Request) { r.Earlier.Model = shop.PaperModel },
		"--now is 15, but the plan was made at 20": func(r *Request) { r.Earlier.Now = *at(20) },
	} {
		if _, err := replanLine(15, change); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
