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
	options.Host, options.Port, err = listenAddress(o.Listen, o.Token != "")
	if err != nil {
		return nil, err
	}
	if (o.TLSCert == "") != (o.TLSKey == "") {
		return nil, fault.Input("TLS needs both --tls-cert and --tls-key")
	} else if o.TLSCert != "" {
		options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: o.TLSCert, KeyFile: o.TLSKey})
		if err != nil {
			return nil, fault.Input("cannot use --tls-cert and --tls-key: %w", err)
		}
	}
	s := &Server{}
	s.lock, err = lockStore(o.Store)
	if err != nil {
		return nil, err
	}
	s.server, err = start(options, o.Log)
	if err != nil {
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
