package report

import (
	"fmt"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func TestPickingAPointChangesTheChartAndTheCommand(t *testing.T) {
	r := randomResult(datedFactory(), 12)
	page, dir := openFile(t, r)
	recommended := shortlist.Recommended(r) + 1
	page.expect("#plan-title", fmt.Sprintf("Plan %d ◆ recommended", recommended))
	page.expect("#reason", shortlist.Reason(r))
	page.expect("#plots div", "Total cost")
	page.expect("#plans [aria-selected]", fmt.Sprint("\t", reviewOf(r).Figures(r.Front[recommended-1]).Late))
	before := page.picture()

	page.click("#plots div:nth-child(2) circle:nth-of-type(12)")
	page.expect("#plan-title", "Plan 12")
	page.expect("#plans [aria-selected]", r.Front[11].Tardiness.String())
	page.expect("#command", filepath.ToSlash(dir)+"/result.json")
	page.expect("#command", " --plan 12 --out plan-12.xlsx")
	if recommended == 12 || page.picture() == before {
		t.Error("the chart has not changed")
	}
	page.press("#plans", kb.ArrowUp)
	page.expect("#plan-title", "Plan 11")
}

func TestLimitsWeightsAndSortingNarrowTheChoice(t *testing.T) {
	r := randomResult(generate.Paper(30, 12, 3, 1), 12)
	page, _ := openFile(t, r)
	points := export.Points(r.Front)

	page.press("#weight-0", kb.Home)
	page.press("#weight-1", kb.End)
	page.expect("#plan-title", fmt.Sprintf("Plan %d ◆", pareto.Choose(points, pareto.Vector{0, 10, 1})+1))

	page.click("#plans th:nth-child(4) button")
	leastTardy := r.Front[pareto.Choose(points, pareto.Vector{0, 0, 1})]
	page.expect("#plans tbody tr", leastTardy.Tardiness.String())

	page.press("#limit-0", r.Front[0].Makespan.String())
	page.expect("#choice-count", "1 of 12 plans within")
	page.expect("#plan-title", "Plan 1 ◆")
	page.press("#limit-2", "0")
	page.expect("#choice-count", "No plan is within your limits")
	page.click("#reset")
	page.expect("#plan-title", fmt.Sprintf("Plan %d ◆", shortlist.Recommended(r)+1))
}

func TestThePageRecommendsByExactCosts(t *testing.T) {
	r := randomResult(generate.Paper(6, 3, 2, 1), 3)
	for k, millionths := range []shop.Number{2_100_000_000_000_000_001, 2_100_000_000_000_000_000, 2_000_000_000_000_000_000} {
		r.Front[k].Earliness, r.Front[k].Tardiness = shop.Cost{}, shop.CostOf(millionths, 1)
	}
	page, _ := openFile(t, r)
	page.expect("#plan-title", "Plan 2 ◆")
	if got := shortlist.Recommended(r); got != 1 {
		t.Errorf("the files recommend plan %d", got+1)
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"</script><b>x", "=1+1", "007", "قطعه ۱", "<!--{{script}}"}
	in := &shop.Instance{Name: "</title><b>{{content}}", Machines: []shop.Machine{{ID: "<b>M", Cell: "<b>C"}}}
	for _, name := range names {
		in.Parts = append(in.Parts, shop.Part{ID: name, Route: []shop.Step{{Machine: "<b>M", Time: shop.Unit}}})
	}
	r := randomResult(in, 1)
	r.Run.ID, r.Run.Islands[0].Worker = "<b>run", "<b>worker"
	page, _ := openFile(t, r)
	page.record()
	page.expect("h1", in.Name)
	page.expect("#workers", "<b>worker")
	page.click("#parts-box summary")
	for _, name := range names {
		page.expect("#parts", name)
		if !slices.Contains(page.labels(), name) {
			t.Errorf("no bar is labelled %q", name)
		}
	}
	page.walk(exported(r, 1))
	if count := eval[int](page, `document.querySelectorAll("b").length`); count > 0 {
		t.Errorf("%d names became markup", count)
	}
}

func TestOnePlanAndConstantObjectivesArePlotted(t *testing.T) {
	in := generate.Paper(6, 3, 2, 1)
	for i := range in.Parts {
		in.Parts[i].TardinessCost = 0
	}
	for _, plans := range []int{1, 5} {
		r := randomResult(in, plans)
		if plans == 1 {
			r.Run = result.Run{Progress: []result.Sample{{}, {}}}
		}
		page, _ := openFile(t, r)
		page.expect("#plan-title", "recommended")
		inside := eval[int](page, `[...document.querySelectorAll("#plots circle")].filter(dot => dot.cx.baseVal.value > 0 && dot.cy.baseVal.value > 0).length`)
		markup := eval[string](page, `document.querySelector("main").outerHTML`)
		if inside != 3*plans || strings.Contains(markup, "NaN") || strings.Contains(markup, "Infinity") || strings.Contains(markup, "undefined") {
			t.Errorf("%d dots for %d plans in %s", inside, plans, markup)
		}
	}
}

func TestTheChartFollowsTheColourScheme(t *testing.T) {
	page, _ := openFile(t, randomResult(datedFactory(), 1))
	page.record()
	for _, scheme := range [][2]string{{"dark", "#1a202a"}, {"light", "#ffffff"}} {
		_, err := chromedp.Call(page.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme[0]}},
		})
		page.check(err)
		page.do(chromedp.Poll[chromedp.Void](fmt.Sprintf(`window.drawn && drawn.find(d => d.call === "fillRect").fill === %q`, scheme[1])))
	}
}

func TestTheLivePageFollowsTheRunAndKeepsTheSelection(t *testing.T) {
	whole := randomResult(datedFactory(), 12)
	whole.Run.StoppedBy = ""
	var current atomic.Pointer[result.Result]
	publish := func(plans []shop.Plan) {
		current.Store(&result.Result{Instance: whole.Instance, Run: whole.Run, Front: plans})
	}
	server := httptest.NewServer(Handler(current.Load))
	t.Cleanup(server.Close)
	page := open(t, server.URL)
	page.expect("#status", "Waiting for the first plan")
	publish(nil)
	page.expect("#workers", "east\t1, 3")

	publish(whole.Front[4:])
	page.expect("#choice-count", "8 plans")
	page.selectPlan(3)
	page.walk(exported(whole, 7))
	page.press("#gantt", "+")
	chosen := page.picture()

	publish(whole.Front)
	page.expect("#plan-title", "Plan 7")
	publish(whole.Front[:4])
	page.expect("#plan-note", "no longer on the front")
	if page.picture() != chosen {
		t.Error("the chart has not kept its plan and zoom")
	}
	page.click("#recommend")
	page.expect("#plan-title", "recommended")
}
