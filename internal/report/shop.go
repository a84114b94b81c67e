package report

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/bound"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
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
	Calendars [][][2]int64  `json:"calendars"`
	// Steps packs, for each step of each part, the count of its options and the machine and time of each.
	Steps []byte `json:"steps"`
	// Setups packs machine, from and to, each plus 1 so that 0 means any, and the time of each rule.
	Setups []byte `json:"setups"`
	// Transfers packs the two cells and the time of each transfer.
	Transfers []byte      `json:"transfers"`
	Clock     *clockView  `json:"clock"`
	Now       shop.Number `json:"now"`
	Bound     shop.Number `json:"bound"` // of the makespan
	Replan    *replanView `json:"replan"`
}

type machineView struct {
	ID       string `json:"id"`
	Cell     int    `json:"cell"`
	Calendar int    `json:"calendar"`
}

type partView struct {
	ID            string           `json:"id"`
	Steps         int              `json:"steps"`
	Due           *shop.Number     `json:"due"`
	EarlinessCost shop.Number      `json:"earlinessCost"`
	TardinessCost shop.Number      `json:"tardinessCost"`
	Move          shop.Number      `json:"move"`
	Moves         []shop.Number    `json:"moves,omitempty"` // by cell
	Family        int              `json:"family"`          // as in Setups
	Release       shop.Number      `json:"release"`
	After         []int            `json:"after,omitempty"`
	Fixed         [][2]shop.Number `json:"fixed,omitempty"`
}

// clockView puts times on the calendar, in milliseconds. The wall clock is read as UTC.
type clockView struct {
	Start int64   `json:"start"`
	Unit  float64 `json:"unit"`
}

func viewShop(p *problem.Problem) *shopView {
	in := p.Instance
	v := &shopView{
		Name: in.Name, Paper: p.IsPaper(), Cells: p.Cells, Now: in.Now, Bound: bound.Makespan(p),
		Steps: packSteps(p), Setups: packSetups(p), Transfers: packTransfers(p),
	}
	for j, machine := range in.Machines {
		var windows []calendar.Window
		if !p.IsPaper() {
			windows = p.Calendars[j].Windows()
		}
		v.Machines = append(v.Machines, machineView{machine.ID, p.CellOf[j], v.addCalendar(windows)})
	}
	for i := range in.Parts {
		v.Parts = append(v.Parts, viewPart(p, i))
	}
	if value.Dated(in) {
		v.Clock = &clockView{value.DateAt(in, 0).UnixMilli(), float64(in.TimeUnit) / float64(time.Millisecond)}
	}
	return v
}

// addCalendar returns the number of the calendar with these windows. Machines on the same shifts share one.
func (v *shopView) addCalendar(windows []calendar.Window) int {
	pairs := make([][2]int64, len(windows))
	for k, window := range windows {
		pairs[k] = [2]int64{window.Start, window.End}
	}
	if at := slices.IndexFunc(v.Calendars, func(known [][2]int64) bool { return slices.Equal(known, pairs) }); at >= 0 {
		return at
	}
	v.Calendars = append(v.Calendars, pairs)
	return len(v.Calendars) - 1
}

func viewPart(p *problem.Problem, i int) partView {
	part := &p.Instance.Parts[i]
	v := partView{ID: part.ID, Steps: len(part.Route), Due: part.Due, EarlinessCost: part.EarlinessCost, TardinessCost: part.TardinessCost}
	if !p.IsPaper() {
		v.Family, v.Release, v.After = p.Families[i]-setups.Any, part.Release, p.After[i]
	}
	for _, span := range part.Fixed {
		v.Fixed = append(v.Fixed, [2]shop.Number{span.Start, span.End})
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
			options := []problem.Option{{Machine: p.Routes[i][s], Time: step.Time}}
			if p.Flexible {
				options = p.Options[p.FirstOperation[i]+s]
			}
			packed = appendNumbers(packed, len(options))
			for _, option := range options {
				packed = appendNumbers(packed, shop.Number(option.Machine), option.Time)
			}
		}
	}
	return packed
}

func packTransfers(p *problem.Problem) []byte {
	cells := map[string]shop.Number{}
	for c, cell := range p.Cells {
		cells[cell] = shop.Number(c)
	}
	packed := []byte{}
	for _, transfer := range p.Instance.Transfers {
		packed = appendNumbers(packed, cells[transfer.From], cells[transfer.To], transfer.Time)
	}
	return packed
}

func packSetups(p *problem.Problem) []byte {
	machines := map[string]int{}
	for j, machine := range p.Instance.Machines {
		machines[machine.ID] = j + 1
	}
	packed := []byte{}
	for _, rule := range p.Instance.Setups {
		from, to := p.Setups.Family(rule.From)-setups.Any, p.Setups.Family(rule.To)-setups.Any
		packed = appendNumbers(packed, machines[rule.Machine], from, to)
		packed = appendNumbers(packed, rule.Time)
	}
	return packed
}
