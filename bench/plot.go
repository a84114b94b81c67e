package main

import (
	"fmt"
	"os"
	"strings"
)

const plotFile = "docs/images/quality.svg"

var plotSeconds = []float64{0.1, 0.3, 1, 3, 10}

// plot draws the share over time on large9, for the first seed.
func (b *bench) plot() {
	s := named("large9")[0]
	var curves []curve
	for _, algorithm := range []string{"gapso", "gapso-paper", "nsga2"} {
		c := curve{name: algorithm, x: plotSeconds}
		for _, seconds := range plotSeconds {
			c.y = append(c.y, share(b.solve(b.instance(s), 1, "--algorithm", algorithm, "--time", fmt.Sprint(seconds, "s")).front, b.reference(s)))
		}
		curves = append(curves, c)
	}
	for _, p := range peers {
		c, fronts := curve{name: p.name, x: plotSeconds}, b.runPeer(p, s, 1, plotSeconds...)
		for _, seconds := range plotSeconds {
			c.y = append(c.y, share(fronts[seconds], b.reference(s)))
		}
		curves = append(curves, c)
	}
	header(append([]string{"Algorithm"}, strings.Split(joined("%g s", plotSeconds), " | ")...)...)
	for _, c := range curves {
		row("%s | %s", c.name, joined("%.3f", c.y))
	}
	drawing := chart{"Share of the reference's hypervolume on large9", plotSeconds, []float64{0, 0.2, 0.4, 0.6, 0.8, 1}, "%g s", "%.1f", curves}
	check(os.WriteFile(plotFile, drawing.svg(), 0o644))
}
