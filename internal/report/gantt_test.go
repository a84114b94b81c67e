package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// exported returns the rows that export writes for a plan, machine by machine and in order of time.
func exported(r *result.Result, number int) (rows []map[string]string) {
	schedule := must(reviewOf(r).Timetable(number - 1)).Schedule()
	for _, line := range schedule.Rows[1:] {
		row := map[string]string{}
		for c, heading := range schedule.Rows[0].Cells {
			row[heading.Text] = line.At(c).Name()
		}
		rows = append(rows, row)
	}
	return rows
}

// phrases returns what the chart must say of an exported operation.
func phrases(row map[string]string) []string {
	moment := func(time, date string) string {
		if row[date] == "" {
			return row[time]
		}
		return fmt.Sprintf("%s (%s)", row[date], row[time])
	}
	want := []string{
		fmt.Sprintf("%s, step %s of ", row["part"], row["step"]),
		fmt.Sprintf("on %s · From %s to %s · ", row["machine"], moment("start", "start_date"), moment("end", "end_date")),
		"Complete at " + moment("part_completion", "part_completion_date"),
	}
	if row["setup_start"] != "" {
		want = append(want, fmt.Sprintf("Setup of %s from %s · ", row["setup"], moment("setup_start", "setup_date")))
	}
	if late := row["part_late_by"]; late != "" && late != "0" {
		want = append(want, fmt.Sprintf("Due at %s: late by %s", moment("part_due", "part_due_date"), late))
	}
	if status := row["status"]; status != "" {
		want = append(want, map[string]string{
			"done": "Fixed: done", "running": "Fixed: running", "frozen": "Fixed: frozen",
			"new": "New in this plan", "other machine": "Moved to this machine", "other order": "Moved in its machine's order",
		}[status])
	}
	return want
}

// walk visits every bar with the arrow keys, and holds what the chart says against the export.
func (p *tab) walk(rows []map[string]string) {
	said := eval[[]string](p, `{
		const press = key => {
			const before = byId("detail").textContent;
			byId("gantt").dispatchEvent(new KeyboardEvent("keydown", {key}));
			return byId("detail").textContent !== before;
		};
		const said = [];
		while (press("ArrowDown")) {
			press("Home");
			do said.push(byId("detail").textContent); while (press("ArrowRight"));
		}
		press("Escape");
		return said;
	}`)
	if len(said) != len(rows) {
		p.Fatalf("the chart has %d bars, the export %d", len(said), len(rows))
	}
	for k, row := range rows {
		text := plainText.Replace(said[k])
		for _, want := range phrases(row) {
			if !strings.Contains(text, want) || row["setup_start"] == "" && strings.Contains(text, "Setup") {
				p.Fatalf("the chart says %q, the export %v", text, row)
			}
		}
	}
}

func TestTheChartSaysOfEachBarWhatTheExportDoes(t *testing.T) {
	bothModels(t, func(t *testing.T, r *result.Result) {
		page, _ := openFile(t, r)
		for _, number := range []int{1, 7} {
			rows := exported(r, number)
			if len(rows) < 200 {
				t.Fatalf("only %d operations", len(rows))
			}
			page.selectPlan(number)
			page.walk(rows)
		}
	})
}

func TestLargeTimesWithDecimalsStayExact(t *testing.T) {
	in := generate.Paper(8, 4, 2, 1)
	for i := range in.Parts {
		part := &in.Parts[i]
		part.MoveTime, part.MoveTimes = 0, map[string]shop.Number{in.Cells()[i%2]: 4_000_000_001}
		for s := range part.Route {
			part.Route[s].Time = part.Route[s].Time*10_000_000 + 1
		}
	}
	r := randomResult(in, 1)
	page, _ := openFile(t, r)
	page.walk(exported(r, 1))
	page.expect("#paper-note", "which gives "+r.Front[0].Makespan.String()+".")
}

func TestBarsAreDrawnAtTheirTimesAndKeepTheirColours(t *testing.T) {
	type bar struct {
		Left, Width float64
		Machine     string
		Fill        string
	}
	bothModels(t, func(t *testing.T, r *result.Result) {
		page, _ := openFile(t, r)
		page.record()
		colours := map[string]string{}
		for _, number := range []int{1, 7} {
			page.selectPlan(number)
			bars := eval[[]bar](page, `{
				const names = drawn.filter(d => d.call === "fillText" && d.args[1] === 16);
				return drawn.filter(d => d.call === "fillRect" && PART_COLOURS.includes(d.fill)).map(({args: [left, top, width], fill}) =>
					({left, width, fill, machine: names.find(name => name.args[2] > top).args[0]}));
			}`)
			x := eval[[2]float64](page, `[app.plan.gantt.x(0), app.plan.gantt.x(1000)]`)
			pixel := func(time string) float64 { return x[0] + must(strconv.ParseFloat(time, 64))*(x[1]-x[0]) }
			for _, row := range exported(r, number) {
				left, right := pixel(row["start"]), pixel(row["end"])
				at := slices.IndexFunc(bars, func(b bar) bool {
					return b.Machine == row["machine"] && math.Abs(b.Left-left) < 0.01 && math.Abs(b.Left+b.Width-right) < 1.01
				})
				switch earlier := colours[row["part"]]; {
				case at < 0 && right-left < 1: // it shares its pixel with the bar before
				case at < 0:
					t.Fatalf("plan %d has no bar for %v", number, row)
				case earlier != "" && earlier != bars[at].Fill:
					t.Fatalf("%s is both %s and %s", row["part"], earlier, bars[at].Fill)
				default:
					colours[row["part"]] = bars[at].Fill
				}
			}
		}
		if len(colours) != len(r.Instance.Parts) {
			t.Errorf("%d of %d parts were drawn", len(colours), len(r.Instance.Parts))
		}
	})
}

func TestDatesUseTheShopsOwn24HourClock(t *testing.T) {
	page, _ := openFile(t, randomResult(datedFactory(), 1))
	page.record()
	page.expect("#facts", "starts 2030-03-25 16:00 · times in minutes")
	eval[bool](page, `app.plan.gantt.setSpan(0, 600e3) || true`)
	if labels := page.labels(); !slices.Contains(labels, "Mon 25 Mar 16:00") || !slices.Contains(labels, "23:00") || !slices.Contains(labels, "Tue 26 Mar") {
		t.Errorf("the axis has %q", labels)
	}
}

func TestTheChartZoomsFindsAndFollowsAPart(t *testing.T) {
	r := randomResult(datedFactory(), 1)
	page, _ := openFile(t, r)
	span := func() float64 { return eval[float64](page, `app.plan.gantt.to - app.plan.gantt.from`) }
	whole, fitted := span(), page.picture()
	page.press("#gantt", "+")
	page.click("#zoom-in")
	if math.Abs(whole/span()-4) > 1e-6 || page.picture() == fitted {
		t.Errorf("zooming in twice shows %v of %v", span(), whole)
	}
	if page.press("#gantt", "0"); page.picture() != fitted {
		t.Error("0 does not fit the chart again")
	}

	row := exported(r, 1)[50]
	at := eval[[2]float64](page, `{
		const {gantt} = app.plan, box = gantt.canvas.getBoundingClientRect();
		return [box.x + gantt.x((%s + %s) * 500), box.y + gantt.y(gantt.rows.findIndex(row => row.label === %q) + 0.5)];
	}`, row["start"], row["end"], row["machine"])
	page.do(chromedp.MouseClickXY(at[0], at[1]))
	page.expect("#detail", phrases(row)[0])

	page.press("#rows", kb.ArrowDown)
	page.record()
	page.press("#find", "1033")
	page.expect("#detail", r.Instance.Parts[32].ID+", step 1 of")
	if !slices.Contains(page.labels(), r.Instance.Parts[32].ID) {
		t.Error("the part's row is not in view")
	}
}
