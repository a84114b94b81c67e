package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/coordinator"
)

func newCoordinatorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coordinator INSTANCE",
		Short: "Solve an instance with the workers on a broker",
		Long: `Publish a run on a broker, share its islands out among the workers, and write the result.

The same command resumes a run that was stopped or killed, and a larger --time or --iterations extends a finished one.
The budget counts from the run's first start, and only while workers run its islands.`,
		Example: `  cellswarm coordinator shop.xlsx --nats nats://planner:4222 --run-id monday --time 10m`,
		Args:    cobra.ExactArgs(1),
	}
	f := addRunFlags(cmd)
	addCoordinatorFlags(cmd, &f.options)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], true, coordinator.Run) }
	return cmd
}

// addCoordinatorFlags adds the flags of a run that is held on a broker.
func addCoordinatorFlags(cmd *cobra.Command, o *coordinator.Options) {
	flags := cmd.Flags()
	flags.StringVar(&o.RunID, "run-id", "", "the run's name on the broker (default: derived from instance and settings)")
	flags.BoolVar(&o.Remove, "remove", false, "delete the run from the broker once it has finished and its result is written")
	flags.IntVar(&o.Replicas, "replicas", 1, "servers of a NATS cluster that keep a new run")
	flags.Var((*byteSize)(&o.StoreLimit), "store-limit", "most that the run may take on the broker, such as 500MB (default: no limit)")
	flags.DurationVar(&o.Lease, "lease", 6*time.Second, "how long a worker may be silent before its islands go to others")
	o.Broker.AddFlags(flags)
}
