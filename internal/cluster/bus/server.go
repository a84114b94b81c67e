package bus

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// ServerOptions set up a broker for other processes.
type ServerOptions struct {
	Listen          string // HOST:PORT; port 0 takes a free one
	Store           string
	Token           string
	TLSCert, TLSKey string
	Log             *slog.Logger
}

// Server is a NATS server with JetStream.
type Server struct {
	server *server.Server
	lock   *flock.Flock
}

// Serve starts a broker that writes to disk before it acknowledges.
func Serve(o ServerOptions) (*Server, error) {
	options := &server.Options{StoreDir: o.Store, SyncAlways: true, Authorization: o.Token}
	var err error
	if options.Host, options.Port, err = listenAddress(o.Listen, o.Token != ""); err != nil {
		return nil, err
	}
	if (o.TLSCert == "") != (o.TLSKey == "") {
		return nil, fault.Input("TLS needs both --tls-cert and --tls-key")
	} else if o.TLSCert != "" {
		if options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: o.TLSCert, KeyFile: o.TLSKey}); err != nil {
			return nil, fault.Input("cannot use --tls-cert and --tls-key: %w", err)
		}
	}
	s := &Server{}
	if s.lock, err = lockStore(o.Store); err != nil {
		return nil, err
	}
	if s.server, err = start(options, o.Log); err != nil {
		return nil, errors.Join(err, s.lock.Unlock())
	}
	return s, nil
}

// URL is where the server listens.
func (s *Server) URL() string { return s.server.ClientURL() }

// Close stops the server and frees its store.
func (s *Server) Close() error {
	s.server.Shutdown()
	s.server.WaitForShutdown()
	return s.lock.Unlock()
}

func listenAddress(listen string, guarded bool) (string, int, error) {
	host, digits, err := net.SplitHostPort(listen)
	port, errPort := strconv.ParseUint(digits, 10, 16)
	if err != nil || errPort != nil {
		return "", 0, fault.Input("--listen %q is no address: write HOST:PORT, such as 127.0.0.1:4222", listen)
	}
	if !guarded && host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return "", 0, fault.Input("--listen %s is open to other machines, so it needs a token: set CELLSWARM_TOKEN, or let --token-file make one", listen)
	}
	return host, cmp.Or(int(port), server.RANDOM_PORT), nil
}

// lockStore does what NATS does not: two servers on one folder would lose each other's writes.
func lockStore(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fault.Input("cannot use --store: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fault.Input("cannot use --store: %w", err)
	case !locked:
		return nil, fault.Input("another broker is using %s: stop it, or name another folder with --store", dir)
	}
	return lock, nil
}

func start(options *server.Options, log *slog.Logger) (*server.Server, error) {
	options.JetStream, options.NoSigs = true, true
	s, err := server.NewServer(options)
	if err != nil {
		return nil, fmt.Errorf("cannot start the broker: %w", err)
	}
	logger := serverLog{cmp.Or(log, slog.New(slog.DiscardHandler)), make(chan error, 1)}
	s.SetLogger(logger, false, false)
	s.Start() // returns once the store is recovered and the port is open, or has failed to be
	select {
	case err = <-logger.fatal:
	default:
		if !s.ReadyForConnections(time.Minute) {
			err = errors.New("it did not become ready")
		}
	}
	if err != nil {
		s.Shutdown()
		return nil, fmt.Errorf("cannot start the broker: %w", err)
	}
	return s, nil
}

// serverLog passes the server's messages to slog. It keeps a fatal one, on which the stock logger would exit.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
}

func (l serverLog) Tracef(string, ...any)         {}
func (l serverLog) Debugf(string, ...any)         {}
func (l serverLog) Noticef(text string, v ...any) { l.log.Debug(fmt.Sprintf(text, v...)) }
func (l serverLog) Warnf(text string, v ...any)   { l.log.Warn(fmt.Sprintf(text, v...)) }
func (l serverLog) Errorf(text string, v ...any)  { l.log.Error(fmt.Sprintf(text, v...)) }

func (l serverLog) Fatalf(text string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(text, v...):
	default:
	}
}

const privateScheme = "private"

// Private is a broker for this process alone. It opens no port and keeps its runs in memory.
type Private struct {
	server   *server.Server
	url      string
	dir      string
	problems sync.Map // by the run's key, so that an instance need not be encoded and read back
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
