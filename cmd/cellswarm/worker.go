package main

import (
	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/worker"
)

func newWorkerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Lend this machine to the runs on a broker",
		Long: `Run islands of any run on a broker, until stopped. Workers may come and go at any time.
On Ctrl-C or SIGTERM a worker stores its islands and hands them to the others.`,
		Example: `  CELLSWARM_TOKEN=... cellswarm worker --nats nats://planner:4222`,
		Args:    cobra.NoArgs,
	}
	var o worker.Options
	o.Broker.AddFlags(cmd.Flags())
	cmd.Flags().StringVar(&o.Name, "worker-name", "", "name in status and results (default: host and process id)")
	cmd.Flags().StringVar(&o.HTTP, "http", "", "serve /healthz and /metrics at this `address`; :8080 is for this machine alone")
	slots, logs := addSlotsFlag(cmd), addLogFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c, err := logs.console(cmd, true)
		if err != nil {
			return err
		}
		ctx, stop := interruptible(cmd)
		defer stop()
		cpu.SpareThread()
		o.Slots, o.Logger = *slots, c.log
		return worker.Run(ctx, o)
	}
	return cmd
}

func addSlotsFlag(cmd *cobra.Command) *int {
	return cmd.Flags().Int("slots", 0, "islands that compute at once; more take turns (default: one per core)")
}
