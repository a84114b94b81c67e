package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/report"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func newReportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report RESULT",
		Short: "Write the web page of a result again",
		Long: "Report writes one HTML file that works offline: the front, each plan's Gantt chart, and the course of the search.\n" +
			"RESULT is a result.json or its folder. Plans that were edited by hand are shown with their true values.",
		Example: "  cellswarm report plans/result.json\n  cellswarm report plans --out week-12.html",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			source := format.ResultPath(args[0])
			r, err := format.ReadResult(source)
			if err != nil {
				return err
			}
			if err := restate(cmd, r, source); err != nil {
				return err
			}
			page, err := pagePath(out, source)
			if err != nil {
				return err
			}
			named, err := nameForPage(source, page)
			if err != nil {
				return err
			}
			if err := atomicfile.Write(page, func(w io.Writer) error { return report.WriteFor(w, r, named) }); err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), "Wrote", page)
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the page's `FILE`, or a folder for it (default report.html beside the result)")
	return cmd
}

// restate gives each plan its true objectives, and refuses a result with an infeasible plan.
func restate(cmd *cobra.Command, r *result.Result, source string) error {
	p, err := problem.New(r.Instance)
	if err != nil {
		return fault.Input("%s: %w", source, err)
	}
	var warnings []string
	plans := make([]*shop.Plan, len(r.Front), len(r.Front)+1)
	for i := range r.Front {
		plans[i] = &r.Front[i]
	}
	if r.Replan != nil {
		plans = append(plans, &r.Replan.LeastChanged)
		if r.Replan.Recommended != nil {
			plans = append(plans, r.Replan.Recommended)
		}
	}
	for i, plan := range plans {
		truth, err := p.Evaluate(*plan)
		if err != nil {
			return fault.Input("%s: plan %d is infeasible: %w", source, i+1, err)
		}
		if wrong := misstated(*plan, truth); wrong != "" {
			plan.Makespan, plan.Earliness, plan.Tardiness = truth.Makespan, truth.Earliness, truth.Tardiness
			warnings = append(warnings, fmt.Sprintf("%s: plan %d %s; the true values are shown", source, i+1, wrong))
		}
	}
	printWarnings(cmd, warnings)
	return nil
}

func pagePath(out, source string) (string, error) {
	const name = "report.html"
	if out == "" {
		return filepath.Join(filepath.Dir(source), name), nil
	}
	target, err := os.Stat(out)
	if err == nil && target.IsDir() || os.IsPathSeparator(out[len(out)-1]) {
		return filepath.Join(out, name), nil
	}
	if stored, _ := os.Stat(source); err == nil && os.SameFile(stored, target) {
		return "", fault.Input("--out %s would replace the result itself: name an .html file", out)
	}
	return out, nil
}

// nameForPage returns the result's full path, or "" where the page finds it by itself, even after their folder has moved.
func nameForPage(source, page string) (string, error) {
	if filepath.Clean(source) == filepath.Join(filepath.Dir(page), "result.json") {
		return "", nil
	}
	return filepath.Abs(source)
}
