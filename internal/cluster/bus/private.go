package bus

import (
	"errors"
	"fmt"
	"math"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const privateScheme = "private"

// Private is a broker for this process alone. It opens no port and keeps its runs in memory.
type Private struct {
	server *server.Server
	url    string
	dir    string
	// Instances, by their run's key, and reports, by their blob's name, are handed over as they are.
	problems, reports sync.Map
}

var privates sync.Map // by URL

func findPrivate(url string) *Private {
	found, _ := privates.Load(url)
	private, _ := found.(*Private)
	return private
}

// IsPrivate reports whether a URL is that of a private broker.
func IsPrivate(url string) bool { return findPrivate(url) != nil }

// ServePrivate starts a private broker.
func ServePrivate() (*Private, error) {
	dir, err := os.MkdirTemp("", "cellswarm-") // JetStream insists on a folder, though it stays empty
	if err != nil {
		return nil, fmt.Errorf("cannot start the broker: %w: point TMPDIR to a folder that can be written", err)
	}
	p := &Private{url: privateScheme + "://" + NewID(), dir: dir}
	p.server, err = start(&server.Options{
		DontListen: true, StoreDir: dir, JetStreamMaxMemory: 1 << 40, JetStreamMaxStore: 1 << 20,
		MaxPayload: 8 << 20, MaxPending: 1 << 30, WriteDeadline: time.Hour,
	}, nil)
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	privates.Store(p.url, p)
	return p, nil
}

// URL is an address that Dial knows until Close.
func (p *Private) URL() string { return p.url }

// Close stops the broker and leaves nothing behind.
func (p *Private) Close() error {
	privates.Delete(p.url)
	p.server.Shutdown()
	p.server.WaitForShutdown()
	return os.RemoveAll(p.dir)
}

// attach sets a connection up for this broker, and returns the options that reach it.
func (p *Private) attach(c *Conn) []nats.Option {
	c.medium, c.private = jetstream.MemoryStorage, p
	c.patience = math.MaxInt64 // on a busy machine this broker is slow at worst
	return []nats.Option{nats.InProcessServer(p.server), nats.Timeout(time.Minute)}
}
