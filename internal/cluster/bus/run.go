package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/wire"
)

var validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`).MatchString

// CheckRunID refuses an id that cannot stand in a subject and in the name of a folder.
func CheckRunID(id string) error {
	if !validName(id) {
		return fault.Input("%q cannot be a run's id: use 1 to 64 letters, digits, - and _", id)
	}
	return nil
}

var notInID = regexp.MustCompile(`[^a-z0-9]+`)

// RunID joins what is safe of an instance's name with a suffix.
func RunID(name, suffix string) string {
	words := notInID.ReplaceAllString(strings.ToLower(name), "-")
	return cmp.Or(strings.Trim(words[:min(len(words), 32)], "-"), "run") + "-" + suffix
}

// Manifest is what never changes about a run.
type Manifest struct {
	Name     string          `msgpack:"name"`   // of the instance
	Digest   string          `msgpack:"digest"` // of the instance
	Settings config.Settings `msgpack:"settings"`
	// Warm is the digest of the warm start, if there is one.
	Warm string `msgpack:"warm,omitempty"`
	// Grows says that the run chose its number of islands, and may add to it; see Ledger.Islands.
	Grows bool `msgpack:"grows,omitempty"`
	// Release is that which published the run.
	Release int `msgpack:"release"`
}

// Sync reports whether islands wait for their migrants.
func (m Manifest) Sync() bool { return m.Settings.MigrationMode == "sync" }

// head is the first thing read of a run, and the last one written when it is created.
type head struct {
	Key      string `msgpack:"key"`
	Manifest blob   `msgpack:"manifest"`
	Instance blob   `msgpack:"instance"`
	Warm     blob   `msgpack:"warm"`
}

type instanceFile struct {
	JSON []byte `msgpack:"json"`
}

type plans struct {
	Front []pareto.Solution `msgpack:"front"`
}

// Run is a run on the broker. It is safe for concurrent use.
type Run struct {
	Manifest
	ID string
	// Key tells the run from a removed one that had the same id.
	Key string

	store   *store
	head    head
	router  router
	commons commons
}

func runSubject(id, rest string) string { return "cellswarm.run." + id + "." + rest }

// subject joins the parts into a subject of this run.
func (r *Run) subject(parts ...any) string {
	subject := runSubject(r.ID, r.Key)
	for _, part := range parts {
		subject += "." + fmt.Sprint(part)
	}
	return subject
}

// Open returns a run, or ErrRemoved.
func (c *Conn) Open(ctx context.Context, id string) (*Run, error) {
	if err := CheckRunID(id); err != nil {
		return nil, err
	}
	s, err := c.openStore(ctx, id)
	if err != nil {
		return nil, err
	}
	h, revision, err := load[head](ctx, s, runSubject(id, "head"))
	switch {
	case err != nil:
		return nil, err
	case revision == 0:
		return nil, ErrRemoved
	case !validName(h.Key):
		return nil, fmt.Errorf("%w: the run has no key", ErrDamaged)
	}
	r := &Run{ID: id, Key: h.Key, store: s, head: h}
	r.Manifest, err = unpack[Manifest](ctx, s, r.subject("manifest"), h.Manifest)
	if err != nil {
		return nil, err
	}
	if r.Settings.Validate() != nil || r.Settings.Islands == 0 {
		return nil, fmt.Errorf("%w: the run's settings are impossible", ErrDamaged)
	}
	return r, nil
}

// Draft is a run that has yet to be published.
type Draft struct {
	Manifest
	ID        string
	Problem   *problem.Problem
	Encoded   []byte // the instance as a file; a private broker needs none
	WarmPlans []pareto.Solution
	Storage   Storage
}

// Create publishes a run. It fails with ErrDeposed if another process was quicker, and otherwise leaves nothing behind.
func (c *Conn) Create(ctx context.Context, d Draft) (*Run, error) {
	s, err := c.createStore(ctx, d.ID, d.Storage)
	if err != nil {
		return nil, err
	}
	d.Release = Release
	r := &Run{Manifest: d.Manifest, ID: d.ID, Key: NewID(), store: s}
	if c.private != nil {
		c.private.problems.Store(r.Key, d.Problem)
	}
	if err := r.publish(ctx, d); err != nil {
		r.discardUnpublished(ctx)
		return nil, err
	}
	return r, nil
}

func (r *Run) publish(ctx context.Context, d Draft) error {
	manifest, err := wire.EncodeAs(d.Manifest, wire.Format)
	if err != nil {
		return err
	}
	s, inline := r.store, r.store.conn.inlineRoom()
	r.head.Key = r.Key
	var errs [3]error
	var parts sync.WaitGroup
	parts.Go(func() { r.head.Manifest, errs[0] = s.packPlain(ctx, r.subject("manifest"), manifest, inline) })
	parts.Go(func() { r.head.Instance, errs[1] = s.pack(ctx, r.subject("instance"), instanceFile{d.Encoded}, inline) })
	parts.Go(func() { r.head.Warm, errs[2] = s.pack(ctx, r.subject("warm"), plans{d.WarmPlans}, inline) })
	parts.Wait()
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	_, err = s.swap(ctx, runSubject(d.ID, "head"), r.head, 1, 0) // every release gets as far as the manifest's format
	return err
}

// discardUnpublished deletes the stream unless it holds a whole run, be it this one or another process's.
func (r *Run) discardUnpublished(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_, revision, err := r.store.get(ctx, runSubject(r.ID, "head"))
	if err == nil && revision == 0 {
		err = r.store.conn.Remove(ctx, r.ID)
	}
	if err != nil && !errors.Is(err, ErrRemoved) {
		r.store.conn.log.Warn("a part of the run may be left on the broker; delete it with: cellswarm remove " + r.ID)
	}
}

// Problem returns the run's instance.
func (r *Run) Problem(ctx context.Context) (*problem.Problem, error) {
	if private := r.store.conn.private; private != nil {
		if p, found := private.problems.Load(r.Key); found {
			return p.(*problem.Problem), nil
		}
	}
	file, err := unpack[instanceFile](ctx, r.store, r.subject("instance"), r.head.Instance)
	if err != nil {
		return nil, err
	}
	in, err := format.DecodeInstance(file.JSON)
	if err != nil {
		return nil, err
	}
	return problem.New(in)
}

// WarmStart returns the plans that the run began with, unverified.
func (r *Run) WarmStart(ctx context.Context) ([]pareto.Solution, error) {
	warm, err := unpack[plans](ctx, r.store, r.subject("warm"), r.head.Warm)
	return warm.Front, err
}
