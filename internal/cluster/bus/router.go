package bus

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/cellswarm/cellswarm/internal/archipelago"
)

// A router takes a run's batches to the mailboxes of this process. A team batch reaches the process once,
// however many teammates it runs.
type router struct {
	mutex     sync.Mutex
	routes    map[channel]*route
	mailboxes map[int]*Mailbox // by island
}

// A route is the subscription to one channel, with its readers.
type route struct {
	tap     *tap
	readers []*Mailbox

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
	r.place(mail)
}

func (r *router) place(mail Mail) {
	a := addressOf(mail.Batch)
	route := r.routes[a.channel()]
	if route == nil || a.from >= route.readers[0].islands {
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
	if a.from < 0 || a.from == a.to || a.epoch < 1 || a.channel() != c {
		return
	}
	ctx, cancel := context.WithTimeout(r.store.conn.life, attemptTimeout)
	defer cancel()
	if data, err := r.store.in(mailLane).unpackBytes(ctx, r.chunkPrefix(a), p.Migrants); err == nil {
		r.router.deliver(p.mail(a.to, data))
	}
}

// willSend reports whether a batch has yet to come from an island of this process.
func (r *router) willSend(a address) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.mailboxes[a.from] != nil && r.mailboxes[a.from].sent < a.epoch
}

// A Receipt lists the mailboxes of this process that have taken a batch. It is nil unless they are all its receivers.
type Receipt []*Mailbox

// Hand gives a batch from the mailbox's island to its receivers in this process. Without a receipt, Send it too.
func (m *Mailbox) Hand(mail Mail) (receipt Receipt) {
	r := &m.run.router
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.place(mail)
	m.sent = mail.Epoch
	receivers := []int{mail.To}
	if mail.To == archipelago.Team {
		receivers = m.teammates
	}
	for _, to := range receivers {
		receiver := r.mailboxes[to]
		if receiver == nil || m.run.Sync() && mail.Epoch >= receiver.next+epochsAhead {
			return nil
		}
		receipt = append(receipt, receiver)
	}
	return receipt
}

// Saved notes the epoch that the checkpoint of the mailbox's island has completed.
func (m *Mailbox) Saved(epoch int) {
	m.run.router.mutex.Lock()
	defer m.run.router.mutex.Unlock()
	m.saved = epoch
}

// Status reports whether all receivers of a batch of the given epoch are still here, and whether all their checkpoints
// have taken it in.
func (r Receipt) Status(epoch int) (here, saved bool) {
	if len(r) == 0 {
		return false, false
	}
	r[0].run.router.mutex.Lock()
	defer r[0].run.router.mutex.Unlock()
	return !slices.ContainsFunc(r, func(m *Mailbox) bool { return m.channels == nil }),
		!slices.ContainsFunc(r, func(m *Mailbox) bool { return m.saved <= epoch })
}
