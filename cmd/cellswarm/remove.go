package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/status"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func newRemoveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove [RUN...]",
		Short: "Delete runs from a broker",
		Long: `Delete runs from a broker, after which they cannot be resumed or extended. Their result files stay.
A run whose coordinator is at work is refused.`,
		Example: `  cellswarm remove monday --nats nats://planner:4222
  cellswarm remove --finished`,
	}
	broker := addBrokerFlags(cmd)
	finished := cmd.Flags().Bool("finished", false, "delete every run that has finished")
	cmd.RunE = func(cmd *cobra.Command, ids []string) error {
		if len(ids) == 0 && !*finished {
			return fault.Input("name the runs to delete, or give --finished; `cellswarm status` lists them")
		}
		return visit(cmd, *broker, func(ctx context.Context, conn *bus.Conn) error {
			wanted := ids
			if *finished {
				wanted = nil
			}
			found, err := status.ReadBriefly(ctx, conn, wanted...)
			if err != nil {
				return err
			}
			ids, err := removable(found.Runs, ids, *finished)
			if err != nil {
				return err
			}
			for _, id := range ids {
				if err := conn.Remove(ctx, id); err != nil && !errors.Is(err, bus.ErrRemoved) {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), "removed", id)
			}
			return nil
		})
	}
	return cmd
}

// removable returns the runs to delete, or an error if a named one cannot be.
func removable(runs []status.Run, named []string, finished bool) (ids []string, err error) {
	var faults fault.List
	for _, id := range named {
		switch k := slices.IndexFunc(runs, func(run status.Run) bool { return run.ID == id }); {
		case k < 0:
			faults.Add("there is no run %q: `cellswarm status` lists them", id)
		case runs[k].Active:
			faults.Add("run %s is going on: stop its coordinator first", id)
		}
	}
	for _, run := range runs {
		if finished && run.State == status.Finished || slices.Contains(named, run.ID) {
			ids = append(ids, run.ID)
		}
	}
	return ids, faults.Err()
}
