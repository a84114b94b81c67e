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

// EpochsPerEra is how many epochs of stored migrants are deleted with one request.
const EpochsPerEra = 16

// A parcel carries one batch of migrants.
type parcel struct {
	From     int  `msgpack:"from"`
	Epoch    int  `msgpack:"epoch"`
	Migrants blob `msgpack:"migrants"`
}

func (r *Run) mailSubject(to, epoch, from int) string {
	return r.subject("mail", to, epoch/EpochsPerEra, epoch, from)
}

func (r *Run) postSubject(to int) string { return liveSubject(r.Key, "post."+strconv.Itoa(to)) }

// Deposit stores a batch of a sync run and wakes its receiver. A replay from a checkpoint deposits the same
// plans again, so it does no harm, even from a deposed owner.
func (r *Run) Deposit(ctx context.Context, batch archipelago.Batch) error {
	subject := r.mailSubject(batch.To, batch.Epoch, batch.From)
	migrants, err := r.store.packBytes(ctx, subject, batch.Data, r.store.conn.room())
	if err != nil {
		return err
	}
	data, err := wire.Encode(parcel{batch.From, batch.Epoch, migrants})
	if err != nil {
		return err
	}
	if _, err := r.store.put(ctx, subject, data); err != nil {
		return err
	}
	r.store.conn.publish(r.postSubject(batch.To), parcel{From: batch.From, Epoch: batch.Epoch})
	return nil
}

// Collect returns the data of a deposited batch and whether it has come.
func (r *Run) Collect(ctx context.Context, to, epoch, from int) ([]byte, bool, error) {
	subject := r.mailSubject(to, epoch, from)
	stored, revision, err := load[parcel](ctx, r.store, subject)
	if err != nil || revision == 0 {
		return nil, false, err
	}
	migrants, err := r.store.unpackBytes(ctx, subject, stored.Migrants)
	if err != nil {
		return nil, false, fmt.Errorf("the migrants from island %d in epoch %d: %w", from+1, epoch, err)
	}
	return migrants, true, nil
}

// Prune deletes most of the batches for an island from before an epoch. No checkpoint may need them any more.
func (r *Run) Prune(ctx context.Context, to, before int) error {
	prefix := r.subject("mail", to)
	subjects, _, err := r.store.list(ctx, prefix)
	purged := map[string]bool{}
	for _, subject := range subjects {
		token, _, _ := strings.Cut(strings.TrimPrefix(subject, prefix+"."), ".")
		if era, _ := strconv.Atoi(token); era < before/EpochsPerEra && !purged[token] && err == nil {
			purged[token], err = true, r.store.purge(ctx, prefix+"."+token, 0)
		}
	}
	return err
}

// Post sends a batch of an async run, which may be lost. Only a batch too large for one message waits for the store.
func (r *Run) Post(ctx context.Context, batch archipelago.Batch) error {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	prefix := r.subject("post", batch.To, batch.From)
	migrants, err := r.store.packBytes(ctx, prefix, batch.Data, r.store.conn.room())
	if err == nil {
		r.store.conn.publish(r.postSubject(batch.To), parcel{batch.From, batch.Epoch, migrants})
		err = r.store.sweep(ctx, prefix, blob{}, migrants, 0)
	}
	return unlessLost(err)
}

// unlessLost drops the errors that merely cost an async run a batch.
func unlessLost(err error) error {
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, ErrDamaged) {
		return nil
	}
	return err
}

// Mailbox receives what is sent to one island. When it is full, later batches are lost.
type Mailbox struct {
	*Feed[parcel]
	run *Run
	to  int
}

// Mailbox begins to listen for an island.
func (r *Run) Mailbox(to int) (*Mailbox, error) {
	feed, err := listen[parcel](r.store.conn, r.postSubject(to), min(256, 4*r.Settings.Islands))
	return &Mailbox{feed, r, to}, err
}

// Posted returns the async batches that have come, unverified.
func (m *Mailbox) Posted(ctx context.Context) ([]archipelago.Batch, error) {
	var batches []archipelago.Batch
	for range len(m.C) {
		p := <-m.C
		if p.From < 0 || p.From >= m.run.Settings.Islands || p.From == m.to || p.Epoch < 1 {
			continue
		}
		fetch, cancel := context.WithTimeout(ctx, attemptTimeout)
		migrants, err := m.run.store.unpackBytes(fetch, m.run.subject("post", m.to, p.From), p.Migrants)
		cancel()
		if err != nil {
			if err = unlessLost(err); err != nil {
				return nil, err
			}
			continue
		}
		batches = append(batches, archipelago.Batch{From: p.From, To: m.to, Epoch: p.Epoch, Data: migrants})
	}
	return batches, nil
}
