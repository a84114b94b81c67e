package worker

import (
	"context"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// A courier carries the migrants of one island.
type courier interface {
	// prepare comes before the iteration that ends an epoch. It may wait, but leaves the island as it is.
	prepare(ctx context.Context, epoch int) error
	// exchange comes after that iteration.
	exchange(ctx context.Context) error
	// needsCheckpoint reports whether stored migrants are piling up, and checkpointed lets go of them.
	needsCheckpoint() bool
	checkpointed(ctx context.Context) error
}

func newCourier(t *tenure, mailbox *bus.Mailbox) courier {
	if t.run.Sync() {
		return &syncCourier{tenure: t, mailbox: mailbox, saved: t.epoch(), stored: map[int]int{}}
	}
	return asyncCourier{t, mailbox}
}

func (t *tenure) epoch() int { return t.island.Iteration() / t.run.Settings.MigrationInterval }

// asyncCourier takes in whatever has come, and waits for nothing.
type asyncCourier struct {
	*tenure
	mailbox *bus.Mailbox
}

func (asyncCourier) prepare(context.Context, int) error { return nil }
func (asyncCourier) needsCheckpoint() bool              { return false }
func (asyncCourier) checkpointed(context.Context) error { return nil }

func (c asyncCourier) exchange(ctx context.Context) error {
	leaving, err := c.island.Emigrate()
	if err != nil {
		return err
	}
	for _, batch := range leaving {
		if len(batch.Data) == 0 {
			continue
		}
		if err := c.run.Post(ctx, batch); err != nil {
			return err
		}
	}
	batches, err := c.mailbox.Posted(ctx)
	for _, batch := range batches {
		_ = c.island.Immigrate(batch) // an async run can spare a damaged batch
	}
	return err
}

const (
	// lead is how many epochs a sync island may be ahead of a receiver's checkpoint, which bounds the stored migrants.
	// Each island stores a checkpoint at least twice as often, so the one furthest behind never has to wait.
	lead = 512
	// mostUnsaved is how many bytes of migrants an island takes in before it stores a checkpoint to be rid of them.
	mostUnsaved = 16 << 20
	// recheck makes good a lost wake-up.
	recheck = 250 * time.Millisecond
)

// syncCourier stores every batch. At the end of an epoch it takes in those of the epoch before, in the order of their
// senders, so that neighbours need not keep in step.
type syncCourier struct {
	*tenure
	mailbox *bus.Mailbox
	inbox   []archipelago.Batch

	receivers []int       // of the last epoch
	stored    map[int]int // by receiver, the last known epoch of its checkpoint
	saved     int         // the epoch of this island's checkpoint
	unsaved   int         // bytes taken in since then
}

func (c *syncCourier) prepare(ctx context.Context, epoch int) error {
	for _, to := range c.receivers {
		if err := c.awaitCheckpoint(ctx, to, epoch-lead); err != nil {
			return err
		}
	}
	if c.inbox = nil; epoch == 1 {
		return nil
	}
	for _, from := range c.island.Senders(epoch - 1) {
		batch, err := c.awaitBatch(ctx, from, epoch-1)
		if err != nil {
			return err
		}
		c.inbox = append(c.inbox, batch)
	}
	return nil
}

func (c *syncCourier) awaitCheckpoint(ctx context.Context, to, epoch int) error {
	for pause := time.Duration(0); c.stored[to] < epoch; pause = min(recheck, 2*pause+time.Millisecond) {
		if err := bus.Sleep(ctx, pause); err != nil {
			return err
		}
		record, err := c.run.Record(ctx, to)
		if err != nil {
			return err
		}
		c.stored[to] = record.Iteration / c.run.Settings.MigrationInterval
	}
	return nil
}

func (c *syncCourier) awaitBatch(ctx context.Context, from, epoch int) (archipelago.Batch, error) {
	for {
		for range len(c.mailbox.C) {
			<-c.mailbox.C
		}
		migrants, found, err := c.run.Collect(ctx, c.index, epoch, from)
		if found || err != nil {
			return archipelago.Batch{From: from, To: c.index, Epoch: epoch, Data: migrants}, err
		}
		select {
		case <-c.mailbox.C:
		case <-time.After(recheck):
		case <-ctx.Done():
			return archipelago.Batch{}, ctx.Err()
		}
	}
}

func (c *syncCourier) exchange(ctx context.Context) error {
	c.receivers = nil
	leaving, err := c.island.Emigrate()
	if err != nil {
		return err
	}
	for _, batch := range leaving {
		if err := c.run.Deposit(ctx, batch); err != nil {
			return err
		}
		c.receivers = append(c.receivers, batch.To)
	}
	for _, batch := range c.inbox {
		c.unsaved += len(batch.Data)
		if err := c.island.Immigrate(batch); err != nil {
			return err
		}
	}
	return nil
}

func (c *syncCourier) needsCheckpoint() bool {
	return c.epoch()-c.saved >= lead/2 || c.unsaved > mostUnsaved
}

func (c *syncCourier) checkpointed(ctx context.Context) error {
	before := c.saved
	c.saved, c.unsaved = c.epoch(), 0
	if before/bus.EpochsPerEra == c.saved/bus.EpochsPerEra {
		return nil
	}
	return c.run.Prune(ctx, c.index, c.saved)
}
