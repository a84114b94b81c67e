package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// EpochsPerEra is how many epochs of stored batches are deleted with one request.
const EpochsPerEra = 16

// A parcel is a batch as it travels and is stored.
type parcel struct {
	From     int  `msgpack:"from"`
	Epoch    int  `msgpack:"epoch"`
	Migrants blob `msgpack:"migrants"`
	Saved    int  `msgpack:"saved,omitempty"`
}

// Mail is a batch with the epoch that its sender's checkpoint has reached, which only sync runs give.
type Mail struct {
	archipelago.Batch
	Saved int
}

// A channel is what one subscription receives: the batches for one island, or the team batches from one island.
type channel struct {
	team   bool
	island int
}

// An address names one batch.
type address struct{ from, to, epoch int }

func addressOf(batch archipelago.Batch) address { return address{batch.From, batch.To, batch.Epoch} }

func (a address) channel() channel {
	if a.to == archipelago.Team {
		return channel{team: true, island: a.from}
	}
	return channel{island: a.to}
}

// storedPrefix begins the subjects of a channel's batches in a sync run.
func (r *Run) storedPrefix(c channel) string {
	if c.team {
		return r.subject("team", c.island)
	}
	return r.subject("mail", c.island)
}

func (r *Run) storedSubject(a address) string {
	return fmt.Sprintf("%s.%d.%d.%d", r.storedPrefix(a.channel()), a.epoch/EpochsPerEra, a.epoch, a.from)
}

// channelSubject is where a channel's batches arrive. In a sync run that is the subject under which they are stored,
// so that one message serves both the stream and the receivers.
func (r *Run) channelSubject(c channel) string {
	switch {
	case r.Sync():
		return r.storedPrefix(c) + ".*.*.*"
	case c.team:
		return liveSubject(r.Key, "team."+strconv.Itoa(c.island))
	}
	return liveSubject(r.Key, "post."+strconv.Itoa(c.island))
}

// chunkPrefix is where a batch goes that is too large for one message.
func (r *Run) chunkPrefix(a address) string {
	if r.Sync() {
		return r.storedSubject(a)
	}
	return r.subject("post", a.to, a.from)
}

// Send hands a batch to its receivers: at once to those in this process, and through the broker to the others.
//
// In a sync run it returns when the batch is stored, which must be before the sender's next checkpoint. Receivers
// may take it in earlier, because a replay from the last checkpoint sends the very same batch.
// In an async run the batch may be lost, and only one that is too large for a message waits for the store.
func (r *Run) Send(ctx context.Context, mail Mail) error {
	r.router.deliver(mail)
	if r.Sync() {
		return r.storeMail(ctx, mail)
	}
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	a := addressOf(mail.Batch)
	migrants, err := r.store.packBytes(ctx, r.chunkPrefix(a), mail.Data, r.store.conn.room())
	if err == nil {
		r.store.conn.publish(r.channelSubject(a.channel()), parcel{From: a.from, Epoch: a.epoch, Migrants: migrants})
		err = r.store.sweep(ctx, r.chunkPrefix(a), blob{}, migrants, 0)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

func (r *Run) storeMail(ctx context.Context, mail Mail) error {
	a := addressOf(mail.Batch)
	migrants, err := r.store.packBytes(ctx, r.chunkPrefix(a), mail.Data, r.store.conn.room())
	if err != nil {
		return err
	}
	data, err := wire.Encode(parcel{a.from, a.epoch, migrants, mail.Saved})
	if err != nil {
		return err
	}
	_, err = r.store.put(ctx, r.storedSubject(a), data)
	return err
}

// fetchMail returns a stored batch, and whether there is one.
func (r *Run) fetchMail(ctx context.Context, a address) (Mail, bool, error) {
	stored, revision, err := load[parcel](ctx, r.store, r.storedSubject(a))
	if err != nil || revision == 0 {
		return Mail{}, false, err
	}
	mail, err := r.unpackMail(ctx, a, stored)
	return mail, err == nil, err
}

func (r *Run) unpackMail(ctx context.Context, a address, p parcel) (Mail, error) {
	data, err := r.store.unpackBytes(ctx, r.chunkPrefix(a), p.Migrants)
	if err != nil {
		return Mail{}, fmt.Errorf("the migrants from island %d in epoch %d: %w", a.from+1, a.epoch, err)
	}
	return Mail{archipelago.Batch{From: a.from, To: a.to, Epoch: a.epoch, Data: data}, p.Saved}, nil
}

// PruneInbox deletes most of the batches for an island from before an epoch. No checkpoint may need them any more.
func (r *Run) PruneInbox(ctx context.Context, to, before int) error {
	return r.prune(ctx, channel{island: to}, before)
}

// PruneTeam is PruneInbox for the team batches that an island has sent.
func (r *Run) PruneTeam(ctx context.Context, from, before int) error {
	return r.prune(ctx, channel{team: true, island: from}, before)
}

func (r *Run) prune(ctx context.Context, c channel, before int) error {
	prefix := r.storedPrefix(c)
	subjects, _, err := r.store.list(ctx, prefix)
	if err != nil {
		return err
	}
	purged := map[string]bool{}
	for _, subject := range subjects {
		token, _, _ := strings.Cut(strings.TrimPrefix(subject, prefix+"."), ".")
		if era, _ := strconv.Atoi(token); era >= before/EpochsPerEra || purged[token] {
			continue
		}
		purged[token] = true
		if err := r.store.purge(ctx, prefix+"."+token, 0); err != nil {
			return err
		}
	}
	return nil
}
