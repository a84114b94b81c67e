package bus

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/wire"
)

// EpochsPerEra is how many epochs of a sync run's batches are stored, and deleted, with one request.
const EpochsPerEra = 16

// A bundle holds the batches of one sender for one channel over some epochs of an era, since a synced write for each
// would cost a broker more than all else. Its subject ends in ERA.FIRST-LAST.SENDER, and holds a parcel that wraps it.
// In format 1 each batch had a parcel of its own, under ERA.EPOCH.SENDER.
type bundle struct {
	Parcels []parcel `msgpack:"parcels"`
}

func (r *Run) storedPrefix(c channel) string {
	if c.team {
		return r.subject("team", c.island)
	}
	return r.subject("mail", c.island)
}

func (r *Run) eraPrefix(a address) string {
	return r.storedPrefix(a.channel()) + "." + strconv.Itoa(a.epoch/EpochsPerEra)
}

// Store keeps batches that an island has sent, given in their order, for receivers that have missed them or go back to
// a checkpoint. That must be before the sender's own next checkpoint, unless theirs have taken them in. They may be taken
// in earlier, because a replay sends the very same batches; for that reason a deposed owner does no harm either.
func (r *Run) Store(ctx context.Context, sent []Mail) error {
	bundles := map[string][]parcel{}
	for _, mail := range sent {
		prefix := r.eraPrefix(addressOf(mail.Batch))
		bundles[prefix] = append(bundles[prefix], parcel{mail.From, mail.Epoch, blob{Inline: mail.Data}, mail.Saved})
	}
	prefixes := slices.Collect(maps.Keys(bundles))
	return sideBySide(ctx, len(prefixes), chunksAtOnce, func(ctx context.Context, k int) error {
		parcels := bundles[prefixes[k]]
		first, last := parcels[0], parcels[len(parcels)-1]
		subject := fmt.Sprintf("%s.%d-%d.%d", prefixes[k], first.Epoch, last.Epoch, first.From)
		packed, err := r.store.pack(ctx, subject, bundle{parcels}, r.store.conn.chunkRoom())
		if err != nil {
			return err
		}
		data, err := wire.Encode(parcel{From: first.From, Epoch: first.Epoch, Migrants: packed})
		if err == nil {
			_, err = r.store.put(ctx, subject, data)
		}
		return err
	})
}

// fetchMail returns a stored batch with the others of its bundle, or nothing if it is not there.
func (r *Run) fetchMail(ctx context.Context, a address) ([]Mail, error) {
	prefix := r.eraPrefix(a)
	subjects, _, err := r.store.list(ctx, prefix)
	if err != nil {
		return nil, err
	}
	for _, subject := range subjects {
		epochs, sender, _ := strings.Cut(strings.TrimPrefix(subject, prefix+"."), ".")
		from, until, bundled := strings.Cut(epochs, "-")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(until)
		if sender != strconv.Itoa(a.from) || a.epoch < first || a.epoch > max(first, last) {
			continue
		}
		mail, err := r.loadMail(ctx, subject, a, bundled)
		if err != nil {
			return nil, fmt.Errorf("the migrants from island %d in epoch %d: %w", a.from+1, a.epoch, err)
		}
		if slices.ContainsFunc(mail, func(m Mail) bool { return addressOf(m.Batch) == a }) {
			return mail, nil
		}
	}
	return nil, nil
}

func (r *Run) loadMail(ctx context.Context, subject string, a address, bundled bool) ([]Mail, error) {
	var stored parcel
	err := r.store.carry(ctx, largestChunk/4, func() (err error) { // its size is a guess
		stored, _, err = load[parcel](ctx, r.store, subject)
		return err
	})
	if err != nil {
		return nil, err
	}
	if !bundled {
		data, err := r.store.unpackBytes(ctx, subject, stored.Migrants)
		return []Mail{stored.mail(a.to, data)}, err
	}
	opened, err := unpack[bundle](ctx, r.store, subject, stored.Migrants)
	var mail []Mail
	for _, p := range opened.Parcels {
		mail = append(mail, p.mail(a.to, p.Migrants.Inline))
	}
	return mail, err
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
