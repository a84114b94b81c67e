package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"github.com/cellswarm/cellswarm/internal/format/export"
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

	least := func(cost func(shop.Plan) shop.Cost) int {
		best := slices.MinFunc(r.Front, func(a, b shop.Plan) int { return cost(a).Compare(cost(b)) })
		return slices.IndexFunc(r.Front, func(plan shop.Plan) bool { return cost(plan) == cost(best) })
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(title string, k int) {
		fmt.Fprintf(table, "%-15s\t%d\t%s\t%s\t%s\t\n", title, k+1, r.Front[k].Makespan, r.Front[k].Earliness, r.Front[k].Tardiness)
	}
	fmt.Fprintln(table, "\tplan\tmakespan\tearliness\ttardiness\t")
	row("least makespan", 0)
	row("least earliness", least(func(plan shop.Plan) shop.Cost { return plan.Earliness }))
	row("least tardiness", least(func(plan shop.Plan) shop.Cost { return plan.Tardiness }))
	row("recommended", export.Recommend(r.Front))
	if err := table.Flush(); err != nil {
		return err
	}

	fmt.Fprintln(out)
	table = tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, file := range [][2]string{
		{"report.html", "open in a browser to choose a plan"},
		{"schedule.csv", "the recommended plan"},
		{"front.csv", "the objectives of all plans"},
		{"result.json", "everything, for export, check and --warm-start"},
	} {
		fmt.Fprintf(table, "  %s\t%s\n", printable(filepath.Join(dir, file[0])), file[1])
	}
	return table.Flush()
}
