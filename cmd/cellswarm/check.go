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

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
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
			p, front, err := openFront(args[0])
			if err != nil {
				return err
			}
			return checkFront(cmd.OutOrStdout(), args[0], p, front)
		},
	}
}

// openFront reads a result's plans, with the problem that evaluates them.
func openFront(path string) (*problem.Problem, []shop.Plan, error) {
	r, err := format.ReadResult(path)
	if err != nil {
		return nil, nil, err
	}
	p, err := problem.New(r.Instance)
	if err != nil {
		return nil, nil, fault.Input("%s: %w", path, err)
	}
	return p, r.Front, nil
}

func checkFront(w io.Writer, path string, p *problem.Problem, front []shop.Plan) error {
	var faults fault.List
	outcomes := make([]*problem.Outcome, len(front))
	for k, plan := range front {
		outcome, err := p.Evaluate(plan)
		if err != nil {
			faults.Add("%s: plan %d is infeasible: %s", path, k+1, err)
			continue
		}
		outcome.Parts = nil
		outcomes[k] = &outcome
		if wrong := misstated(plan, outcome); wrong != "" {
			faults.Add("%s: plan %d %s: correct the file", path, k+1, wrong)
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "plan\tmakespan\tearliness\ttardiness\tverdict")
	for k, outcome := range outcomes {
		if outcome == nil {
			fmt.Fprintf(table, "%d\t-\t-\t-\tinfeasible\n", k+1)
		} else {
			fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\n", k+1, outcome.Makespan, outcome.Earliness, outcome.Tardiness, verdict(front[k], outcome, outcomes))
		}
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

func verdict(plan shop.Plan, outcome *problem.Outcome, all []*problem.Outcome) string {
	if misstated(plan, *outcome) != "" {
		return "misstated"
	}
	better := slices.IndexFunc(all, func(other *problem.Outcome) bool {
		if other == nil {
			return false
		}
		signs := []int{cmp.Compare(other.Makespan, outcome.Makespan), other.Earliness.Compare(outcome.Earliness), other.Tardiness.Compare(outcome.Tardiness)}
		return slices.Max(signs) <= 0 && slices.Min(signs) < 0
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
