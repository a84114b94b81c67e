package bus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

var errBadRef = fmt.Errorf("%w: it refers to a plan that is not stored", ErrDamaged)

// A Reader follows the reports of one island, and fetches no plan twice. One goroutine uses it at a time.
type Reader struct {
	run   *Run
	index int
	plans map[place][]byte
	shelf *shelf // unless nil, it is told of all that is fetched
}

// A place is a slot in the pack of a name.
type place struct {
	pack string
	slot int
}

// Reader returns one for an island.
func (r *Run) Reader(index int) *Reader {
	return &Reader{run: r, index: index, plans: map[place][]byte{}}
}

// Load fetches all that a record refers to. If the owner has replaced that meanwhile, it returns the newer record.
func (r *Run) Load(ctx context.Context, index int, record Record, withState bool) (Saved, error) {
	return r.latest(ctx, index, record, func(record Record) (Saved, error) {
		reader := r.Reader(index)
		reader.shelf = new(shelf)
		saved, reported, err := reader.report(ctx, record, nil)
		reader.shelf.reported = reader.spots(reported)
		if err == nil && withState {
			saved.State, err = reader.state(ctx, record)
		}
		saved.shelf = *reader.shelf
		return saved, err
	})
}

// Read is Load for a report alone. It leaves out the plans that a point dominates which rivals gives for the record.
func (r *Reader) Read(ctx context.Context, record Record, rivals func(Record) []pareto.Point) (Saved, error) {
	return r.run.latest(ctx, r.index, record, func(record Record) (Saved, error) {
		saved, used, err := r.report(ctx, record, rivals(record))
		if err == nil {
			kept := make(map[place][]byte, len(used))
			for _, at := range used {
				kept[at] = r.plans[at]
			}
			r.plans = kept
		}
		return saved, err
	})
}

func (r *Run) latest(ctx context.Context, index int, record Record, load func(Record) (Saved, error)) (Saved, error) {
	const triesOfOneRecord = 3 // a replica may lag
	for tries := 1; ; tries++ {
		saved, err := load(record)
		if !errors.Is(err, errChunkMissing) || tries == triesOfOneRecord {
			return saved, err
		}
		tried := record.revision
		record, err = r.Record(ctx, index)
		if err != nil {
			return Saved{}, err
		}
		if record.revision != tried {
			tries = 0
		} else if err := Sleep(ctx, retryPause); err != nil {
			return Saved{}, err
		}
	}
}

// report also returns the places of the plans that it has taken from packs.
func (r *Reader) report(ctx context.Context, record Record, rivals []pareto.Point) (saved Saved, used []place, err error) {
	saved.Record = record
	if private := r.run.store.conn.private; private != nil && !record.Report.empty() {
		report, found := private.reports.Load(record.Report.Name)
		if !found {
			return saved, nil, errChunkMissing
		}
		saved.Report = *report.(*Report)
		saved.Points = append(pareto.Points(saved.Report.Front), pareto.Points(saved.Report.Closing)...)
		return saved, nil, nil
	}
	list, err := unpack[listing](ctx, r.run.store, r.run.subject("report", r.index), record.Report)
	if err != nil {
		return saved, nil, err
	}
	beaten := func(e entry) bool {
		return e.Ref.Pack != 0 && slices.ContainsFunc(rivals, func(rival pareto.Point) bool { return rival.Dominates(e.Point) })
	}
	for _, e := range slices.Concat(list.Front, list.Closing) {
		saved.Points = append(saved.Points, e.Point)
	}
	list.Front, list.Closing = slices.DeleteFunc(list.Front, beaten), slices.DeleteFunc(list.Closing, beaten)
	var refs []ref
	for _, e := range slices.Concat(list.Front, list.Closing) {
		if e.Ref.Pack != 0 {
			refs = append(refs, e.Ref)
		}
	}
	used, err = r.fetch(ctx, list.Packs, refs)
	if err != nil {
		return saved, nil, err
	}
	saved.Report = Report{r.solutions(list.Front, list.Packs), r.solutions(list.Closing, list.Packs), list.Stats}
	return saved, used, nil
}

func (r *Reader) solutions(entries []entry, packs []blob) (solutions []pareto.Solution) {
	for _, e := range entries {
		if e.Ref.Pack != 0 {
			e.Genes = r.plans[place{packs[e.Ref.Pack-1].Name, e.Ref.Slot}]
		}
		solutions = append(solutions, pareto.Solution{Point: e.Point, Genes: e.Genes, Via: e.Via})
	}
	return solutions
}

func (r *Reader) state(ctx context.Context, record Record) ([]byte, error) {
	prefix := r.run.subject("checkpoint", r.index)
	if !record.Outlined {
		return r.run.store.unpackBytes(ctx, prefix, record.Checkpoint)
	}
	o, err := unpack[outline](ctx, r.run.store, prefix, record.Checkpoint)
	if err != nil {
		return nil, err
	}
	if len(o.Between) != len(o.Refs)+1 {
		return nil, errBadRef
	}
	used, err := r.fetch(ctx, o.Packs, o.Refs)
	if err != nil {
		return nil, err
	}
	r.shelf.saved = r.spots(used)
	parts, size := o.Between[:1:1], 0
	for k, at := range used {
		parts, size = append(parts, r.plans[at], o.Between[k+1]), size+len(r.plans[at])
	}
	if size > largestBlob {
		return nil, errBadRef
	}
	return slices.Concat(parts...), nil
}

// fetch returns the places of plans, once it has them all.
func (r *Reader) fetch(ctx context.Context, packs []blob, refs []ref) (places []place, err error) {
	lacking := map[int]bool{}
	for _, to := range refs {
		if to.Pack < 1 || to.Pack > len(packs) {
			return nil, errBadRef
		}
		at := place{packs[to.Pack-1].Name, to.Slot}
		if places = append(places, at); r.plans[at] == nil {
			lacking[to.Pack-1] = true
		}
	}
	wanted := pareto.Pick(packs, slices.Sorted(maps.Keys(lacking)))
	opened := make([][][]byte, len(wanted))
	err = sideBySide(ctx, len(wanted), packsAtOnce, func(ctx context.Context, k int) (err error) {
		opened[k], err = r.run.openPack(ctx, r.index, wanted[k])
		return err
	})
	for k, plans := range opened { // also after a failure, for the next try
		for slot, plan := range plans {
			r.plans[place{wanted[k].Name, slot}] = plan
		}
		if r.shelf != nil {
			r.shelf.add(wanted[k], plans)
		}
	}
	if err == nil && slices.ContainsFunc(places, func(at place) bool { return r.plans[at] == nil }) {
		err = errBadRef
	}
	return places, err
}

func (r *Reader) spots(places []place) map[spot]int {
	spots := map[spot]int{}
	for _, at := range places {
		spots[spot{r.shelf.packs[at.pack], at.slot}] = len(r.plans[at])
	}
	return spots
}
