package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/coordinator"
)

// showProgress returns a function that draws a bar on a terminal. Elsewhere it logs the first front,
// and then a line at intervals that grow from a second to half a minute.
func showProgress(c *console) func(coordinator.Progress) {
	var next time.Duration
	return func(p coordinator.Progress) {
		if columns := c.columns(); columns > 0 {
			bar := progressBar(p, columns)
			c.draw(bar[:min(len(bar), max(0, columns-3))])
			return
		}
		if p.Plans == 0 || p.Elapsed < next {
			return
		}
		next = p.Elapsed + min(30*time.Second, max(time.Second, p.Elapsed/5))
		c.log.Info("searching", "seconds", math.Round(p.Elapsed.Seconds()*100)/100, "percent", int(100*p.Fraction), "plans", p.Plans,
			"makespan", p.Best[0], "earliness", p.Best[1], "tardiness", p.Best[2], "evaluations", p.Evaluations)
	}
}

func progressBar(p coordinator.Progress, columns int) string {
	text := fmt.Sprintf(" %3.0f%% %.1fs", 100*p.Fraction, p.Elapsed.Seconds())
	if p.Plans > 0 {
		text += fmt.Sprintf("  %s  best %s / %s / %s", counted(p.Plans, "plan"), number(p.Best[0]), number(p.Best[1]), number(p.Best[2]))
	}
	width := min(30, max(10, columns-70))
	filled := int(p.Fraction * float64(width))
	return "[" + strings.Repeat("#", filled) + strings.Repeat("-", width-filled) + "]" + text
}

// counted returns a count with its noun.
func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}
