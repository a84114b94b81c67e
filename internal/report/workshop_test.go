package report

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// The page unpacks times, setups and travel, and lays them on its own calendars. Its table must equal the export.
func TestThePageAgreesWithTheTimingRulesOnRandomWorkshops(t *testing.T) {
	page, _ := openFile(t, workshop(0))
	for seed := range uint64(60) {
		r := workshop(seed)
		p := must(problem.New(r.Instance))
		var want bytes.Buffer
		page.check(table.WriteCSV(&want, ',', must(reviewOf(r).Timetable(0)).Schedule()))
		got := eval[string](page, `{
			const times = new Timetable(new Shop(%s), %s);
			times.shop.parts.forEach((_, part) => waitsOf(times, part));
			return scheduleCSV(times);
		}`, must(json.Marshal(viewShop(p, lastShown(r)))), must(json.Marshal(must(newPacker(p).pack(r.Front[0])))))
		if got != want.String() {
			t.Fatalf("seed %d: got\n%s\nwant\n%s", seed, got, &want)
		}
	}
}

// The export does not show when a part arrives, from which the page counts its waits.
func TestThePageHasPartsArriveWhenTheTimingRulesDo(t *testing.T) {
	page, _ := openFile(t, workshop(0))
	var travelled int
	for seed := range uint64(60) {
		r := workshop(seed)
		p := must(problem.New(r.Instance))
		slots, want := must(p.Chosen(r.Front[1])), []shop.Number{}
		for o := range slots {
			for before := range p.Predecessors(o) {
				want = append(want, p.Reaches(before, &slots[before], slots[o].Machine))
				if p.PartOf[before] != p.PartOf[o] && want[len(want)-1] > p.Completion(slots, p.PartOf[before]) {
					travelled++
				}
			}
		}
		got := eval[[]shop.Number](page, `{
			const times = new Timetable(new Shop(%s), %s);
			return times.shop.parts.flatMap((_, part) =>
				times.arrivals(part).map(({time}) => time).concat(times.shop.route(part).slice(1).map(o => times.done(o - 1) + times.travel[o])));
		}`, must(json.Marshal(viewShop(p, lastShown(r)))), must(json.Marshal(must(newPacker(p).pack(r.Front[1])))))
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if travelled == 0 {
		t.Error("no component had to travel")
	}
}

// staffed has Pin wait for the setter, who is busy with Hub's setup. Both then go to a vendor at once, and Pin is late.
func staffed() *result.Result {
	const unit = shop.Unit
	in := &shop.Instance{
		Machines:  []shop.Machine{{ID: "Mill"}, {ID: "Lathe"}, {ID: "Plater", Unlimited: true}},
		Resources: []shop.Resource{{ID: "Setter"}},
		Start:     time.Date(2030, 3, 4, 8, 0, 0, 0, time.UTC), TimeUnit: time.Hour,
	}
	for k, id := range []string{"Hub", "Pin"} {
		in.Parts = append(in.Parts, shop.Part{
			ID: id, Route: []shop.Step{{Machine: in.Machines[k].ID, Time: 9 * unit}, {Machine: "Plater", Time: 90 * unit}}, Due: new(100 * unit), TardinessCost: unit,
			Labels: []shop.Label{{Name: "product", Text: id + " 40"}, {Name: "quantity", Text: "80"}, {Name: "Drawing", Text: "<b>D-7"}},
			Details: []shop.Detail{{
				With: []string{"Setter"}, Attended: 3 * unit, Wait: unit,
				Labels: []shop.Label{{Name: "operation", Text: "30"}, {Name: "operation name", Text: "Turn"}, {Name: "setup", Text: "3"}},
			}},
		})
	}
	spans := func(start shop.Number) []shop.Span {
		return []shop.Span{{Start: start, End: start + 9*unit}, {Start: start + 10*unit, End: start + 100*unit}}
	}
	plan := shop.Plan{
		Operations: map[string][]shop.Span{"Hub": spans(0), "Pin": spans(3 * unit)},
		With:       map[string][]string{"Hub": {"Setter", ""}, "Pin": {"Setter", ""}},
	}
	return &result.Result{Instance: in, Front: []shop.Plan{scored(must(problem.New(in)), plan)}}
}

func TestOperatorsHaveRowsListsAndTheBlameForWaits(t *testing.T) {
	page, _ := openFile(t, staffed())
	rows := eval[[]string](page, `app.plan.gantt.rows.filter(row => !row.heading).map(row => row.label + row.operations)`)
	if !slices.Equal(rows, []string{"Mill0", "Lathe2", "Plater1", "3", "Setter0,2"}) {
		t.Errorf("the rows are %q", rows)
	}
	page.press("#why-late", kb.ArrowDown)
	page.expect("#waits", "waited for Setter (3)")
	page.expect("#waits", "the wait that follows this step")
	page.expect("#load tbody", "Plater\tunlimited")
	page.expect("#load tbody", "6\t3\t94\t0")
	page.expect("#dispatch", "Hub\tHub 40\t80\t30 Turn\t1 of 2\t9\t3\t6\tSetter\t1\tPlater")

	eval[bool](page, `Boolean(window.print = () => {})`)
	page.click("#print-all")
	if paper := plainText.Replace(eval[string](page, `byId("printout").textContent`)); strings.Count(paper, "Drawing: <b>D-7") != 6 || !strings.Contains(paper, "SetterOperator or tool") {
		t.Errorf("the printout is %q", paper)
	}
}

func TestTheAxisShowsDaysOnAPhone(t *testing.T) {
	page, _ := openFile(t, staffed())
	_, err := chromedp.Call(page.ctx, emulation.SetDeviceMetricsOverride, emulation.SetDeviceMetricsOverrideParams{Width: 390, Height: 800, DeviceScaleFactor: 1})
	page.check(err)
	page.do(chromedp.Poll[chromedp.Void](`app.plan.gantt.width < 390`))
	page.record()
	if labels := page.labels(); !slices.Contains(labels, "4 Mar") || !slices.Contains(labels, "Fri 8") {
		t.Errorf("the chart says %q", labels)
	}
}
