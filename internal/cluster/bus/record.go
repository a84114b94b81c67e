package bus

import (
	"context"
	"errors"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// Record is an island's lease and the index to all that is stored of it.
// Claim, checkpoint, report and release are each one compare-and-set of it.
type Record struct {
	// Owner is the id of the worker that holds the island, or empty. Worker is the name of the last to hold it.
	Owner  string `msgpack:"owner"`
	Worker string `msgpack:"worker"`
	// Iteration is that of the checkpoint.
	Iteration int `msgpack:"iteration"`
	// Reached is the iteration whose front was last looked through for news. It may be ahead of the checkpoint.
	Reached int `msgpack:"reached,omitempty"`
	// Closed says that the report holds the island's whole front as of the checkpoint.
	Closed bool `msgpack:"closed"`
	// Delivered says that the owner has stopped the island, and reported all; the checkpoint may be yet to come.
	Delivered bool `msgpack:"delivered,omitempty"`
	// Complete says that every plan has been tried.
	Complete bool `msgpack:"complete"`
	// MergedAt is the iteration at which the island's front last went into Report.Front.
	MergedAt int `msgpack:"folded"`
	// Reports counts the reports, and Plans the plans in the latest.
	Reports     int   `msgpack:"reports"`
	Plans       int   `msgpack:"plans"`
	Evaluations int64 `msgpack:"evaluations"`
	// Release is that of the last owner. Inherited says that another release has reported for the island, and
	// InheritedUntil is the iteration of its last checkpoint.
	Release        int  `msgpack:"release"`
	Inherited      bool `msgpack:"inherited,omitempty"`
	InheritedUntil int  `msgpack:"inherited_until,omitempty"`

	Stamp      string `msgpack:"stamp"` // makes each write unique
	Checkpoint blob   `msgpack:"checkpoint"`
	Report     blob   `msgpack:"report"`
	// Outlined says that the checkpoint is an outline. Before format 3 it was the state itself.
	Outlined bool `msgpack:"outlined,omitempty"`

	revision uint64
}

// Saved is a record with what it refers to.
type Saved struct {
	Record Record
	Report Report
	State  []byte // nil if there is none, or if it was not asked for
	// Points are those of the whole report, also where a Reader has left plans out.
	Points []pareto.Point

	shelf shelf
}

// Done reports whether the island has nothing left to do within a bound on iterations, where 0 means no bound.
func (r Record) Done(iterations int) bool {
	return r.Closed && (r.Complete || iterations > 0 && r.Iteration >= iterations)
}

// Progress is the iteration up to which the island's work has been reported.
func (r Record) Progress() int { return max(r.Iteration, r.Reached) }

// Owing reports whether the island is in a worker's hands, which may have found more than it has reported.
func (r Record) Owing() bool { return r.Owner != "" && !r.Delivered }

// Record returns an island's record, which is zero until it is first claimed.
func (r *Run) Record(ctx context.Context, index int) (Record, error) {
	record, revision, err := load[Record](ctx, r.store, r.subject("island", index))
	record.revision = revision
	if record.Release != Release && record.Reports > 0 {
		record.Inherited, record.InheritedUntil = true, record.Iteration
	}
	return record, err
}

// Records returns those of the first so many islands.
func (r *Run) Records(ctx context.Context, islands int) ([]Record, error) {
	records := make([]Record, islands)
	return records, sideBySide(ctx, islands, 64, func(ctx context.Context, index int) (err error) {
		records[index], err = r.Record(ctx, index)
		return err
	})
}

// Lease is a worker's hold on an island. It lasts until another worker claims the island.
type Lease struct {
	run    *Run
	index  int
	record Record
	shelf  shelf
	sent   int
}

// Claim takes an island from whoever has it, as Load has returned it with its state. It fails with ErrDeposed if the
// record has changed since.
func (r *Run) Claim(ctx context.Context, index int, saved Saved, owner, name string) (*Lease, error) {
	lease, record := &Lease{run: r, index: index, record: saved.Record, shelf: saved.shelf}, saved.Record
	record.Owner, record.Worker, record.Release, record.Delivered = owner, name, Release, false
	err := lease.Save(ctx, record, nil, nil)
	if err == nil && saved.Record.Owner != "" {
		err = lease.clearStrays(ctx)
	}
	return lease, err
}

// Record returns what was last stored.
func (l *Lease) Record() Record { return l.record }

// Sent counts the bytes of reports and checkpoints that the lease has stored.
func (l *Lease) Sent() int { return l.sent }

// Save stores a changed copy of the record, with a report and a state unless they are nil, and tells the coordinator.
// Of their plans it sends those that the broker does not hold for the island yet.
// It fails with ErrDeposed, and nothing counts, if the island has been claimed by another.
func (l *Lease) Save(ctx context.Context, next Record, report *Report, state []byte) (err error) {
	r, old := l.run, l.record
	next.Report, next.Checkpoint, next.Outlined, next.Reports, next.Plans = old.Report, old.Checkpoint, old.Outlined, old.Reports, old.Plans
	if report != nil {
		next.Reports, next.Plans = old.Reports+1, len(report.Front)+len(report.Closing)
		next.Report, err = l.storeReport(ctx, report)
		if err != nil {
			return err
		}
	}
	if state != nil {
		next.Outlined = true
		next.Checkpoint, err = l.storeState(ctx, state)
		if err != nil {
			return err
		}
	}
	next.Stamp = NewID()
	next.revision, err = r.store.swap(ctx, r.subject("island", l.index), next, wire.Format, old.revision)
	if err != nil {
		return err
	}
	l.record = next
	r.store.conn.Notify(r.Key, Notice{Changed: []int{l.index}})
	if private := r.store.conn.private; private != nil {
		if report != nil {
			private.reports.Delete(old.Report.Name)
		}
		return nil
	}
	return errors.Join(
		r.store.sweep(ctx, r.subject("report", l.index), old.Report, next.Report, next.revision),
		r.store.sweep(ctx, r.subject("checkpoint", l.index), old.Checkpoint, next.Checkpoint, next.revision),
		l.clearShelf(ctx))
}
