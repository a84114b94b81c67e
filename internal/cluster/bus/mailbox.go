package bus

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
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

// A router takes a run's batches to the mailboxes of this process. A team batch reaches the process once,
// however many teammates it runs.
type router struct {
	mutex  sync.Mutex
	routes map[channel]*route
}

// A route is the subscription to one channel, with its readers.
type route struct {
	subscription *nats.Subscription
	readers      []*Mailbox

	// These serve sync runs.
	deliveries map[address]*delivery
	reached    map[int]int // by sender, the latest epoch that it may have sent; absent if nothing is known
}

// A delivery is a sync batch that has come or is waited for.
type delivery struct {
	mail    Mail
	arrived chan struct{} // closed once mail is set
	fetcher chan struct{} // holds a token while a reader sees to the fetching
}

func (d *delivery) done() bool {
	select {
	case <-d.arrived:
		return true
	default:
		return false
	}
}

func (r *route) delivery(a address) *delivery {
	if r.deliveries[a] == nil {
		r.deliveries[a] = &delivery{arrived: make(chan struct{}), fetcher: make(chan struct{}, 1)}
	}
	return r.deliveries[a]
}

func (r *route) needs(epoch int) bool {
	return slices.ContainsFunc(r.readers, func(m *Mailbox) bool { return m.next <= epoch && epoch < m.next+epochsAhead })
}

func (r *route) dropUnneeded() {
	maps.DeleteFunc(r.deliveries, func(a address, _ *delivery) bool { return !r.needs(a.epoch) })
}

func (r *router) deliver(mail Mail) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	a := addressOf(mail.Batch)
	route := r.routes[a.channel()]
	if route == nil {
		return
	}
	if !route.readers[0].run.Sync() {
		for _, m := range route.readers {
			m.queue = append(m.queue, mail.Batch)
			m.queue = slices.Delete(m.queue, 0, max(0, len(m.queue)-m.room))
		}
		return
	}
	route.reached[a.from] = max(route.reached[a.from], a.epoch)
	if !route.needs(a.epoch) {
		return
	}
	if d := route.delivery(a); !d.done() {
		d.mail = mail
		close(d.arrived)
	}
}

// receive delivers a parcel from another process. One that cannot be unpacked counts as lost.
func (r *Run) receive(c channel, p parcel) {
	a := address{from: p.From, to: c.island, epoch: p.Epoch}
	if c.team {
		a.to = archipelago.Team
	}
	if a.from < 0 || a.from >= r.Settings.Islands || a.from == a.to || a.epoch < 1 || a.channel() != c {
		return
	}
	ctx, cancel := context.WithTimeout(r.store.conn.life, attemptTimeout)
	defer cancel()
	if data, err := r.store.unpackBytes(ctx, r.chunkPrefix(a), p.Migrants); err == nil {
		r.router.deliver(p.mail(a.to, data))
	}
}

// Mailbox receives what is sent to one island and to its team. One goroutine uses it at a time.
type Mailbox struct {
	run       *Run
	index     int
	teammates []int
	channels  []channel

	// The router's mutex guards these.
	next  int                 // sync: the first epoch whose batches the island has yet to take in
	queue []archipelago.Batch // async: what has come; beyond room, the oldest are lost
	room  int
}

// Mailbox begins to listen for an island that has completed the given epoch.
func (r *Run) Mailbox(index int, teammates []int, epoch int) (*Mailbox, error) {
	m := &Mailbox{run: r, index: index, teammates: teammates, next: epoch, room: min(256, 4*r.Settings.Islands) + 4*len(teammates)}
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
		r.router.routes = map[channel]*route{}
	}
	if r.router.routes[c] == nil {
		subscription, err := subscribe(r.store.conn, r.channelSubject(c), func(p parcel) { r.receive(c, p) })
		if err != nil {
			return err
		}
		r.router.routes[c] = &route{subscription: subscription, deliveries: map[address]*delivery{}, reached: map[int]int{}}
	}
	r.router.routes[c].readers = append(r.router.routes[c].readers, m)
	m.channels = append(m.channels, c)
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
			_ = route.subscription.Unsubscribe() // fails only if the connection is closed already
			delete(router.routes, c)
		}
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
		pause = lastRecheck / 2
	}
	for ; !d.done(); pause = min(lastRecheck, max(firstRecheck, 2*pause)) {
		select {
		case <-d.arrived:
		case <-ctx.Done():
			return Mail{}, ctx.Err()
		case <-time.After(pause):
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
