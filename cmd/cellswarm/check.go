package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func newCheckCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check RESULT",
		Short: "Evaluate a result's plans afresh, also after editing them",
		Long: `Check evaluates every plan of a result.json, or of the one in a folder, and prints its true objectives.
It ends with status 1 if a plan breaks a rule of its model or states other values than it has.`,
		Example: "  cellswarm check out/result.json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			plans, err := evaluateResult(args[0])
			if err != nil {
				return err
			}
			return printCheck(cmd.OutOrStdout(), args[0], plans)
		},
	}
}

// openResult reads a result, with the problem that evaluates its plans.
func openResult(path string) (*problem.Problem, *result.Result, error) {
	r, err := format.ReadResult(path)
	if err != nil {
		return nil, nil, err
	}
	p, err := problem.New(r.Instance)
	if err != nil {
		return nil, nil, fault.Input("%s: %w", path, err)
	}
	return p, r, nil
}

// checkedPlan is what is kept of a plan, so that a large front is never held whole.
type checkedPlan struct {
	actual     problem.Outcome // without its parts
	infeasible error
	misstated  string
}

// evaluateResult evaluates each plan while the next ones are read.
func evaluateResult(path string) ([]*checkedPlan, error) {
	var p *problem.Problem
	var plans []*checkedPlan
	var evaluating errgroup.Group
	evaluating.SetLimit(2) // reading is the slower half
	var stated []shop.Plan // only the objectives
	evaluate := func(in *shop.Instance, plan shop.Plan) (err error) {
		if p == nil {
			p, err = problem.New(in)
		}
		if err != nil {
			return err
		}
		checked := new(checkedPlan)
		plans = append(plans, checked)
		stated = append(stated, shop.Plan{Makespan: plan.Makespan, Earliness: plan.Earliness, Tardiness: plan.Tardiness})
		evaluating.Go(func() error {
			checked.actual, checked.infeasible = p.Evaluate(plan)
			checked.actual.Parts, checked.misstated = nil, misstated(plan, checked.actual)
			return nil
		})
		return nil
	}
	r, err := format.ScanResult(path, evaluate)
	if err == nil {
		for _, beside := range shortlist.Plans(&result.Result{Front: stated, Replan: r.Replan})[len(stated):] {
			err = cmp.Or(err, evaluate(r.Instance, beside))
		}
	}
	return plans, cmp.Or(evaluating.Wait(), err)
}

func printCheck(w io.Writer, path string, plans []*checkedPlan) error {
	var faults fault.List
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "plan\tmakespan\tearliness\ttardiness\tverdict")
	for k, plan := range plans {
		if plan.infeasible != nil {
			faults.Add("%s: plan %d is infeasible: %s", path, k+1, plan.infeasible)
			fmt.Fprintf(table, "%d\t-\t-\t-\tinfeasible\n", k+1)
			continue
		}
		if plan.misstated != "" {
			faults.Add("%s: plan %d %s: correct the file", path, k+1, plan.misstated)
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\n", k+1, plan.actual.Makespan, plan.actual.Earliness, plan.actual.Tardiness, plan.verdict(plans))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if err := faults.Err(); err != nil {
		return errors.New(err.Error()) // the file was readable, so this is a failed check and not bad input
	}
	_, err := fmt.Fprintln(w, "Every plan is feasible and has the values that it states.")
	return err
}

func (plan *checkedPlan) verdict(all []*checkedPlan) string {
	if plan.misstated != "" {
		return "misstated"
	}
	better := slices.IndexFunc(all, func(other *checkedPlan) bool {
		a, b := other.actual, plan.actual
		signs := []int{cmp.Compare(a.Makespan, b.Makespan), a.Earliness.Compare(b.Earliness), a.Tardiness.Compare(b.Tardiness)}
		return other.infeasible == nil && slices.Max(signs) <= 0 && slices.Min(signs) < 0
	})
	if better >= 0 {
		return fmt.Sprintf("holds, but plan %d is better", better+1)
	}
	return "holds"
}

// misstated says which of a plan's stated values are not its true ones, or returns "".
func misstated(plan shop.Plan, outcome problem.Outcome) string {
	var wrong []string
	compare := func(objective string, stated, actual fmt.Stringer) {
		if stated != actual {
			wrong = append(wrong, fmt.Sprintf("states %s %s but has %s", objective, stated, actual))
		}
	}
	compare("makespan", plan.Makespan, outcome.Makespan)
	compare("earliness", plan.Earliness, outcome.Earliness)
	compare("tardiness", plan.Tardiness, outcome.Tardiness)
	return strings.Join(wrong, ", and ")
}
