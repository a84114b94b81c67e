package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func newExportCommand() *cobra.Command {
	var choice export.Choice
	cmd := &cobra.Command{
		Use:   "export RESULT",
		Short: "Write one plan of a result as a workbook or CSV, to hand out",
		Long: `Export writes one plan of a result.json, or of the one in a folder: the recommended plan, unless you choose
by number, objective or weights. A workbook has a dispatch list for each machine, and each part's completion,
earliness and tardiness. CSV has the same in one table.

Fill in the workbook's columns "actual start" and "actual end", and replan takes it back as the shop's progress.`,
		Example: `  cellswarm export out --out plan.xlsx
  cellswarm export out/result.json --plan 12 --out plan.xlsx
  cellswarm export out --objective tardiness --out on-time.csv
  cellswarm export out --weights 1,0,3`,
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&choice.Plan, "plan", "", "the plan with this `NUMBER` in the report and in front.csv; after a replan also least-changed")
	flags.StringVar(&choice.Objective, "objective", "", "the best plan for makespan, earliness, tardiness or total cost")
	flags.StringVar(&choice.Weights, "weights", "", "the best compromise with these weights for makespan, earliness and tardiness, as `M,E,T`")
	out := flags.String("out", "", "write to `FILE`: .xlsx, .csv or .tsv (default: CSV on stdout)")
	offer(cmd, "objective", "makespan", "earliness", "tardiness", "cost")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return exportPlan(cmd, args[0], choice, *out) }
	return cmd
}

func exportPlan(cmd *cobra.Command, path string, choice export.Choice, out string) error {
	p, r, err := openResult(path)
	if err != nil {
		return err
	}
	review := export.NewReview(p, r)
	front := review.Plans
	k, err := choice.Among(r)
	if err != nil {
		return err
	}
	plan, err := review.Timetable(k)
	if err != nil {
		return fault.Input("%s: plan %d is infeasible: %w", path, k+1, err)
	}
	if wrong := misstated(front[k], plan.Outcome); wrong != "" {
		printWarnings(cmd, []string{fmt.Sprintf("%s: plan %d %s; the true values are written", path, k+1, wrong)})
	}
	summary := fmt.Sprintf("plan %d of %d: makespan %s, earliness %s, tardiness %s", k+1, len(front), plan.Makespan, plan.Earliness, plan.Tardiness)
	if out == "" {
		fmt.Fprintln(cmd.ErrOrStderr(), summary)
		return table.WriteCSV(cmd.OutOrStdout(), ',', plan.Schedule())
	}
	warnings, err := format.WritePlan(out, plan, k+1)
	if err != nil {
		return err
	}
	printWarnings(cmd, warnings)
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s with %s\n", out, summary)
	return nil
}
