package tune

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"math"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/report"
)

//go:embed page.html
var pageSource string

// Each row of the page has two plots, of this size in pixels.
const plotWidth, plotHeight = 300.0, 36.0

type pageView struct {
	*Outcome
	Style     template.CSS
	Instances string
	Length    string
	Took      time.Duration
	Settings  string

	Rows, Fresh []rowView
	// Low and High are the ends of the axis of gains, and Zero is the pixel of 0 on it.
	Low, High, Zero float64
}

type rowView struct {
	Standing
	Duel
	Interval struct{ From, Mean, To float64 }
	Bars     []barView
}

type barView struct {
	Round               int
	Gain                float64
	X, Y, Width, Height float64
}

func (o *Outcome) writePage(w io.Writer) error {
	page, err := template.New("page").Parse(pageSource)
	if err != nil {
		return err
	}
	var names []string
	for _, in := range o.race.Instances {
		names = append(names, in.Name)
	}
	var settings strings.Builder
	if err := o.writeBest(&settings); err != nil {
		return err
	}
	v := pageView{
		Outcome: o, Style: template.CSS(report.Style), Instances: strings.Join(names, ", "), Length: o.race.length(),
		Took: o.Spent.Round(time.Second), Settings: settings.String(),
	}
	v.plot()
	return page.Execute(w, v)
}

// plot puts all intervals on one axis, and all bars on one scale.
func (v *pageView) plot() {
	var largest float64
	span := func(e Estimate) { v.Low, v.High = min(v.Low, e.Mean-e.Margin), max(v.High, e.Mean+e.Margin) }
	for _, s := range v.Ranking {
		span(s.Gain)
		for _, gain := range s.Gains {
			largest = max(largest, math.Abs(gain))
		}
	}
	for _, d := range v.Duels {
		span(d.Gain)
	}
	if v.Low == v.High {
		v.Low, v.High = -1, 1
	}
	const margin = 6
	x := func(gain float64) float64 { return margin + (gain-v.Low)/(v.High-v.Low)*(plotWidth-2*margin) }
	place := func(row rowView, e Estimate) rowView {
		row.Interval.From, row.Interval.Mean, row.Interval.To = x(e.Mean-e.Margin), x(e.Mean), x(e.Mean+e.Margin)
		return row
	}
	v.Zero = x(0)
	for _, s := range v.Ranking {
		v.Rows = append(v.Rows, place(rowView{Standing: s, Bars: bars(s.Gains, v.Rounds, cmp.Or(largest, 1))}, s.Gain))
	}
	for _, d := range v.Duels {
		v.Fresh = append(v.Fresh, place(rowView{Duel: d}, d.Gain))
	}
}

func bars(gains []float64, rounds int, largest float64) (all []barView) {
	step := min(24, plotWidth/float64(max(1, rounds)))
	for k, gain := range gains {
		height := math.Abs(gain) / largest * plotHeight / 2
		bar := barView{k + 1, gain, float64(k) * step, plotHeight / 2, 0.75 * step, height}
		if gain > 0 {
			bar.Y -= height
		}
		all = append(all, bar)
	}
	return all
}
