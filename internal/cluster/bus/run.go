package bus

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

const streamPrefix = "CELLSWARM_"

var validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`).MatchString

// CheckRunID refuses an id that cannot stand in a subject and in the name of a folder.
func CheckRunID(id string) error {
	if !validName(id) {
		return fault.Input("%q cannot be a run's id: use 1 to 64 letters, digits, - and _", id)
	}
	return nil
}

// Manifest is what never changes about a run.
type Manifest struct {
	Name     string          `msgpack:"name"`   // of the instance
	Digest   string          `msgpack:"digest"` // of the instance
	Settings config.Settings `msgpack:"settings"`
	// Warm is the digest of the warm start, if there is one.
	Warm string `msgpack:"warm,omitempty"`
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

	store  *store
	head   head
	router router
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

// Runs returns the ids of the runs on the broker, sorted.
func (c *Conn) Runs(ctx context.Context) (ids []string, err error) {
	err = c.persist(ctx, func(ctx context.Context) error {
		ids = nil
		names := c.js.StreamNames(ctx)
		for name := range names.Name() {
			if id, ours := strings.CutPrefix(name, streamPrefix); ours && validName(id) {
				ids = append(ids, id)
			}
		}
		return names.Err()
	})
	slices.Sort(ids)
	return ids, err
}

// Open returns a run, or ErrRemoved.
func (c *Conn) Open(ctx context.Context, id string) (*Run, error) {
	if err := CheckRunID(id); err != nil {
		return nil, err
	}
	s := &store{conn: c, name: streamPrefix + id}
	err := s.do(ctx, func(ctx context.Context) (err error) { s.stream, err = c.js.Stream(ctx, s.name); return err })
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
	if r.Manifest, err = unpack[Manifest](ctx, s, r.subject("manifest"), h.Manifest); err != nil {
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
	Replicas  int
}

// Create publishes a run. It fails with ErrDeposed if another process was quicker.
func (c *Conn) Create(ctx context.Context, d Draft) (*Run, error) {
	s, err := c.createStore(ctx, d.ID, max(1, d.Replicas))
	if err != nil {
		return nil, err
	}
	r := &Run{Manifest: d.Manifest, ID: d.ID, Key: NewID(), store: s}
	r.head.Key = r.Key
	if c.Private() {
		c.private.problems.Store(r.Key, d.Problem)
	}
	if r.head.Manifest, err = s.pack(ctx, r.subject("manifest"), d.Manifest, c.inlineRoom()); err != nil {
		return nil, err
	}
	if r.head.Instance, err = s.pack(ctx, r.subject("instance"), instanceFile{d.Encoded}, c.inlineRoom()); err != nil {
		return nil, err
	}
	if r.head.Warm, err = s.pack(ctx, r.subject("warm"), plans{d.WarmPlans}, c.inlineRoom()); err != nil {
		return nil, err
	}
	if _, err := s.swap(ctx, runSubject(d.ID, "head"), r.head, 0); err != nil {
		return nil, err
	}
	return r, nil
}

func (c *Conn) createStore(ctx context.Context, id string, replicas int) (*store, error) {
	s := &store{conn: c, name: streamPrefix + id}
	options := jetstream.StreamConfig{
		Name: s.name, Subjects: []string{runSubject(id, ">")}, MaxMsgsPerSubject: 1, Replicas: replicas,
		AllowDirect: replicas == 1, // a direct read is quicker, but any replica may answer it
	}
	if c.Private() {
		options.Storage = jetstream.MemoryStorage
	}
	err := c.persist(ctx, func(ctx context.Context) (err error) {
		if s.stream, err = c.js.CreateStream(ctx, options); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			s.stream, err = c.js.Stream(ctx, s.name)
		}
		return err
	})
	if errors.As(err, new(*jetstream.APIError)) && replicas > 1 {
		return nil, fault.Input("the broker cannot keep %d replicas (%w): that takes a NATS cluster of as many servers", replicas, err)
	}
	return s, err
}

// Remove deletes all that the broker holds of a run, damaged or not.
func (c *Conn) Remove(ctx context.Context, id string) error {
	err := c.persist(ctx, func(ctx context.Context) error { return c.js.DeleteStream(ctx, streamPrefix+id) })
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return ErrRemoved
	}
	return err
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

// Size returns the bytes that the run takes on the broker.
func (r *Run) Size(ctx context.Context) (uint64, error) {
	_, size, err := r.store.list(ctx, r.subject("manifest"))
	return size, err
}
