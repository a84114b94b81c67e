package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/status"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func newStatusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show the runs, workers and islands on a broker",
		Example: `  cellswarm status --nats nats://planner:4222
  cellswarm status --run-id monday --json`,
		Args: cobra.NoArgs,
	}
	broker := addBrokerFlags(cmd)
	id := cmd.Flags().String("run-id", "", "show this run alone, with its islands even if it has finished")
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return visit(cmd, *broker, func(ctx context.Context, conn *bus.Conn) error {
			found, err := status.Read(ctx, conn, strings.Fields(*id)...)
			if err != nil {
				return err
			}
			if *id != "" && len(found.Runs) == 0 {
				return fault.Input("there is no run %q: leave out --run-id to see all", *id)
			}
			if *asJSON {
				encoder := json.NewEncoder(cmd.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(found)
			}
			return printStatus(cmd.OutOrStdout(), found, *id != "")
		})
	}
	return cmd
}

// visit does a short errand on the broker. Unlike a worker, it does not wait long for one.
func visit(cmd *cobra.Command, broker config.Broker, errand func(context.Context, *bus.Conn) error) error {
	dialling, cancel := context.WithTimeout(cmd.Context(), 3*time.Second)
	defer cancel()
	conn, err := bus.Dial(dialling, broker, nil)
	if err != nil {
		return err
	}
	defer conn.Close()
	conn.Hurry()
	ctx, cancel := context.WithTimeout(cmd.Context(), time.Minute)
	defer cancel()
	err = errand(ctx, conn)
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("the broker at %s has not finished within a minute: it is busy, or the link to it is slow; try again, with one run at a time", conn.Address())
	}
	return err
}

func printStatus(out io.Writer, found status.Status, allIslands bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	section := func(rows int, heading, none string) {
		if rows == 0 {
			heading = none
		}
		fmt.Fprintln(table, heading)
	}
	section(len(found.Runs), "RUN\tINSTANCE\tSTATE\tELAPSED\tISLANDS\tEVALUATIONS\tSTORED", "No runs. Start one with: cellswarm coordinator INSTANCE")
	for _, run := range found.Runs {
		state := run.State
		if run.Error == "" && run.StoppedBy != "" {
			state += " (" + run.StoppedBy + ")"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%.1fs\t%d\t%d\t%d kB\n", run.ID, cell(run.Instance), cell(state), run.Seconds, len(run.Islands), run.Evaluations, run.Bytes/1000)
	}
	for _, run := range found.Runs {
		if run.Error != "" {
			fmt.Fprintf(table, "\nRun %s is %s: %s\n", run.ID, run.State, cell(run.Error))
		}
	}
	fmt.Fprintln(table)
	section(len(found.Workers), "WORKER\tSLOTS\tISLANDS", "No workers. Start one with: cellswarm worker")
	idle := 0
	for _, worker := range found.Workers {
		fmt.Fprintf(table, "%s\t%d\t%d\n", cell(worker.Name), worker.Slots, worker.Islands)
		idle += max(0, worker.Slots-worker.Islands)
	}
	if idle > 0 {
		fmt.Fprintf(table, "Idle: %s\n", counted(idle, "core"))
	}
	for _, run := range found.Runs {
		if len(run.Islands) == 0 || run.StoppedBy != "" && !allIslands {
			continue
		}
		fmt.Fprintln(table, "\nRUN\tISLAND\tWORKER\tITERATIONS\tEVALUATIONS\tPLANS")
		for _, island := range run.Islands {
			fmt.Fprintf(table, "%s\t%d\t%s\t%d\t%d\t%d\n", run.ID, island.Number, cmp.Or(cell(island.Worker), "-"), island.Iterations, island.Evaluations, island.Plans)
		}
	}
	return table.Flush()
}

// cell keeps a name on its line and in its column.
func cell(text string) string {
	quoted := strconv.QuoteToGraphic(text)
	return quoted[1 : len(quoted)-1]
}
