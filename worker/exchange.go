package worker

import (
	"context"
	"errors"
	"math"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// An exchanger sends and takes in the migrants of one island.
type exchanger interface {
	// prepare comes before the iteration that ends an epoch. It may wait, but leaves the island as it is.
	prepare(ctx context.Context, epoch int) error
	// exchange comes after that iteration. It computes, and never waits.
	exchange() error
	// secure returns once the broker has all that a checkpoint may rest on.
	secure() error
	// needsCheckpoint reports whether stored batches are piling up, and checkpointed lets go of them.
	needsCheckpoint() bool
	checkpointed()
}

func newExchanger(r *runner, mailbox *bus.Mailbox) exchanger {
	if r.run.Sync() {
		return &syncExchanger{runner: r, mailbox: mailbox, saved: r.epoch(), stored: map[int]int{}}
	}
	return asyncExchanger{r, mailbox}
}

func (r *runner) epoch() int { return r.island.Iteration() / r.run.Settings.MigrationInterval }

// An outbox holds the requests that run beside the search, so that no slot waits for the broker.
type outbox struct{ requests errgroup.Group }

func (r *runner) inBackground(request func(context.Context) error) {
	r.outbox.requests.Go(func() error { return request(r.worker.life) })
}

// flush waits for all requests, and returns the first error that any has ever had.
func (o *outbox) flush() error { return o.requests.Wait() }

// asyncExchanger takes in whatever has come, and waits for no other island.
type asyncExchanger struct {
	*runner
	mailbox *bus.Mailbox
}

func (x asyncExchanger) prepare(context.Context, int) error { return x.outbox.flush() }
func (x asyncExchanger) secure() error                      { return x.outbox.flush() }
func (asyncExchanger) needsCheckpoint() bool                { return false }
func (asyncExchanger) checkpointed()                        {}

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
			x.inBackground(func(ctx context.Context) error { return x.run.Send(ctx, bus.Mail{Batch: batch}) })
		}
	}
	for _, batch := range arrived {
		_ = x.island.Immigrate(batch) // an async run can spare a damaged batch
	}
	return nil
}

const (
	// longestLead is how many epochs a sync island may be ahead of a receiver's checkpoint, which bounds the stored
	// batches. Each island stores a checkpoint at least twice as often, so the one furthest behind never has to wait.
	longestLead = 512
	// mostUnsaved is how many bytes of batches an island leaves on the broker before it stores a checkpoint.
	mostUnsaved = 16 << 20
	// storeAfter is how long an island waits before it stores the batches that it has sent: whoever it is waiting for
	// may have missed one. Otherwise it stores them at the end of an era, or for a checkpoint.
	storeAfter = 150 * time.Millisecond
	// longestPoll is the longest pause between two looks at another island's record.
	longestPoll = 250 * time.Millisecond
)

// syncExchanger stores every batch. At the end of an epoch it takes in those of the epoch before, in a fixed order,
// so that neighbours need not keep in step.
type syncExchanger struct {
	*runner
	mailbox  *bus.Mailbox
	inbox    []bus.Mail
	unstored []bus.Mail // sent

	receivers []int       // of the last epoch, without the team
	stored    map[int]int // by receiver, the last known epoch of its checkpoint
	saved     int         // the epoch of this island's checkpoint
	unsaved   int         // bytes taken in since then
	teamSaved int         // an epoch that the checkpoints of all teammates have reached
}

func (x *syncExchanger) prepare(ctx context.Context, epoch int) error {
	if err := x.outbox.flush(); err != nil {
		return err
	}
	brief, cancel := context.WithTimeout(ctx, storeAfter)
	defer cancel()
	if err := x.await(brief, epoch); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	if err := x.secure(); err != nil {
		return err
	}
	return x.await(ctx, epoch)
}

func (x *syncExchanger) store() {
	sent := x.unstored
	x.unstored = nil
	x.inBackground(func(ctx context.Context) error { return x.run.Store(ctx, sent) })
}

func (x *syncExchanger) secure() error {
	x.store()
	return x.outbox.flush()
}

func (x *syncExchanger) await(ctx context.Context, epoch int) (err error) {
	x.activity.waiting.Store(true)
	defer x.activity.waiting.Store(false)
	for _, to := range x.receivers {
		if err := x.awaitCheckpoint(ctx, to, epoch-longestLead); err != nil {
			return err
		}
	}
	x.inbox = nil
	if epoch > 1 {
		x.inbox, err = x.mailbox.Await(ctx, epoch-1, x.island.Senders(epoch-1))
	}
	return err
}

func (x *syncExchanger) awaitCheckpoint(ctx context.Context, to, epoch int) error {
	for pause := time.Duration(0); x.stored[to] < epoch; pause = min(longestPoll, 2*pause+time.Millisecond) {
		if err := bus.Sleep(ctx, pause); err != nil {
			return err
		}
		record, err := x.run.Record(ctx, to)
		if err != nil {
			return err
		}
		x.stored[to] = record.Iteration / x.run.Settings.MigrationInterval
	}
	return nil
}

func (x *syncExchanger) exchange() error {
	for _, mail := range x.inbox {
		x.island.Hear(mail.Batch)
	}
	leaving, err := x.island.Emigrate()
	if err != nil {
		return err
	}
	x.receivers = nil
	for _, batch := range leaving {
		mail := bus.Mail{Batch: batch, Saved: x.saved}
		x.inBackground(func(ctx context.Context) error { return x.run.Send(ctx, mail) })
		x.unstored = append(x.unstored, mail)
		if batch.To != archipelago.Team {
			x.receivers = append(x.receivers, batch.To)
		}
	}
	if (x.epoch()+1)%bus.EpochsPerEra == 0 {
		x.store()
	}
	for _, mail := range x.inbox {
		if err := x.island.Immigrate(mail.Batch); err != nil {
			return err
		}
	}
	x.trackStorage()
	return nil
}

// trackStorage counts the inbox towards the next checkpoint, and deletes the island's own team batches once every
// teammate's checkpoint is past them. A team batch is stored once for all, so only the largest counts.
func (x *syncExchanger) trackStorage() {
	largest, teamSaved := 0, math.MaxInt
	for _, mail := range x.inbox {
		if mail.To == archipelago.Team {
			largest, teamSaved = max(largest, len(mail.Data)), min(teamSaved, mail.Saved)
		} else {
			x.unsaved += len(mail.Data)
		}
	}
	x.unsaved += largest
	if teamSaved != math.MaxInt && teamSaved/bus.EpochsPerEra > x.teamSaved/bus.EpochsPerEra {
		x.teamSaved = teamSaved
		x.inBackground(func(ctx context.Context) error { return x.run.PruneTeam(ctx, x.index, teamSaved) })
	}
}

func (x *syncExchanger) needsCheckpoint() bool {
	return x.epoch()-x.saved >= longestLead/2 || x.unsaved > mostUnsaved
}

func (x *syncExchanger) checkpointed() {
	before, saved := x.saved, x.epoch()
	x.saved, x.unsaved = saved, 0
	if before/bus.EpochsPerEra != saved/bus.EpochsPerEra {
		x.inBackground(func(ctx context.Context) error { return x.run.PruneInbox(ctx, x.index, saved) })
	}
}
