package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	streamPrefix = "CELLSWARM_"

	// Where an account demands a size limit and none is given, a run takes the most that it gets between these.
	highestChosenLimit = 1 << 30
	lowestChosenLimit  = 1 << 20
)

// Storage says how the broker keeps a run. A zero field leaves the choice open.
type Storage struct {
	Replicas int
	// Limit is the most bytes. Beyond it, writes fail with ErrFull and nothing stored is dropped.
	Limit int64
}

// Runs returns the ids of the runs on the broker, sorted.
func (c *Conn) Runs(ctx context.Context) (ids []string, err error) {
	err = c.persist(ctx, request{what: "list the runs", send: func(ctx context.Context) error {
		ids = nil
		names := c.js.StreamNames(ctx)
		for name := range names.Name() {
			if id, ours := strings.CutPrefix(name, streamPrefix); ours && validName(id) {
				ids = append(ids, id)
			}
		}
		return names.Err()
	}})
	slices.Sort(ids)
	return ids, err
}

// Remove deletes all that the broker holds of a run, damaged or not.
func (c *Conn) Remove(ctx context.Context, id string) error {
	err := c.persist(ctx, request{what: "delete run " + id, run: id, send: func(ctx context.Context) error {
		return c.js.DeleteStream(ctx, streamPrefix+id)
	}})
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return ErrRemoved
	}
	return err
}

func (c *Conn) openStore(ctx context.Context, id string) (*store, error) {
	s := &store{conn: c, id: id}
	err := s.do(ctx, "open run "+id, func(ctx context.Context) (err error) {
		s.stream, err = c.js.Stream(ctx, streamPrefix+id)
		if err == nil {
			s.config = s.stream.CachedInfo().Config
		}
		return err
	})
	return s, err
}

// CheckReplicas refuses replicas on a server before 2.10. When one of those restarts, it may replay the deletion of
// some subjects as that of the whole stream (https://github.com/nats-io/nats-server/issues/4196).
func (c *Conn) CheckReplicas(replicas int) error {
	version := c.nats.ConnectedServerVersion()
	var major, minor int
	_, err := fmt.Sscanf(version, "%d.%d", &major, &minor)
	if replicas <= 1 || err != nil || major > 2 || major == 2 && minor >= 10 {
		return nil
	}
	return fault.Input("NATS %s can erase a replicated run when one of its servers restarts: upgrade to 2.10 or later, or leave out --replicas", version)
}

func (c *Conn) createStore(ctx context.Context, id string, storage Storage) (*store, error) {
	if err := c.CheckReplicas(storage.Replicas); err != nil {
		return nil, err
	}
	s, err := c.createStream(ctx, id, storage)
	if hasCode(err, codeLimitRequired) {
		for storage.Limit = highestChosenLimit; ; storage.Limit /= 4 {
			s, err = c.createStream(ctx, id, storage)
			if !errors.Is(err, ErrFull) || storage.Limit <= lowestChosenLimit {
				break
			}
		}
		if err == nil {
			c.log.Info("the account demands a size limit; --store-limit sets another", "bytes", storage.Limit)
		}
	}
	if storage.Replicas > 1 && hasCode(err, codeNoCluster, codeNoPeers) && !errors.Is(err, ErrFull) {
		return nil, fault.Input("the broker cannot keep %d replicas (%w): that takes a NATS cluster of as many servers", storage.Replicas, err)
	}
	return s, err
}

func (c *Conn) createStream(ctx context.Context, id string, storage Storage) (*store, error) {
	options := jetstream.StreamConfig{
		Name: streamPrefix + id, Subjects: []string{runSubject(id, ">")}, MaxMsgsPerSubject: 1,
		Replicas: max(1, storage.Replicas), Storage: c.medium,
		AllowDirect: storage.Replicas <= 1, // a direct read is quicker, but any replica may answer it
	}
	if storage.Limit > 0 {
		options.MaxBytes, options.Discard = storage.Limit, jetstream.DiscardNew
	}
	s := &store{conn: c, id: id}
	err := c.persist(ctx, request{what: "create run " + id, run: id, send: func(ctx context.Context) (err error) {
		s.stream, err = c.js.CreateStream(ctx, options)
		if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			s.stream, err = c.js.Stream(ctx, options.Name)
		}
		if err == nil {
			s.config = s.stream.CachedInfo().Config
		}
		return err
	}})
	return s, err
}

// Storage returns how the run was kept when it was opened.
func (r *Run) Storage() Storage {
	return Storage{Replicas: r.store.config.Replicas, Limit: max(0, r.store.config.MaxBytes)}
}

// SetLimit changes the run's size limit. It refuses one below what is stored, for which the server would drop values.
func (r *Run) SetLimit(ctx context.Context, limit int64) error {
	size, err := r.Size(ctx)
	if err != nil {
		return err
	}
	if uint64(limit) < 2*size && (limit < r.Storage().Limit || r.Storage().Limit == 0) {
		return fault.Input("run %s holds %d bytes, and needs as much again to replace them: raise --store-limit", r.ID, size)
	}
	options := r.store.config
	options.MaxBytes, options.Discard = limit, jetstream.DiscardNew
	return r.store.do(ctx, "change the size limit of run "+r.ID, func(ctx context.Context) error {
		_, err := r.store.conn.js.UpdateStream(ctx, options)
		return err
	})
}

// Size returns the bytes that the run takes on the broker.
func (r *Run) Size(ctx context.Context) (uint64, error) {
	_, size, err := r.store.list(ctx, r.subject("manifest"))
	return size, err
}
