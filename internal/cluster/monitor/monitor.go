// Package monitor serves a process's health, its metrics and, if it has one, its live page.
package monitor

import (
	"cmp"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// Metric is one figure. It is a counter if its name ends in _total. Value must be safe for concurrent use.
type Metric struct {
	Name, Help string
	Value      func() float64
}

// Server answers /healthz and /metrics. A nil Server does nothing.
type Server struct {
	http     *http.Server
	mux      *http.ServeMux
	registry *prometheus.Registry
	conn     atomic.Pointer[bus.Conn]
	trouble  func() string
}

// Start listens at HOST:PORT, on loopback if the host is left out. It returns nil if the address is empty.
// While trouble returns a text, the process is not healthy. It must be safe for concurrent use.
func Start(address string, trouble func() string, log *slog.Logger) (*Server, error) {
	if address == "" {
		return nil, nil
	}
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fault.Input("--http %q is no address: write HOST:PORT, or :PORT for this machine alone", address)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, fault.Input("cannot use --http: %w: name another address", err)
	}
	s := &Server{mux: http.NewServeMux(), registry: prometheus.NewRegistry(), trouble: trouble}
	s.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	s.Add(Metric{"broker_sent_bytes_total", "Bytes sent to the broker.", func() float64 { sent, _ := s.traffic(); return float64(sent) }},
		Metric{"broker_received_bytes_total", "Bytes received from the broker.", func() float64 { _, received := s.traffic(); return float64(received) }})
	s.Add(Metric{"healthy", "1 while /healthz says ok, and otherwise 0.", func() float64 {
		if s.ailment() == "" {
			return 1
		}
		return 0
	}})
	s.Add(Metric{"broker_link_slow", "1 while the link to the broker carries less than is asked of it.", func() float64 {
		if conn := s.conn.Load(); conn != nil && conn.Slowness() != "" {
			return 1
		}
		return 0
	}})
	s.mux.HandleFunc("GET /healthz", s.health)
	s.mux.Handle("GET /metrics", promhttp.HandlerFor(s.registry, promhttp.HandlerOpts{}))
	s.http = &http.Server{Handler: s.mux, ReadHeaderTimeout: 10 * time.Second, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn)}
	go func() { _ = s.http.Serve(listener) }() // ends with Close
	log.Info("serving HTTP", "url", "http://"+listener.Addr().String())
	return s, nil
}

// Watch names the connection that the process's health depends on. Until then it counts as waiting.
func (s *Server) Watch(conn *bus.Conn) {
	if s != nil {
		s.conn.Store(conn)
	}
}

// Add publishes metrics, with cellswarm_ before their names.
func (s *Server) Add(metrics ...Metric) {
	if s == nil {
		return
	}
	for _, m := range metrics {
		options := prometheus.Opts{Namespace: "cellswarm", Name: m.Name, Help: m.Help}
		if strings.HasSuffix(m.Name, "_total") {
			s.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts(options), m.Value))
		} else {
			s.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts(options), m.Value))
		}
	}
}

// Show serves a page at all other paths. While the process is not healthy, the header Cellswarm-Trouble says why.
func (s *Server) Show(page http.Handler) {
	if s == nil {
		return
	}
	s.mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		if ailment := s.ailment(); ailment != "" {
			w.Header().Set("Cellswarm-Trouble", url.PathEscape(ailment))
		}
		page.ServeHTTP(w, r)
	})
}

// Close stops at once.
func (s *Server) Close() {
	if s != nil {
		s.http.Close()
	}
}

func (s *Server) traffic() (sent, received uint64) {
	if conn := s.conn.Load(); conn != nil {
		return conn.Traffic()
	}
	return 0, 0
}

// ailment says why the process is not healthy, or is empty.
func (s *Server) ailment() string {
	conn := s.conn.Load()
	if conn == nil {
		return "waiting for the broker"
	}
	return cmp.Or(conn.Absence(), conn.Trouble(), conn.Limit(), s.trouble())
}

func (s *Server) health(w http.ResponseWriter, _ *http.Request) {
	if ailment := s.ailment(); ailment != "" {
		http.Error(w, ailment, http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}
