package worker

import (
	"context"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// An exchanger sends and takes in the migrants of one island.
type exchanger interface {
	// prepare comes before the iteration that ends an epoch. It may wait, but leaves the island as it is.
	prepare(ctx context.Context, epoch int) error
	// exchange comes after that iteration. It computes, and never waits.
	exchange() error
	// secure stores all batches that a checkpoint may rest on.
	secure() *errand
	// needsCheckpoint reports whether stored batches are piling up, and checkpointed lets go of them.
	needsCheckpoint() bool
	checkpointed(epoch int)
}

func newExchanger(r *runner) exchanger {
	if r.run.Sync() {
		return &syncExchanger{runner: r, saved: r.epoch(), savedBy: map[int]int{}}
	}
	return asyncExchanger{r}
}

func (r *runner) epoch() int { return r.island.Iteration() / r.run.Settings.MigrationInterval }

// send takes a batch to its receivers. It crosses the network only if one of them is in another process.
func (r *runner) send(mail bus.Mail) bus.Receipt {
	receipt := r.mailbox.Hand(mail)
	if receipt == nil {
		r.inBackground(func(ctx context.Context) error { return r.run.Send(ctx, mail) })
	}
	return receipt
}

// asyncExchanger takes in whatever has come, and waits for no other island.
type asyncExchanger struct{ *runner }

func (asyncExchanger) prepare(context.Context, int) error { return nil }
func (asyncExchanger) secure() *errand                    { return nil }
func (asyncExchanger) needsCheckpoint() bool              { return false }
func (asyncExchanger) checkpointed(int)                   {}

func (x asyncExchanger) exchange() error {
	arrived := x.mailbox.Drain()
	for _, batch := range arrived {
		x.island.Hear(batch)
	}
	leaving, err := x.island.Emigrate()
	if err != nil {
		return err
	}
	for _, batch := range leaving {
		if len(batch.Data) > 0 {
			x.send(bus.Mail{Batch: batch})
		}
	}
	for _, batch := range arrived {
		_ = x.island.Immigrate(batch) // an async run can spare a damaged batch
	}
	return nil
}
