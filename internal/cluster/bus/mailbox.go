package bus

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/archipelago"
)

const (
	// epochsAhead is how many epochs of batches a sync island keeps in memory before it needs them.
	epochsAhead = EpochsPerEra
	// A batch that fails to arrive is looked for in the store after a pause, which doubles from the first to the last.
	firstRecheck = 250 * time.Millisecond
	lastRecheck  = 2 * time.Second
	// fetchAtOnce bounds the batches that one island asks the store for side by side.
	fetchAtOnce = 32
)

// Mailbox receives what is sent to one island and to its team. One goroutine uses it at a time.
type Mailbox struct {
	run       *Run
	index     int
	islands   int
	teammates []int
	channels  []channel

	// The router's mutex guards these.
	next  int                 // sync: the first epoch whose batches the island has yet to take in
	queue []archipelago.Batch // async: what has come; beyond room, the oldest are lost
	room  int
	sent  int // the latest epoch whose batches the island has sent
	saved int // sync: the epoch of its checkpoint
}

// Mailbox begins to listen for one of so many islands, whose checkpoint has completed the given epoch.
func (r *Run) Mailbox(index, islands int, teammates []int, epoch int) (*Mailbox, error) {
	m := &Mailbox{
		run: r, index: index, islands: islands, teammates: teammates, next: epoch, sent: epoch, saved: epoch, room: 4*islands + 4*len(teammates),
	}
	channels := []channel{{island: index}}
	for _, from := range teammates {
		channels = append(channels, channel{team: true, island: from})
	}
	for _, c := range channels {
		if err := m.join(c); err != nil {
			m.Close()
			return nil, err
		}
	}
	return m, nil
}

func (m *Mailbox) join(c channel) error {
	r := m.run
	r.router.mutex.Lock()
	defer r.router.mutex.Unlock()
	if r.router.routes == nil {
		r.router.routes, r.router.mailboxes = map[channel]*route{}, map[int]*Mailbox{}
	}
	if r.router.routes[c] == nil {
		tap, err := r.store.conn.openTap(r.channelSubject(c), func(p parcel) { r.receive(c, p) })
		if err != nil {
			return err
		}
		r.router.routes[c] = &route{tap: tap, deliveries: map[address]*delivery{}, reached: map[int]int{}}
	}
	r.router.routes[c].readers = append(r.router.routes[c].readers, m)
	r.router.mailboxes[m.index], m.channels = m, append(m.channels, c)
	return nil
}

// Close ends the delivery.
func (m *Mailbox) Close() {
	router := &m.run.router
	router.mutex.Lock()
	defer router.mutex.Unlock()
	for _, c := range m.channels {
		route := router.routes[c]
		route.readers = slices.DeleteFunc(route.readers, func(reader *Mailbox) bool { return reader == m })
		route.dropUnneeded()
		if len(route.readers) == 0 {
			m.run.store.conn.closeTap(route.tap)
			delete(router.routes, c)
		}
	}
	if router.mailboxes[m.index] == m {
		delete(router.mailboxes, m.index)
	}
	m.channels = nil
}

// Drain returns the batches of an async run that have come, unverified, with the team's first. It never waits.
func (m *Mailbox) Drain() []archipelago.Batch {
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	batches := m.queue
	m.queue = nil
	slices.SortStableFunc(batches, func(a, b archipelago.Batch) int { return cmp.Compare(a.To, b.To) })
	return batches
}

// Await returns an epoch's batches in a sync run: those of the teammates, and then those of the senders, each in the
// order given. Call it for one epoch after the other.
func (m *Mailbox) Await(ctx context.Context, epoch int, senders []int) ([]Mail, error) {
	var addresses []address
	for _, from := range m.teammates {
		addresses = append(addresses, address{from, archipelago.Team, epoch})
	}
	for _, from := range senders {
		addresses = append(addresses, address{from, m.index, epoch})
	}
	m.advance(epoch)
	inbox := make([]Mail, len(addresses))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(fetchAtOnce)
	for k, a := range addresses {
		d := m.expect(a)
		if d.done() {
			inbox[k] = d.mail
			continue
		}
		group.Go(func() (err error) {
			inbox[k], err = m.await(ctx, a, d)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	m.advance(epoch + 1)
	return inbox, nil
}

func (m *Mailbox) advance(epoch int) {
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	m.next = epoch
	for _, c := range m.channels {
		m.run.router.routes[c].dropUnneeded()
	}
}

func (m *Mailbox) expect(a address) *delivery {
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	return m.run.router.routes[a.channel()].delivery(a)
}

// await waits for a batch. Of the islands that wait for the same one, only one asks the store.
func (m *Mailbox) await(ctx context.Context, a address, d *delivery) (Mail, error) {
	select {
	case d.fetcher <- struct{}{}:
		defer func() { <-d.fetcher }()
	case <-d.arrived:
	case <-ctx.Done():
		return Mail{}, ctx.Err()
	}
	pause := time.Duration(0)
	if m.yetToBeSent(a) {
		pause = lastRecheck
	}
	for ; !d.done(); pause = min(lastRecheck, max(firstRecheck, 2*pause)) {
		select {
		case <-d.arrived:
		case <-ctx.Done():
			return Mail{}, ctx.Err()
		case <-time.After(pause):
			if m.run.router.willSend(a) {
				continue
			}
			if err := m.fetch(ctx, a); err != nil {
				return Mail{}, err
			}
		}
	}
	return d.mail, nil
}

// yetToBeSent reports whether the sender's batches have been arriving, and have not come as far as this one.
func (m *Mailbox) yetToBeSent(a address) bool {
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	reached, known := m.run.router.routes[a.channel()].reached[a.from]
	return known && reached < a.epoch
}

// fetch delivers a batch from the store, if it is there. The next bundle may then be there too.
func (m *Mailbox) fetch(ctx context.Context, a address) error {
	found, err := m.run.fetchMail(ctx, a)
	if len(found) == 0 && err == nil && m.run.Release != Release {
		found, err = m.fetchInherited(ctx, a)
	}
	if len(found) == 0 {
		return err
	}
	for _, mail := range found {
		m.run.router.deliver(mail)
	}
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	reached := m.run.router.routes[a.channel()].reached
	reached[a.from] = max(reached[a.from], found[len(found)-1].Epoch+1)
	return nil
}

// fetchInherited returns an empty batch for one that an earlier release never sent, since it linked islands in another
// way. A batch is stored before its sender's checkpoint passes it, and deleted only after its receivers' have.
func (m *Mailbox) fetchInherited(ctx context.Context, a address) ([]Mail, error) {
	interval := m.run.Settings.MigrationInterval
	sender, err := m.run.Record(ctx, a.from)
	if err != nil || a.epoch > sender.InheritedUntil/interval {
		return nil, err
	}
	if found, err := m.run.fetchMail(ctx, a); err != nil || len(found) > 0 {
		return found, err
	}
	own, err := m.run.Record(ctx, m.index)
	if err != nil {
		return nil, err
	}
	if own.Iteration/interval > a.epoch {
		return nil, ErrDeposed
	}
	return []Mail{{Batch: archipelago.Batch{From: a.from, To: a.to, Epoch: a.epoch}}}, nil
}
