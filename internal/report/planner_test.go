package report

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	cdp "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func reviewOf(r *result.Result) *export.Review {
	return export.NewReview(must(problem.New(r.Instance)), r)
}

// download clicks the button, and returns the file that the browser saves.
func (p *tab) download(name string) []byte {
	dir := p.TempDir()
	_, err := chromedp.Call(p.ctx, cdp.SetDownloadBehavior, cdp.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir})
	p.check(err)
	p.click("#download")
	for p.ctx.Err() == nil {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err == nil && len(data) > 0 {
			return data
		}
		time.Sleep(20 * time.Millisecond)
	}
	p.Fatalf("%s was not saved", name)
	return nil
}

func TestTheDownloadIsTheExportLetterForLetter(t *testing.T) {
	odd := generate.Paper(30, 12, 3, 1)
	for i, name := range []string{"=1+1", "007", "قطعه ۱", `a,"b"`, " padded", "[setups]", "'-x", "'plain", "two\nlines"} {
		odd.Parts[i].ID = name
	}
	for name, r := range map[string]*result.Result{"paper": randomResult(odd, 2), "shop": randomResult(datedFactory(), 2), "replan": replanned()} {
		t.Run(name, func(t *testing.T) {
			page, _ := openFile(t, r)
			page.selectPlan(2)
			var want bytes.Buffer
			page.check(table.WriteCSV(&want, ',', must(reviewOf(r).Timetable(1)).Schedule()))
			got := strings.Split(string(page.download("plan-2.csv")), "\n")
			for k, line := range strings.Split(want.String(), "\n") {
				if k >= len(got) || got[k] != line {
					t.Fatalf("line %d of %d is %q, want %q", k+1, len(got), got[min(k, len(got)-1)], line)
				}
			}
		})
	}
}

func TestAReplanShowsNowWhatIsFixedAndWhatMoved(t *testing.T) {
	r := replanned()
	r.Replan.Recommended = nil // as in a result of format 2, which recommends a plan of the front
	review, recommended, least := reviewOf(r), shortlist.Recommended(r), shortlist.LeastChanged(r)
	changed, late := review.Figures(review.Plans[recommended]).Changed, review.BecameLate(review.Plans[recommended])
	if least != len(r.Front) || changed.Machine == 0 || changed.Order == 0 || len(late) == 0 {
		t.Fatalf("the example shows too little: plan %d of %d is least changed, with %+v and %v", least+1, len(r.Front), changed, late)
	}
	page, _ := openFile(t, r)
	page.record()
	page.expect("#plan-title", fmt.Sprintf("Plan %d ◆", recommended+1))
	page.expect("#changes", fmt.Sprintf("changed machine, and %d changed order", changed.Order))
	page.expect("#changes", "became late: "+strings.Join(late, ", "))
	page.walk(exported(r, recommended+1))
	stripes := eval[int](page, `drawn.filter(d => d.call === "fillRect" && d.fill === LABEL_COLOUR && d.args[3] === 3).length`)
	fixed := 0
	for _, part := range r.Instance.Parts {
		fixed += len(part.Fixed)
	}
	if !slices.Contains(page.labels(), "now") || stripes > fixed || stripes < fixed*9/10 { // bars may share a pixel
		t.Errorf("%d of %d fixed bars are marked, and the labels are %q", stripes, fixed, page.labels())
	}
	page.click("#moved")
	if got := eval[int](page, `[...app.plan.shop.partOf.keys()].filter(o => app.plan.gantt.stresses(o)).length`); got != changed.Total()+2 {
		t.Errorf("%d operations are highlighted, want %+v and the rush order's 2", got, changed)
	}

	page.click("#least-changed")
	page.expect("#plan-title", fmt.Sprintf("Plan %d □ least changed", least+1))
	page.expect("#changes", "0 operations changed machine, and 0 changed order")
	page.expect("#changes", "not on the front")
	page.expect("#command", fmt.Sprint("--plan ", least+1))
}

func TestAReplanRecommendsItsCalmPlanBesideTheFront(t *testing.T) {
	r := replanned()
	r.Replan.Recommended = &r.Replan.LeastChanged
	page, _ := openFile(t, r)
	page.expect("#plan-title", fmt.Sprintf("Plan %d ◆ recommended □ least changed", len(r.Front)+1))
	page.expect("#reason", "the least changed of those")
	page.expect("#changes", fmt.Sprintf("in place of 0, plan %d would cost", shortlist.Cheapest(r.Front)+1))
}

// assembly has Gear wait for Saw behind Shaft, a setup and a stop. Box, which waits for Gear, is then late.
func assembly() *result.Result {
	const unit = shop.Unit
	part := func(id, machine string, time shop.Number) shop.Part {
		return shop.Part{ID: id, Route: []shop.Step{{Machine: machine, Time: time * unit}}, Due: new(30 * unit), TardinessCost: unit}
	}
	in := &shop.Instance{
		Machines: []shop.Machine{{ID: "Bench"}, {ID: "Saw"}},
		Parts:    []shop.Part{part("Shaft", "Saw", 20), part("Gear", "Saw", 10), part("Box", "Bench", 8)},
		Setups:   []shop.Setup{{To: "Gear", Time: 4 * unit}},
		Downtime: []shop.Downtime{{Machine: "Saw", Start: 20 * unit, End: 25 * unit}},
	}
	in.Parts[2].After = []string{"Gear"}
	span := func(start, end shop.Number) []shop.Span { return []shop.Span{{Start: start * unit, End: end * unit}} }
	plan := shop.Plan{Operations: map[string][]shop.Span{"Shaft": span(0, 20), "Gear": span(32, 42), "Box": span(42, 50)}}
	return &result.Result{Instance: in, Front: []shop.Plan{scored(must(problem.New(in)), plan)}}
}

func TestALatePartShowsWhatItWaitedFor(t *testing.T) {
	page, _ := openFile(t, assembly())
	page.record()
	page.expect("#bound", "28.3% above the lower bound of 39")
	page.press("#why-late", kb.ArrowDown)
	page.expect("#waits-title", "Box is late by 20, and waits for 42 in all")
	page.expect("#waits", "Components\t0\t42\tGear, the last to arrive")
	page.expect("#detail", "Waits for Gear")
	if stressed := eval[[]bool](page, `[0, 1, 2].map(o => app.plan.gantt.stresses(o))`); !slices.Equal(stressed, []bool{false, true, true}) {
		t.Errorf("the chart stresses %v of Shaft, Gear and Box", stressed)
	}
	page.press("#why-late", kb.ArrowDown)
	page.expect("#waits", "Step 1, Saw\t0\t32\tShaft (20), setups (4), downtime (5), machine left idle (3)")
}

func TestMachinesShowTheirLoadAndPrintTheirLists(t *testing.T) {
	page, _ := openFile(t, assembly())
	page.expect("#load-note", "The bottleneck is Saw")
	if got := strings.Fields(page.text("#load tbody")); !slices.Equal(got, strings.Fields("Saw 76% 30 4 11 5 Bench 16% 8 0 42 0")) {
		t.Errorf("the loads are %q", got)
	}
	page.expect("#dispatch", "32\t42\tGear\t1 of 1\t10\t4 from 28")
	page.click("#load tbody tr:nth-child(2)")
	page.expect("#dispatch", "Box")

	eval[bool](page, `Boolean(window.print = () => { window.printed = true; })`)
	page.click("#print-all")
	_, err := chromedp.Call(page.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	page.check(err)
	paper := page.text("body")
	if !eval[bool](page, `window.printed`) || !strings.HasPrefix(paper, "Bench") || strings.Count(paper, "Actual start") != 2 || strings.Contains(paper, "Choose a plan") {
		t.Errorf("the printout is %q", paper)
	}
	eval[bool](page, `dispatchEvent(new Event("afterprint"))`)
	page.expect("body", "Choose a plan")
}
