package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/bound"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

var stopReasons = map[string]string{
	"time":       "the time was up",
	"iterations": "all iterations were done",
	"patience":   "the front had stopped improving",
	"settled":    "the front had settled",
	"complete":   "no better plan exists",
	"deadline":   "the deadline had come",
	"interrupt":  "the run was interrupted",
}

// printSummary shows the best plan for each objective, the recommended one, and where the files are.
func printSummary(out io.Writer, r *result.Result, dir string) error {
	repeatable := "not repeatable"
	if r.Run.Repeatable {
		repeatable = "repeatable"
	}
	fmt.Fprintf(out, "%s: %s after %.2f s on %s; %s (%s).\n\n", printable(r.Instance.Name), counted(len(r.Front), "plan"),
		r.Run.Seconds, counted(r.Run.Settings.Islands, "island"), stopReasons[r.Run.StoppedBy], repeatable)

	p, err := problem.New(r.Instance)
	if err != nil {
		return err
	}
	review := export.NewReview(p, r)
	if err := printPlans(out, r, review); err != nil {
		return err
	}
	recommended := shortlist.Recommended(r)
	fmt.Fprintf(out, "\nThe recommended plan is %s.\n%s\n", shortlist.Reason(r), distanceFromBound(review.Plans[recommended].Makespan, bound.Makespan(p)))
	if r.Replan != nil {
		printChanges(out, r, review, recommended)
	}
	fmt.Fprintln(out)
	if err := printFiles(out, dir); err != nil || p.IsPaper() {
		return err
	}
	_, err = fmt.Fprintf(out, "\nAfter a rush order or a breakdown, add it to the instance and run: cellswarm replan %s INSTANCE --now TIME\n", printable(shellWord(dir)))
	return err
}

func printPlans(out io.Writer, r *result.Result, review *export.Review) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(title, number string, plan shop.Plan, late int, changed string) {
		fmt.Fprintf(table, "%-16s\t%s\t%s\t%s\t%s\t%s\t%d\t%s\n", title, number, plan.Makespan, plan.Earliness, plan.Tardiness, shortlist.TotalCost(plan), late, changed)
	}
	ifReplanned := func(cell any) string {
		if r.Replan == nil {
			return ""
		}
		return fmt.Sprint(cell, "\t")
	}
	offered := func(title string, choice export.Choice) {
		if k, err := choice.Among(r); err == nil { // only a replan has a least changed plan
			figures := review.Figures(review.Plans[k])
			row(title, strconv.Itoa(k+1), review.Plans[k], figures.Late, ifReplanned(figures.Changed.Total()))
		}
	}
	fmt.Fprintf(table, "\tplan\tmakespan\tearliness\ttardiness\ttotal cost\tlate parts\t%s\n", ifReplanned("changes"))
	if r.Replan != nil {
		row("the plan before", "", r.Replan.Previous, len(r.Replan.LateBefore), ifReplanned(""))
	}
	for _, objective := range []string{"makespan", "earliness", "tardiness"} {
		offered("least "+objective, export.Choice{Objective: objective})
	}
	offered("least total cost", export.Choice{Objective: "cost"})
	offered("least changed", export.Choice{Plan: export.LeastChanged})
	offered("recommended", export.Choice{})
	return table.Flush()
}

func distanceFromBound(makespan, least shop.Number) string {
	if makespan <= least {
		return "Its makespan equals the lower bound: no plan is shorter."
	}
	percent := math.Ceil(1000*float64(makespan-least)/float64(least)) / 10
	return fmt.Sprintf("Its makespan is %.1f%% above the lower bound of %s, which no plan can beat.", percent, least)
}

// printChanges says what a replan has fixed, and what the recommended plan changes.
func printChanges(out io.Writer, r *result.Result, review *export.Review, recommended int) {
	const mostNamed = 10
	in, plan := r.Instance, review.Plans[recommended]
	fixed := 0
	for _, part := range in.Parts {
		fixed += len(part.Fixed)
	}
	changed := review.Figures(plan).Changed
	fmt.Fprintf(out, "As of %s, it keeps %s fixed; %s changed machine, and %d changed order.\n",
		value.FormatMoment(in, in.Now), counted(fixed, "operation"), counted(changed.Machine, "operation"), changed.Order)
	if changed.Resource > 0 {
		fmt.Fprintf(out, "%s kept machine and order, but changed operator or tool.\n", counted(changed.Resource, "operation"))
	}
	if gains := review.FurtherGains(); gains != "" {
		fmt.Fprintln(out, gains)
	}
	late := review.BecameLate(plan)
	switch {
	case len(late) == 0:
		fmt.Fprintln(out, "No part became late.")
	case len(late) > mostNamed:
		fmt.Fprintf(out, "%d parts became late: %s, and more that report.html lists.\n", len(late), printable(strings.Join(late[:mostNamed], ", ")))
	default:
		fmt.Fprintf(out, "%s became late: %s.\n", counted(len(late), "part"), printable(strings.Join(late, ", ")))
	}
}

func printFiles(out io.Writer, dir string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, file := range [][2]string{
		{"report.html", "open in a browser to choose a plan and print it"},
		{"schedule.csv", "the recommended plan"},
		{"front.csv", "the objectives of all plans"},
		{"result.json", "everything, for export, replan, check and --warm-start"},
	} {
		fmt.Fprintf(table, "  %s\t%s\n", printable(filepath.Join(dir, file[0])), file[1])
	}
	return table.Flush()
}
