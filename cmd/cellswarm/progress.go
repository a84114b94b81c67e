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
		if c.columns() > 0 {
			c.drawProgress(p.Fraction, progressText(p))
			return
		}
		if p.Plans == 0 || p.Elapsed < next || p.Trouble != "" { // the coordinator logs what holds it up
			return
		}
		next = p.Elapsed + min(30*time.Second, max(time.Second, p.Elapsed/5))
		c.log.Info("searching", "seconds", math.Round(p.Elapsed.Seconds()*100)/100, "percent", int(100*p.Fraction), "plans", p.Plans,
			"makespan", p.Best[0], "earliness", p.Best[1], "tardiness", p.Best[2], "evaluations", p.Evaluations)
	}
}

func progressText(p coordinator.Progress) string {
	text := fmt.Sprintf(" %3.0f%% %.1fs", 100*p.Fraction, p.Elapsed.Seconds())
	if p.Trouble != "" {
		text += "  held up"
	}
	if p.Plans > 0 {
		text += fmt.Sprintf("  %s  best %s / %s / %s", counted(p.Plans, "plan"), number(p.Best[0]), number(p.Best[1]), number(p.Best[2]))
	}
	return text
}

// drawProgress draws a bar that is filled to a fraction, and as much of the text as fits after it.
func (c *console) drawProgress(fraction float64, text string) {
	columns := c.columns()
	width := min(30, max(10, columns-70))
	filled := int(fraction * float64(width))
	bar := "[" + strings.Repeat("#", filled) + strings.Repeat("-", width-filled) + "]" + text
	c.draw(bar[:min(len(bar), max(0, columns-3))])
}

// counted returns a count with its noun.
func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}
