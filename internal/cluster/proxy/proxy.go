// Package proxy puts a slow link between two processes on loopback, for tests and benchmarks.
package proxy

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// A link reads segments of this size, and queues so many for each connection: a deep buffer, as in a bad router.
const segmentSize, queueLength = 8 << 10, 1024

// Link says what the network is like. The zero value holds nothing up.
type Link struct {
	RoundTrip time.Duration
	// Bits is the rate a second in each direction, which all connections share, or 0 for no limit.
	Bits int
}

// Proxy passes connections on to one address.
type Proxy struct {
	listener net.Listener
	stop     context.CancelFunc
	link     atomic.Pointer[Link]
	up, down direction
}

type direction struct {
	mutex sync.Mutex
	free  time.Time // when all that was sent so far has left
	bytes int64
}

type segment struct {
	data    []byte
	arrives time.Time
}

// Start listens at a free port on loopback.
func Start(target string, link Link) (*Proxy, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	p := &Proxy{listener: listener, stop: stop}
	p.Set(link)
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.serve(ctx, client, target)
		}
	}()
	return p, nil
}

// Address is the HOST:PORT to connect to.
func (p *Proxy) Address() string { return p.listener.Addr().String() }

// Set changes the link for what is sent from now on.
func (p *Proxy) Set(link Link) { p.link.Store(&link) }

// Traffic returns the bytes that have gone to the target, and come from it.
func (p *Proxy) Traffic() (up, down int64) { return p.up.total(), p.down.total() }

// Close ends all connections.
func (p *Proxy) Close() {
	p.stop()
	p.listener.Close()
}

func (p *Proxy) serve(ctx context.Context, client net.Conn, target string) {
	defer client.Close()
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer server.Close()
	ctx, end := context.WithCancel(ctx)
	defer end()
	go func() { p.pass(ctx, &p.up, client, server); end() }()
	go func() { p.pass(ctx, &p.down, server, client); end() }()
	<-ctx.Done()
}

// pass has a stage that queues, one that throttles and one that delays.
func (p *Proxy) pass(ctx context.Context, d *direction, from, to net.Conn) {
	queued, underWay := make(chan segment, queueLength), make(chan segment, queueLength)
	forward := func(next chan<- segment, s segment) {
		select {
		case next <- s:
		case <-ctx.Done():
		}
	}
	go func() {
		defer close(queued)
		for ctx.Err() == nil {
			data := make([]byte, segmentSize)
			size, err := from.Read(data)
			if err != nil {
				return
			}
			forward(queued, segment{data[:size], time.Now()})
		}
	}()
	go func() {
		defer close(underWay)
		for s := range queued {
			if ctx.Err() == nil {
				link := p.link.Load()
				sent := d.send(s, link.Bits)
				time.Sleep(time.Until(sent))
				forward(underWay, segment{s.data, sent.Add(link.RoundTrip / 2)})
			}
		}
	}()
	for s := range underWay {
		time.Sleep(time.Until(s.arrives))
		if _, err := to.Write(s.data); err != nil {
			return
		}
	}
}

// send returns when a segment will have left.
func (d *direction) send(s segment, bits int) time.Time {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if s.arrives.After(d.free) {
		d.free = s.arrives
	}
	if d.bytes += int64(len(s.data)); bits > 0 {
		d.free = d.free.Add(time.Duration(8*len(s.data)) * time.Second / time.Duration(bits))
	}
	return d.free
}

func (d *direction) total() int64 {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.bytes
}
