package worker

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	// longestLead is how many epochs a sync island may be ahead of a receiver's checkpoint, which bounds the stored
	// batches. Each island stores a checkpoint at least twice as often, so the one furthest behind never has to wait.
	longestLead = 512
	// mostUnsaved is how many bytes of batches an island leaves on the broker before it stores a checkpoint.
	mostUnsaved = 16 << 20
	// An island that waits twice as long as it has lately, within these bounds, stores the batches that it has sent: whoever it is
	// waiting for may have missed one. Otherwise it stores them at the end of an era, or for a checkpoint.
	soonestStore, latestStore = 300 * time.Millisecond, 2 * time.Second
	// longestPoll is the longest pause between two looks at another island's record.
	longestPoll = 250 * time.Millisecond
)

// At the end of an epoch, a syncExchanger takes in the batches of the epoch before, in a fixed order, so that neighbours
// need not keep in step. It stores its own for replays. One whose receivers have it by hand is held back until this
// island's next checkpoint, and never stored if theirs come first.
type syncExchanger struct {
	*runner
	inbox    []bus.Mail
	unstored []sentMail
	storing  *errand          // ends after all that were started before it
	waits    [2]time.Duration // the last ones

	receivers []int       // of the last epoch, without the team
	savedBy   map[int]int // by receiver, the last known epoch of its checkpoint
	saved     int         // the epoch of this island's checkpoint
	unsaved   int         // bytes taken in since then
	teamSaved int         // an epoch that the checkpoints of all teammates have reached
}

type sentMail struct {
	bus.Mail
	receipt bus.Receipt
}

func (x *syncExchanger) prepare(ctx context.Context, epoch int) error {
	defer func(start time.Time) { x.waits[epoch%len(x.waits)] = time.Since(start) }(time.Now())
	patience := min(latestStore, max(soonestStore, 2*slices.Max(x.waits[:])))
	ticker, arrived, ended := time.NewTicker(patience), make(chan struct{}), make(chan struct{})
	defer ticker.Stop()
	go func() { // only this touches the unstored batches meanwhile
		defer close(ended)
		for {
			select {
			case <-ticker.C:
				x.store(false)
			case <-arrived:
				return
			}
		}
	}()
	defer func() { close(arrived); <-ended }()
	return x.await(ctx, epoch)
}

// store sends the batches that a receiver may lack to the broker, or all that one may come to lack. It leaves no gap
// among those for one receiver, since the name of a bundle must decide what it holds.
func (x *syncExchanger) store(all bool) {
	var held int
	lacking := map[int]bool{} // by receiver of a batch that is still needed
	x.unstored = slices.DeleteFunc(x.unstored, func(sent sentMail) bool {
		here, saved := sent.receipt.Status(sent.Epoch)
		if _, follows := lacking[sent.To]; !follows && (saved || here && x.worker.trust.survival) {
			return true
		}
		held, lacking[sent.To] = held+len(sent.Data), lacking[sent.To] || !here && !saved
		return false
	})
	var mail []bus.Mail
	x.unstored = slices.DeleteFunc(x.unstored, func(sent sentMail) bool {
		due := all || lacking[sent.To] || held > mostUnsaved
		if due {
			mail = append(mail, sent.Mail)
		}
		return due
	})
	if earlier := x.storing; len(mail) > 0 {
		x.storing = x.inBackground(func(ctx context.Context) error { return cmp.Or(x.run.Store(ctx, mail), earlier.wait()) })
	}
}

func (x *syncExchanger) secure() *errand {
	x.store(true)
	return x.storing
}

func (x *syncExchanger) await(ctx context.Context, epoch int) (err error) {
	x.waiting.Store(true)
	defer x.waiting.Store(false)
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
	for pause := time.Duration(0); x.savedBy[to] < epoch; pause = min(longestPoll, 2*pause+time.Millisecond) {
		if err := bus.Sleep(ctx, pause); err != nil {
			return err
		}
		record, err := x.run.Record(ctx, to)
		if err != nil {
			return err
		}
		x.savedBy[to] = record.Iteration / x.run.Settings.MigrationInterval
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
		x.unstored = append(x.unstored, sentMail{mail, x.send(mail)})
		if batch.To != archipelago.Team {
			x.receivers = append(x.receivers, batch.To)
		}
	}
	if (x.epoch()+1)%bus.EpochsPerEra == 0 {
		x.store(false)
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

func (x *syncExchanger) checkpointed(saved int) {
	before := x.saved
	x.saved, x.unsaved = saved, 0
	x.mailbox.Saved(saved)
	if before/bus.EpochsPerEra != saved/bus.EpochsPerEra {
		x.inBackground(func(ctx context.Context) error { return x.run.PruneInbox(ctx, x.index, saved) })
	}
}
