package bus

import (
	"context"
	"slices"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// Report is what an island has found. Each report covers the one before. It must not be changed once it is saved.
type Report struct {
	Front []pareto.Solution
	// Closing holds further plans of a sync island: what it had found besides when it stopped, or the best of a front that
	// has yet to be sent. They take no part in the island's final report, which must not depend on timing.
	Closing []pareto.Solution
	Stats   archipelago.Stats
}

// A listing is a report as it is stored: its points, and for large plans where they are.
type listing struct {
	Front   []entry           `msgpack:"front"`
	Closing []entry           `msgpack:"closing"`
	Stats   archipelago.Stats `msgpack:"stats"`
	Packs   []blob            `msgpack:"packs,omitempty"`
}

// An entry has either genes or a ref. Before format 3 it was a pareto.Solution.
type entry struct {
	Point pareto.Point `msgpack:"p"`
	Genes []byte       `msgpack:"g,omitempty"`
	Via   pareto.Via   `msgpack:"v,omitempty"`
	Ref   ref          `msgpack:"r,omitempty"`
}

// An outline is a checkpoint as it is stored: the state, with a ref in place of each long byte string.
type outline struct {
	Between [][]byte `msgpack:"between"` // one more than refs
	Refs    []ref    `msgpack:"refs"`
	Packs   []blob   `msgpack:"packs"`
}

func (l *Lease) storeReport(ctx context.Context, report *Report) (blob, error) {
	if private := l.run.store.conn.private; private != nil {
		b := blob{Name: NewID()}
		private.reports.Store(b.Name, report)
		return b, nil
	}
	var entries []entry
	var large [][]byte
	for _, s := range slices.Concat(report.Front, report.Closing) {
		entries = append(entries, entry{Point: s.Point, Genes: s.Genes, Via: s.Via})
		if len(s.Genes) >= leastShelved {
			large = append(large, s.Genes)
		}
	}
	refs, packs, used, err := l.shelve(ctx, usualLane, large)
	if err != nil {
		return blob{}, err
	}
	for k, e := range entries {
		if len(e.Genes) >= leastShelved {
			entries[k].Genes, entries[k].Ref, refs = nil, refs[0], refs[1:]
		}
	}
	l.shelf.reported = used
	return l.storeValue(ctx, usualLane, "report", listing{entries[:len(report.Front)], entries[len(report.Front):], report.Stats, packs})
}

func (l *Lease) storeState(ctx context.Context, state []byte) (blob, error) {
	between, long := wire.Cut(state, leastShelved)
	refs, packs, used, err := l.shelve(ctx, checkpointLane, long)
	if err != nil {
		return blob{}, err
	}
	l.shelf.saved = used
	return l.storeValue(ctx, checkpointLane, "checkpoint", outline{between, refs, packs})
}

func (l *Lease) storeValue(ctx context.Context, by lane, kind string, value any) (blob, error) {
	data, err := coded(wire.Encode, value)
	if err != nil {
		return blob{}, err
	}
	b, err := l.run.store.in(by).packBytes(ctx, l.run.subject(kind, l.index), data, l.run.store.conn.inlineRoom())
	l.sent += b.stored()
	return b, err
}
