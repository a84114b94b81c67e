package bus

import (
	"context"
	"crypto/sha256"
	"fmt"
	"sync"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// commons are the packs that all islands of a run may refer to. Such a pack is named after its content, so every process
// writes the same one, and it lasts as long as the run. A process stores or fetches each only once.
type commons struct {
	mutex    sync.Mutex
	byDigest map[digest]*commonPack // of those that may be stored
	byName   map[string]*commonPack // of those that were asked for
}

type commonPack struct {
	turn  chan struct{} // holds a token while the pack is being stored or fetched
	blob  blob          // zero until it is stored
	plans [][]byte      // nil until it is fetched
}

func newCommonPack(plans [][]byte) *commonPack {
	return &commonPack{turn: make(chan struct{}, 1), plans: plans}
}

func (p *commonPack) inTurn(ctx context.Context, work func() error) error {
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Share names plans that many islands begin with. They are stored when the first needs them, and then serve all.
func (r *Run) Share(front []pareto.Solution) {
	const leastShared = 4 << 10
	c := &r.commons
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.byDigest == nil {
		c.byDigest = map[digest]*commonPack{}
	}
	var plans [][]byte
	for _, s := range front {
		if len(s.Genes) >= leastShared && r.store.conn.private == nil && c.byDigest[digestOf(s.Genes)] == nil {
			plans = append(plans, s.Genes)
		}
	}
	for _, group := range grouped(plans) {
		p := newCommonPack(group)
		for _, plan := range group {
			c.byDigest[digestOf(plan)] = p
		}
	}
}

// borrow puts the common pack that holds a plan on the shelf, if there is one.
func (l *Lease) borrow(ctx context.Context, plan digest) error {
	r := l.run
	r.commons.mutex.Lock()
	p := r.commons.byDigest[plan]
	r.commons.mutex.Unlock()
	if p == nil {
		return nil
	}
	return p.inTurn(ctx, func() error {
		if p.blob.empty() {
			data, err := coded(wire.Pack, p.plans)
			if err != nil {
				return err
			}
			sum := sha256.Sum256(data)
			b, err := r.store.putChunks(ctx, r.subject("common"), fmt.Sprintf("%x-%d", sum[:16], r.store.conn.chunkRoom()), data)
			if err != nil {
				return err
			}
			b.Common = true
			p.blob, l.sent = b, l.sent+b.stored()
		}
		l.shelf.add(p.blob, p.plans)
		return nil
	})
}

// openPack returns the plans of an island's pack, or of a common one.
func (r *Run) openPack(ctx context.Context, index int, b blob) (plans [][]byte, err error) {
	open := func(prefix string) ([][]byte, error) {
		data, err := r.store.unpackBytes(ctx, prefix, b)
		if err != nil {
			return nil, err
		}
		return coded(wire.Unpack, data)
	}
	if !b.Common {
		return open(r.packPrefix(index))
	}
	c := &r.commons
	c.mutex.Lock()
	if c.byName == nil {
		c.byName = map[string]*commonPack{}
	}
	if c.byName[b.Name] == nil {
		c.byName[b.Name] = newCommonPack(nil)
	}
	p := c.byName[b.Name]
	c.mutex.Unlock()
	err = p.inTurn(ctx, func() (err error) {
		if p.plans == nil {
			p.plans, err = open(r.subject("common"))
		}
		plans = p.plans
		return err
	})
	return plans, err
}
