package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/local"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func newSolveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve INSTANCE",
		Short: "Find the best plans for an instance, on this machine",
		Long: `Find the plans that trade makespan, earliness and tardiness off best, on all cores of this machine.

Unless told otherwise it searches for 10 s, or less once the front has settled. Ctrl-C writes the best front so far.
With --iterations, the same instance, settings and seed give the same front on any machine.`,
		Example: `  cellswarm solve shop.xlsx
  cellswarm solve shop.json --time 2m --http :8080 --out monday
  cellswarm solve shop.json --iterations 500 --seed 7`,
		Args: cobra.ExactArgs(1),
	}
	f := addRunFlags(cmd)
	slots := addSlotsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		cpu.SpareThread()
		return f.run(cmd, args[0], false, func(ctx context.Context, in *shop.Instance, s config.Settings, o coordinator.Options) (*result.Result, error) {
			return local.Solve(ctx, in, s, o, *slots)
		})
	}
	return cmd
}
