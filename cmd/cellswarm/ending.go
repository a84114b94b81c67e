package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/result"
)

// errCutShort ends a command with status 3.
var errCutShort = errors.New("the run was cut short, and its result holds the best front so far")

func cutShort(r *result.Result) bool {
	return r.Run.StoppedBy == "interrupt" || r.Run.StoppedBy == "deadline" || len(r.Run.Missing) > 0
}

// interruptible returns a context that ends at the first Ctrl-C, SIGTERM or hangup. A second of the former two ends
// the process. Hangups do not: they come in pairs, and take the reader of the log with them.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	signals, harmless := []os.Signal{os.Interrupt, syscall.SIGTERM}, make(chan os.Signal, 1)
	signal.Notify(harmless, syscall.SIGPIPE)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
		signal.Notify(harmless, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
	context.AfterFunc(ctx, stop)
	return ctx, func() { stop(); signal.Stop(harmless) }
}

// exitIfOverdue ends the process at the deadline, unless that is 0 or called off. It guards the reading of input,
// which can block where no context reaches.
func exitIfOverdue(cmd *cobra.Command, deadline time.Duration) (callOff func() bool) {
	if deadline <= 0 {
		return func() bool { return true }
	}
	return time.AfterFunc(deadline, func() {
		fmt.Fprintln(cmd.ErrOrStderr(), "cellswarm: the deadline has come while the input was still being read: raise --deadline")
		os.Exit(1)
	}).Stop
}

// removeWritten deletes a run whose result has been written, if it has finished. It gives up at the limit.
func removeWritten(c *console, broker config.Broker, r *result.Result, finished bool, limit time.Duration) {
	const next = "resume it with --run-id, or delete it with `cellswarm remove`"
	if !finished {
		c.log.Warn("the run stays on the broker; "+next, "run", r.Run.ID)
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	conn, err := bus.Dial(ctx, broker, nil)
	if err == nil {
		defer conn.Close()
		err = conn.Remove(ctx, r.Run.ID)
	}
	if err != nil && !errors.Is(err, bus.ErrRemoved) {
		c.log.Warn("cannot delete the run; do so with `cellswarm remove`", "run", r.Run.ID, "error", err)
	}
}
