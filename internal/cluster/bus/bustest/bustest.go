// Package bustest starts real NATS servers on loopback for tests.
package bustest

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Start runs a server with JetStream until the test ends, and returns its URL. Adjust may be nil.
func Start(t testing.TB, adjust func(*server.Options)) string {
	t.Helper()
	url, stop, err := start(t.TempDir(), adjust)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return url
}

// Main runs a package's tests with a server for its examples, whose URL it stores.
func Main(m *testing.M, url *string) {
	store, err := os.MkdirTemp("", "bustest-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(store)
	var stop func()
	if *url, stop, err = start(store, nil); err != nil {
		panic(err)
	}
	defer stop()
	m.Run()
}

func start(store string, adjust func(*server.Options)) (url string, stop func(), err error) {
	options := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: store, NoSigs: true}
	if adjust != nil {
		adjust(options)
	}
	s, err := server.NewServer(options)
	if err != nil {
		return "", nil, err
	}
	if s.Start(); !s.ReadyForConnections(time.Minute) {
		s.Shutdown()
		return "", nil, errors.New("the server did not start")
	}
	return s.ClientURL(), func() { s.Shutdown(); s.WaitForShutdown() }, nil
}

// SmallPayload makes a server refuse messages above 4 KiB.
func SmallPayload(options *server.Options) { options.MaxPayload = 4096 }
