package main

import (
	"fmt"
	"math"
	"os"
	"strings"
)

const plotFile = "docs/images/quality.svg"

var plotSeconds = []float64{0.1, 0.3, 1, 3, 10}

type curve struct {
	name   string
	shares []float64
}

// plot draws the share over time on large9, for the first seed.
func (b *bench) plot() {
	s := named("large9")[0]
	var curves []curve
	for _, algorithm := range []string{"gapso", "gapso-paper", "nsga2"} {
		c := curve{name: algorithm}
		for _, seconds := range plotSeconds {
			c.shares = append(c.shares, share(b.solve(b.instance(s), 1, "--algorithm", algorithm, "--time", fmt.Sprint(seconds, "s")).front, b.reference(s)))
		}
		curves = append(curves, c)
	}
	for _, p := range peers {
		c, fronts := curve{name: p.name}, b.runPeer(p, s, 1, plotSeconds...)
		for _, seconds := range plotSeconds {
			c.shares = append(c.shares, share(fronts[seconds], b.reference(s)))
		}
		curves = append(curves, c)
	}
	header(append([]string{"Algorithm"}, strings.Split(joined("%g s", plotSeconds), " | ")...)...)
	for _, c := range curves {
		row("%s | %s", c.name, joined("%.3f", c.shares))
	}
	check(os.WriteFile(plotFile, drawing(curves), 0o644))
}

func drawing(curves []curve) []byte {
	const left, right, top, bottom = 60, 520, 30, 330
	x := func(seconds float64) float64 { return left + (right-left)*(math.Log10(seconds)+1)/2 }
	y := func(share float64) float64 { return bottom - (bottom-top)*share }
	svg := []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 380" font-family="sans-serif" font-size="13">` + "\n")
	add := func(format string, args ...any) { svg = fmt.Appendf(svg, format+"\n", args...) }
	add(`<rect width="700" height="380" fill="white"/><text x="%d" y="16">Share of the reference's hypervolume on large9</text>`, left)
	for _, share := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} {
		add(`<path d="M%d %.0fH%d" stroke="#ddd"/><text x="%d" y="%.0f" text-anchor="end">%.1f</text>`, left, y(share), right, left-8, y(share)+4, share)
	}
	for _, seconds := range plotSeconds {
		add(`<text x="%.0f" y="%d" text-anchor="middle">%g s</text>`, x(seconds), bottom+22, seconds)
	}
	colours, dashes := []string{"#0072b2", "#009e73", "#cc79a7", "#d55e00", "#555555"}, []string{"none", "9 3", "2 3", "12 3 2 3", "5 5"}
	for k, c := range curves {
		var points []string
		for i, share := range c.shares {
			points = append(points, fmt.Sprintf("%.0f,%.0f", x(plotSeconds[i]), y(share)))
		}
		stroke, legend := fmt.Sprintf(`fill="none" stroke-width="2.5" stroke="%s" stroke-dasharray="%s"`, colours[k], dashes[k]), top+10+24*k
		add(`<polyline points="%s" %s/>`, strings.Join(points, " "), stroke)
		add(`<path d="M%d %dh36" %s/><text x="%d" y="%d">%s</text>`, right+16, legend, stroke, right+60, legend+4, c.name)
	}
	add(`</svg>`)
	return svg
}
