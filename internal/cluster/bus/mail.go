package bus

import (
	"context"
	"errors"
	"strconv"
	"time"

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

// Send passes a batch to its receivers in other processes, by one message. It may be lost, and is dropped if the link
// has no room for it soon. A sync run makes that good with Store.
func (r *Run) Send(ctx context.Context, mail Mail) error {
	s, a := r.store.in(mailLane), addressOf(mail.Batch)
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	migrants, err := s.packBytes(ctx, r.chunkPrefix(a), mail.Data, s.conn.room())
	if err == nil {
		err = s.conn.post(ctx, r.channelSubject(a.channel()), parcel{a.from, a.epoch, migrants, mail.Saved})
	}
	if err == nil {
		err = s.sweep(ctx, r.chunkPrefix(a), blob{}, migrants, 0)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

// post publishes a parcel if the link soon has room. One that is followed by a ping holds the link for all since the last.
func (c *Conn) post(ctx context.Context, subject string, p parcel) error {
	const longestWait = time.Second
	soon, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	weight := 0
	if c.link.unanswered.reaches(len(p.Migrants.Inline)) {
		weight = max(pingBytes, len(p.Migrants.Inline))
	}
	return c.link.carry(soon, mailLane, weight, func() error {
		c.publish(subject, p)
		if weight > 0 && c.Connected() {
			_ = c.nats.FlushWithContext(ctx) // mail may be lost
		}
		return nil
	})
}

func (p parcel) mail(to int, data []byte) Mail {
	return Mail{archipelago.Batch{From: p.From, To: to, Epoch: p.Epoch, Data: data}, p.Saved}
}
