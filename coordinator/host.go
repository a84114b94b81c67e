package coordinator

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/format"
)

const (
	// usualIslands is fixed, because a sync run must not depend on the machines that it happens to have.
	usualIslands = 8
	mostChosen   = bus.MostGrown
)

// A host is all that differs between a run on a cluster and one inside a single process.
type host interface {
	// identify gives a draft what other processes need to find the run and read its instance.
	identify(d *bus.Draft)
	// asyncIslands is the number of islands of an async run that is given none.
	asyncIslands(context.Context, *bus.Conn) (int, error)
	timing(lease time.Duration) timing
	// stalls counts the failures of the broker, during which islands stand still.
	stalls(*bus.Conn) int64
	saveLedger(context.Context, *bus.Run, *bus.Ledger, []bus.Sample) error
	// chronicle returns the log for the comings and goings of runs and workers.
	chronicle(*slog.Logger) *slog.Logger
	// recovery says how to get the work of islands whose last reports have not come.
	recovery(id string) string
	// packingTime is what a byte of a plan takes on its way from island to coordinator.
	packingTime() time.Duration
	// attribute says which run has failed, where there can be several.
	attribute(id string, err error) error
}

func hostOf(broker config.Broker) host {
	if bus.IsPrivate(broker.URL) {
		return processHost{}
	}
	return clusterHost{}
}

type clusterHost struct{}

func (clusterHost) identify(d *bus.Draft) {
	d.Encoded = format.EncodeInstance(d.Problem.Instance)
	unnamed := *d.Problem.Instance // a renamed file is still the same instance
	unnamed.Name = "-"
	d.Digest = digest(format.EncodeInstance(&unnamed))
}

// asyncIslands gives each slot an island. The run grows for workers that join later.
func (clusterHost) asyncIslands(ctx context.Context, conn *bus.Conn) (int, error) {
	const rollWait = 200 * time.Millisecond
	workers, _, err := conn.CallRoll(ctx, rollWait)
	var slots int
	for _, worker := range workers {
		slots += min(worker.Slots, mostChosen)
	}
	return max(usualIslands, min(slots, mostChosen)), err
}

func (clusterHost) timing(lease time.Duration) timing {
	return timing{lease: lease, expire: true, gather: 30 * time.Millisecond}
}

func (clusterHost) saveLedger(ctx context.Context, run *bus.Run, ledger *bus.Ledger, samples []bus.Sample) error {
	return run.SaveLedger(ctx, ledger, samples)
}

func (clusterHost) recovery(id string) string {
	return "once their workers have reached the broker, the same command with --run-id " + id + " takes it in"
}

func (clusterHost) packingTime() time.Duration              { return 20 * time.Nanosecond }
func (clusterHost) stalls(conn *bus.Conn) int64             { return conn.Stalls() }
func (clusterHost) chronicle(log *slog.Logger) *slog.Logger { return log }
func (clusterHost) attribute(id string, err error) error    { return fmt.Errorf("run %s: %w", id, err) }

// processHost has one worker and one run, which live and die with the coordinator. Its broker is slow at worst.
type processHost struct{}

func (processHost) asyncIslands(context.Context, *bus.Conn) (int, error) {
	return min(cpu.Cores(), mostChosen), nil
}

func (processHost) recovery(string) string                                                { return "a later --deadline leaves time for it" }
func (processHost) packingTime() time.Duration                                            { return 0 }
func (processHost) identify(*bus.Draft)                                                   {}
func (processHost) timing(lease time.Duration) timing                                     { return timing{lease: lease} }
func (processHost) stalls(*bus.Conn) int64                                                { return 0 }
func (processHost) saveLedger(context.Context, *bus.Run, *bus.Ledger, []bus.Sample) error { return nil }
func (processHost) chronicle(*slog.Logger) *slog.Logger                                   { return slog.New(slog.DiscardHandler) }
func (processHost) attribute(_ string, err error) error                                   { return err }
