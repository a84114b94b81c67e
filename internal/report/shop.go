package report

import (
	"time"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/bound"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// shopView is the instance as the page takes it, with times and rates in thousandths.
// web/types.d.ts is the other side of every view.
type shopView struct {
	Name      string        `json:"name"`
	Paper     bool          `json:"paper"`
	Cells     []string      `json:"cells"`
	Machines  []machineView `json:"machines"`
	Parts     []partView    `json:"parts"`
	Resources []machineView `json:"resources"`
	// Calendars each pack their windows of downtime, every time as its distance from the one before.
	Calendars [][]byte `json:"calendars"`
	// Steps packs, for each step of each part, its wait and the count of its options; and of each option its machine,
	// its resource plus 1 or 0, its time, how much of that is setup, and how much goes without the resource.
	Steps []byte `json:"steps"`
	// Travel packs the usual travel, from which a plan's may differ.
	Travel    []byte      `json:"travel"`
	HasSetups bool        `json:"hasSetups"` // between families
	Labels    labelsView  `json:"labels"`
	Clock     *clockView  `json:"clock"`
	Now       shop.Number `json:"now"`
	Bound     shop.Number `json:"bound"` // of the makespan
	Replan    *replanView `json:"replan"`
}

type machineView struct {
	ID        string `json:"id"`
	Cell      int    `json:"cell"`
	Calendar  int    `json:"calendar"`
	Unlimited bool   `json:"unlimited,omitempty"`
}

type partView struct {
	ID            string           `json:"id"`
	Steps         int              `json:"steps"`
	Due           *shop.Number     `json:"due"`
	EarlinessCost shop.Number      `json:"earlinessCost"`
	TardinessCost shop.Number      `json:"tardinessCost"`
	Move          shop.Number      `json:"move,omitempty"`  // in the paper model
	Moves         []shop.Number    `json:"moves,omitempty"` // likewise, by cell
	Release       shop.Number      `json:"release"`
	After         []int            `json:"after,omitempty"`
	Fixed         [][4]shop.Number `json:"fixed,omitempty"` // start, end, when the resource is free, and the setup
}

// clockView puts times on the calendar, in milliseconds. The wall clock is read as UTC.
type clockView struct {
	Start int64   `json:"start"`
	Unit  float64 `json:"unit"`
}

// viewShop gives the calendars up to a time.
func viewShop(p *problem.Problem, until shop.Number) *shopView {
	in := p.Instance
	v := &shopView{
		Name: in.Name, Paper: p.IsPaper(), Cells: p.Cells, Now: in.Now, Bound: bound.Makespan(p),
		Steps: packSteps(p), Travel: appendDifferences(nil, usualTravel(p), nil), HasSetups: len(in.Setups) > 0,
		Labels: viewLabels(in), Resources: []machineView{},
	}
	calendars := map[*calendar.Window]int{}
	for j, machine := range in.Machines {
		v.Machines = append(v.Machines, machineView{machine.ID, p.CellOf[j], v.addCalendar(p, j, until, calendars), machine.Unlimited})
	}
	for k, resource := range in.Resources {
		v.Resources = append(v.Resources, machineView{ID: resource.ID, Calendar: v.addCalendar(p, len(in.Machines)+k, until, calendars)})
	}
	var fixedSetups []shop.Number
	if !p.IsPaper() {
		fixedSetups = p.FixedSetups()
	}
	for i := range in.Parts {
		v.Parts = append(v.Parts, viewPart(p, i, fixedSetups))
	}
	if value.Dated(in) {
		v.Clock = &clockView{value.DateAt(in, 0).UnixMilli(), float64(in.TimeUnit) / float64(time.Millisecond)}
	}
	return v
}

// addCalendar returns the number of a holder's calendar. Those on the same shifts share their windows, and so the number.
func (v *shopView) addCalendar(p *problem.Problem, holder int, until shop.Number, known map[*calendar.Window]int) int {
	var windows []calendar.Window
	var first *calendar.Window
	if !p.IsPaper() && len(p.Calendars[holder].Windows()) > 0 {
		windows = p.Calendars[holder].Windows()
		first = &windows[0]
	}
	if number, found := known[first]; found {
		return number
	}
	packed, previous := []byte{}, int64(0)
	for _, window := range windows {
		if window.Start > int64(until) {
			break
		}
		packed, previous = appendNumbers(packed, shop.Number(window.Start-previous), shop.Number(window.End-window.Start)), window.End
	}
	known[first], v.Calendars = len(v.Calendars), append(v.Calendars, packed)
	return known[first]
}

// labelsView holds each text once. Packed has, for each part and then each of its steps, the count of its labels,
// and the name and the text of each.
type labelsView struct {
	Names    []string `json:"names"`
	Headings []string `json:"headings"` // of their columns in the export
	Known    int      `json:"known"`    // so many come first, and have columns in a dispatch list
	Texts    []string `json:"texts"`
	Packed   []byte   `json:"packed"`
	Setups   bool     `json:"setups"` // some step's time includes one
}

func viewLabels(in *shop.Instance) labelsView {
	known, others := label.Names(in)
	v := labelsView{Names: append(append([]string{}, known...), others...), Known: len(known), Headings: []string{}, Texts: []string{}, Packed: []byte{}, Setups: label.HasSetups(in)}
	nameAt, textAt := map[string]int{}, map[string]int{}
	for k, name := range v.Names {
		nameAt[name], v.Headings = k, append(v.Headings, label.Heading(name))
	}
	add := func(labels []shop.Label) {
		var numbers []int
		for _, l := range labels {
			if _, met := textAt[l.Text]; !met {
				textAt[l.Text], v.Texts = len(v.Texts), append(v.Texts, l.Text)
			}
			if name, listed := nameAt[l.Name]; listed && l.Text != "" {
				numbers = append(numbers, name, textAt[l.Text])
			}
		}
		v.Packed = appendNumbers(appendNumbers(v.Packed, len(numbers)/2), numbers...)
	}
	for i := 0; i < len(in.Parts) && len(v.Names) > 0; i++ {
		add(in.Parts[i].Labels)
		for s := range in.Parts[i].Route {
			add(in.Parts[i].Detail(s).Labels)
		}
	}
	return v
}

func viewPart(p *problem.Problem, i int, fixedSetups []shop.Number) partView {
	part := &p.Instance.Parts[i]
	v := partView{ID: part.ID, Steps: len(part.Route), Due: part.Due, EarlinessCost: part.EarlinessCost, TardinessCost: part.TardinessCost}
	if !p.IsPaper() {
		v.Release, v.After = part.Release, p.After[i]
		for s, span := range part.Fixed {
			o := p.FirstOperation[i] + s
			v.Fixed = append(v.Fixed, [4]shop.Number{span.Start, span.End, p.FixedSlot(o).Released, fixedSetups[o]})
		}
		return v
	}
	v.Move = part.MoveTime
	if len(part.MoveTimes) > 0 {
		for _, cell := range p.Cells {
			v.Moves = append(v.Moves, part.MoveTimes[cell])
		}
	}
	return v
}

func packSteps(p *problem.Problem) []byte {
	var packed []byte
	for i, part := range p.Instance.Parts {
		for s, step := range part.Route {
			options, terms := []problem.Option{{Machine: p.Routes[i][s], Resource: timing.None, Time: step.Time}}, timing.Terms{}
			if !p.IsPaper() {
				options, terms = p.Options[p.FirstOperation[i]+s], p.Terms[p.FirstOperation[i]+s]
			}
			packed = appendNumbers(packed, terms.Wait, shop.Number(len(options)))
			for _, option := range options {
				setup := min(option.Time, label.SetupOf(&part, s, p.Instance.Machines[option.Machine].ID))
				packed = appendNumbers(packed, shop.Number(option.Machine), shop.Number(option.Resource+1), option.Time, setup, option.Time-terms.Attendance(option))
			}
		}
	}
	return packed
}
