package bus

import (
	"context"
	"errors"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/archipelago"
)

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

func (r *Run) channelSubject(c channel) string {
	if c.team {
		return liveSubject(r.Key, "team."+strconv.Itoa(c.island))
	}
	return liveSubject(r.Key, "post."+strconv.Itoa(c.island))
}

// chunkPrefix is where a batch goes that is too large for one message.
func (r *Run) chunkPrefix(a address) string { return r.subject("post", a.to, a.from) }

// Send hands a batch to its receivers: at once to those in this process, and by one message to the others.
// It may be lost, which a sync run makes good with Store. Only a batch too large for one message waits for the broker.
func (r *Run) Send(ctx context.Context, mail Mail) error {
	r.router.deliver(mail)
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	a := addressOf(mail.Batch)
	migrants, err := r.store.packBytes(ctx, r.chunkPrefix(a), mail.Data, r.store.conn.room())
	if err == nil {
		r.store.conn.publish(r.channelSubject(a.channel()), parcel{a.from, a.epoch, migrants, mail.Saved})
		err = r.store.sweep(ctx, r.chunkPrefix(a), blob{}, migrants, 0)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

func (p parcel) mail(to int, data []byte) Mail {
	return Mail{archipelago.Batch{From: p.From, To: to, Epoch: p.Epoch, Data: data}, p.Saved}
}
