package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/local"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func newReplanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replan RESULT [INSTANCE] --now TIME",
		Short: "Go on from a plan after a rush order, a breakdown or a delay",
		Long: `Replan goes on from a plan of RESULT: the recommended one, unless you name another. All that has begun by --now
stays as it is. The rest is planned anew, and the least changed of the plans that cost about the least is recommended.

INSTANCE is your instance as it is today: add a rush order to its routing, or a breakdown to its downtime.
The shop is taken to have followed the plan, except where the columns "actual start" and "actual end" say otherwise.
They may stand in the routing, or in the workbook that export wrote: give that as INSTANCE, or as --progress.

It searches on this machine, or with --nats on the workers of a broker, as coordinator does.`,
		Example: `  cellswarm replan monday shop.xlsx --now "2030-03-25 12:00" --out noon
  cellswarm replan monday --now 360 --freeze 30 --plan 12
  cellswarm replan monday shop.xlsx --progress plan.xlsx --now 6h`,
		Args: cobra.RangeArgs(1, 2),
	}
	own := addReplanFlags(cmd)
	f, slots := addRunFlags(cmd), addSlotsFlag(cmd)
	addCoordinatorFlags(cmd, &f.options)
	cmd.Flag("nats").Usage = "`URL` of a broker whose workers are to search (default: search on this machine)"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		onBroker := f.options.Broker.URL != ""
		var job *replan.Job
		prepare := func(c *console) (*shop.Instance, error) {
			request, err := own.request(c, args, f.input)
			if err != nil {
				return nil, err
			}
			job, err = replan.Prepare(*request)
			if err != nil {
				return nil, err
			}
			warnOf(c, job.Warnings)
			return job.Instance, nil
		}
		search := func(ctx context.Context, in *shop.Instance, s config.Settings, o coordinator.Options) (*result.Result, error) {
			o.WarmStart, o.Overhead = slices.Concat(job.WarmStart, o.WarmStart), o.Overhead+job.FitInto(s.Time, o.Deadline)
			if onBroker {
				return coordinator.Run(ctx, in, s, o)
			}
			cpu.SpareThread()
			return local.Solve(ctx, in, s, o, *slots)
		}
		return f.runFrom(cmd, "replan", onBroker, prepare, finishing(search, func(r *result.Result) error { return job.Finish(r) }))
	}
	return cmd
}

// finishing adds a last step to a solver, which also takes the result of a run that has failed on the way.
func finishing(solve solver, finish func(*result.Result) error) solver {
	return func(ctx context.Context, in *shop.Instance, s config.Settings, o coordinator.Options) (*result.Result, error) {
		r, failure := solve(ctx, in, s, o)
		if r == nil {
			return nil, failure
		}
		if err := finish(r); err != nil && failure == nil {
			return r, fmt.Errorf("the plans may have needless changes: %w", err)
		}
		return r, failure
	}
}
