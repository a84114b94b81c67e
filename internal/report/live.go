package report

import (
	"encoding/json"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
)

// snapshotLife is how long one snapshot serves, so that open pages cannot slow the run.
const snapshotLife = time.Second

// Handler serves the page of a running search at /, and the page's data under /live/.
// It calls snapshot only while a page is open, and never concurrently. The snapshot may be nil or have no plans,
// must always be of one instance, and must not change once it is returned.
func Handler(snapshot func() *result.Result) http.Handler {
	l := &live{snapshot: snapshot}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = writePage(w, "Live run", "'self'", content{}) // fails only if the browser has gone
	})
	routes.Handle("GET /live/shop", l.answer(l.shop))
	routes.Handle("GET /live/front", l.answer(l.front))
	routes.Handle("GET /live/plan", l.answer(l.plan))

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !isOwnHost(r) {
			http.Error(w, "This page does not answer to that host name: open it by IP address, or as localhost.", http.StatusForbidden)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		routes.ServeHTTP(w, r)
	})
}

// isOwnHost guards against DNS rebinding, by which a foreign site points its own name at this machine.
// Off loopback it also takes names that no such site has: those without a dot, and the machine's own.
// That covers a container whose port is published on its host's loopback.
func isOwnHost(r *http.Request) bool {
	host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if _, err := netip.ParseAddr(host); err == nil || strings.TrimSuffix(host, ".") == "localhost" {
		return true
	}
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); !ok || local.IP.IsLoopback() {
		return false
	}
	label, _, dotted := strings.Cut(host, ".")
	machine, _ := os.Hostname()
	machine, _, _ = strings.Cut(machine, ".")
	return !dotted || strings.EqualFold(label, machine)
}

type live struct {
	snapshot func() *result.Result

	mu      sync.Mutex
	taken   time.Time
	current *result.Result
	earlier *result.Result // a page may still ask for one of its plans
	problem *problem.Problem
	late    map[string]int // by the key of a plan in the last answer, its late parts
}

// answer serves a view as JSON: null until the run has begun.
func (l *live) answer(view func(*http.Request) (any, error)) http.HandlerFunc {
	take := func(r *http.Request) (any, error) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if err := l.refresh(); err != nil || l.problem == nil {
			return nil, err
		}
		return view(r)
	}
	return func(w http.ResponseWriter, r *http.Request) {
		v, err := take(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(v) // fails only if the browser has gone
	}
}

func (l *live) refresh() (err error) {
	if time.Since(l.taken) < snapshotLife {
		return nil
	}
	next := l.snapshot()
	if next == nil || next.Instance == nil {
		return nil
	}
	l.earlier, l.current, l.taken = l.current, next, time.Now()
	if l.problem == nil {
		l.problem, err = problem.New(next.Instance)
	}
	return err
}

func (l *live) shop(*http.Request) (any, error) { return viewShop(l.problem, l.problem.Horizon), nil }

// front counts the late parts only of plans that are new since its last answer.
func (l *live) front(*http.Request) (any, error) {
	view, review, late := viewFront(l.current), export.NewReview(l.problem, l.current), map[string]int{}
	for k, plan := range view.Plans {
		count, known := l.late[plan.Key]
		if !known {
			count = len(review.LateParts(review.Plans[k]))
		}
		view.Plans[k].Late, late[plan.Key] = count, count
	}
	l.late = late
	return view, nil
}

// plan gives the packed plan with the requested key, or nil if it has left the front.
func (l *live) plan(r *http.Request) (any, error) {
	key := r.URL.Query().Get("key")
	for _, held := range []*result.Result{l.current, l.earlier} {
		if held == nil {
			continue
		}
		for _, plan := range held.Front {
			if keyOf(plan) == key {
				return newPacker(l.problem).pack(plan)
			}
		}
	}
	return nil, nil
}
