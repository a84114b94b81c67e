package bus

import (
	"context"
	"errors"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// Record is an island's lease and the index to all that is stored of it.
// Claim, checkpoint, report and release are each one compare-and-set of it.
type Record struct {
	// Owner is the id of the worker that holds the island, or empty. Worker is the name of the last to hold it.
	Owner  string `msgpack:"owner"`
	Worker string `msgpack:"worker"`
	// Iteration is that of the checkpoint.
	Iteration int `msgpack:"iteration"`
	// Closed says that the report holds the island's whole front as of the checkpoint.
	Closed bool `msgpack:"closed"`
	// Complete says that every plan has been tried.
	Complete bool `msgpack:"complete"`
	// MergedAt is the iteration at which the island's front last went into Report.Front.
	MergedAt int `msgpack:"folded"`
	// Reports counts the reports, and Plans the plans in the latest.
	Reports     int   `msgpack:"reports"`
	Plans       int   `msgpack:"plans"`
	Evaluations int64 `msgpack:"evaluations"`

	Stamp      string `msgpack:"stamp"` // makes each write unique
	Checkpoint blob   `msgpack:"checkpoint"`
	Report     blob   `msgpack:"report"`

	revision uint64
}

// Report is all that an island has found. Each report covers the one before.
type Report struct {
	Front []pareto.Solution `msgpack:"front"`
	// Closing holds what the island had found besides when it stopped. A sync island that goes on does not carry
	// these over, since its result must not depend on where it was stopped.
	Closing []pareto.Solution `msgpack:"closing"`
	Stats   archipelago.Stats `msgpack:"stats"`
}

// Saved is a record with what it refers to.
type Saved struct {
	Record Record
	Report Report
	State  []byte // nil if there is none, or if it was not asked for
}

// Done reports whether the island has nothing left to do within a bound on iterations, where 0 means no bound.
func (r Record) Done(iterations int) bool {
	return r.Closed && (r.Complete || iterations > 0 && r.Iteration >= iterations)
}

// Record returns an island's record, which is zero until it is first claimed.
func (r *Run) Record(ctx context.Context, index int) (Record, error) {
	record, revision, err := load[Record](ctx, r.store, r.subject("island", index))
	record.revision = revision
	return record, err
}

// Load fetches what a record refers to. If the owner has replaced that meanwhile, it returns the newer record.
func (r *Run) Load(ctx context.Context, index int, record Record, withState bool) (Saved, error) {
	const triesOfOneRecord = 3 // a replica may lag
	for tries := 1; ; tries++ {
		saved, err := r.loadParts(ctx, index, record, withState)
		if !errors.Is(err, errChunkMissing) || tries == triesOfOneRecord {
			return saved, err
		}
		record, err = r.Record(ctx, index)
		if err != nil {
			return Saved{}, err
		}
		if record.revision != saved.Record.revision {
			tries = 0
		} else if err := Sleep(ctx, retryPause); err != nil {
			return Saved{}, err
		}
	}
}

func (r *Run) loadParts(ctx context.Context, index int, record Record, withState bool) (saved Saved, err error) {
	saved.Record = record
	saved.Report, err = unpack[Report](ctx, r.store, r.subject("report", index), record.Report)
	if err != nil || !withState {
		return saved, err
	}
	saved.State, err = r.store.unpackBytes(ctx, r.subject("checkpoint", index), record.Checkpoint)
	return saved, err
}

// Lease is a worker's hold on an island. It lasts until another worker claims the island.
type Lease struct {
	run    *Run
	index  int
	record Record
}

// Claim takes an island from whoever has it. It fails with ErrDeposed if the record has changed since it was read.
func (r *Run) Claim(ctx context.Context, index int, record Record, owner, name string) (*Lease, error) {
	lease := &Lease{r, index, record}
	record.Owner, record.Worker = owner, name
	return lease, lease.Save(ctx, record, nil, nil)
}

// Record returns what was last stored.
func (l *Lease) Record() Record { return l.record }

// Save stores a changed copy of the record, with a report and a state unless they are nil, and tells the coordinator.
// It fails with ErrDeposed, and nothing counts, if the island has been claimed by another.
func (l *Lease) Save(ctx context.Context, next Record, report *Report, state []byte) (err error) {
	r, old := l.run, l.record
	reports, checkpoints, inline := r.subject("report", l.index), r.subject("checkpoint", l.index), r.store.conn.inlineRoom()
	if report != nil {
		next.Reports, next.Plans = old.Reports+1, len(report.Front)+len(report.Closing)
		next.Report, err = r.store.pack(ctx, reports, report, inline)
		if err != nil {
			return err
		}
	}
	if state != nil {
		next.Checkpoint, err = r.store.packBytes(ctx, checkpoints, state, inline)
		if err != nil {
			return err
		}
	}
	next.Stamp = NewID()
	next.revision, err = r.store.swap(ctx, r.subject("island", l.index), next, old.revision)
	if err != nil {
		return err
	}
	l.record = next
	r.store.conn.Notify(r.Key, Notice{Changed: []int{l.index}})
	return errors.Join(
		r.store.sweep(ctx, reports, old.Report, next.Report, next.revision),
		r.store.sweep(ctx, checkpoints, old.Checkpoint, next.Checkpoint, next.revision))
}
