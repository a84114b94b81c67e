package main

import (
	"fmt"
	"math"
	"strings"
)

// chart is a line chart whose horizontal axis is logarithmic.
type chart struct {
	title            string
	xTicks, yTicks   []float64 // ascending, from edge to edge
	xFormat, yFormat string
	curves           []curve
}

type curve struct {
	name string
	x, y []float64
}

func (c chart) svg() []byte {
	const left, right, top, bottom = 60, 520, 30, 330
	along := func(value, first, last float64) float64 { return (value - first) / (last - first) }
	x := func(value float64) float64 {
		return left + (right-left)*along(math.Log(value), math.Log(c.xTicks[0]), math.Log(c.xTicks[len(c.xTicks)-1]))
	}
	y := func(value float64) float64 {
		return bottom - (bottom-top)*along(value, c.yTicks[0], c.yTicks[len(c.yTicks)-1])
	}
	svg := []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 380" font-family="sans-serif" font-size="13">` + "\n")
	add := func(format string, args ...any) { svg = fmt.Appendf(svg, format+"\n", args...) }
	add(`<rect width="700" height="380" fill="white"/><text x="%d" y="16">%s</text>`, left, c.title)
	for _, tick := range c.yTicks {
		add(`<path d="M%d %.0fH%d" stroke="#ddd"/><text x="%d" y="%.0f" text-anchor="end">`+c.yFormat+`</text>`, left, y(tick), right, left-8, y(tick)+4, tick)
	}
	for _, tick := range c.xTicks {
		add(`<text x="%.0f" y="%d" text-anchor="middle">`+c.xFormat+`</text>`, x(tick), bottom+22, tick)
	}
	colours, dashes := []string{"#0072b2", "#009e73", "#cc79a7", "#d55e00", "#555555"}, []string{"none", "9 3", "2 3", "12 3 2 3", "5 5"}
	for k, line := range c.curves {
		var points []string
		for i := range line.x {
			points = append(points, fmt.Sprintf("%.0f,%.0f", x(line.x[i]), y(line.y[i])))
		}
		stroke, legend := fmt.Sprintf(`fill="none" stroke-width="2.5" stroke="%s" stroke-dasharray="%s"`, colours[k], dashes[k]), top+10+24*k
		add(`<polyline points="%s" %s/>`, strings.Join(points, " "), stroke)
		add(`<path d="M%d %dh36" %s/><text x="%d" y="%d">%s</text>`, right+16, legend, stroke, right+60, legend+4, line.name)
	}
	add(`</svg>`)
	return svg
}
