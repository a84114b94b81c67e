package report

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func TestAPlanAddsAFewBytesForEachPartOrOperation(t *testing.T) {
	bothModels(t, func(t *testing.T, r *result.Result) {
		var all, one bytes.Buffer
		if err := Write(&all, r); err != nil {
			t.Fatal(err)
		}
		if err := Write(&one, &result.Result{Instance: r.Instance, Run: r.Run, Front: r.Front[:1]}); err != nil {
			t.Fatal(err)
		}
		entries := 0
		for _, part := range r.Instance.Parts {
			entries += max(1, len(r.Front[0].Operations[part.ID]))
		}
		if each := (all.Len() - one.Len()) / (len(r.Front) - 1); each > 100+3*entries {
			t.Errorf("a plan of %d entries takes %d bytes", entries, each)
		}
	})
}

func TestAPlanThatDoesNotFitItsInstanceIsRefused(t *testing.T) {
	bothModels(t, func(t *testing.T, r *result.Result) {
		r.Front[1] = shop.Plan{Cells: []shop.CellOrder{{Cell: "nowhere"}}}
		if err := Write(io.Discard, r); err == nil || !strings.HasPrefix(err.Error(), "plan 2: ") {
			t.Errorf("got %v", err)
		}
	})
}

func TestTheLivePageAnswersOnlyToItsOwnHostNames(t *testing.T) {
	handler := Handler(func() *result.Result { return nil })
	machine, _, _ := strings.Cut(must(os.Hostname()), ".")
	loopback, network := net.IPv4(127, 0, 0, 1), net.IPv4(192, 0, 2, 7)
	for _, c := range []struct {
		local net.IP
		host  string
		want  int
	}{
		{loopback, "127.0.0.1:8080", http.StatusOK},
		{loopback, "[::1]:8080", http.StatusOK},
		{loopback, "LocalHost", http.StatusOK},
		{loopback, "rebound.example:8080", http.StatusForbidden},
		{loopback, "localhost.rebound.example", http.StatusForbidden},
		{loopback, "coordinator", http.StatusForbidden},
		{network, "localhost:8080", http.StatusOK},
		{network, "coordinator:8080", http.StatusOK},
		{network, machine + ".plant.example", http.StatusOK},
		{network, "rebound.example:8080", http.StatusForbidden},
	} {
		for _, path := range []string{"/", "/live/front"} {
			ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: c.local})
			request, response := httptest.NewRequestWithContext(ctx, http.MethodGet, path, nil), httptest.NewRecorder()
			request.Host = c.host
			if handler.ServeHTTP(response, request); response.Code != c.want {
				t.Errorf("%s%s at %s: status %d, want %d", c.host, path, c.local, response.Code, c.want)
			}
		}
	}
}

// BenchmarkWrite sets the page beside result.json, which every run writes too.
func BenchmarkWrite(b *testing.B) {
	for _, in := range []*shop.Instance{generate.Paper(2000, 100, 20, 1), generate.Factory(4000, 100, 20, 1)} {
		r := randomResult(in, 200)
		for name, write := range map[string]func(io.Writer, *result.Result) error{"page": Write, "json": document.WriteResult} {
			b.Run(string(in.Model)+"/"+name, func(b *testing.B) {
				var file bytes.Buffer
				for b.Loop() {
					file.Reset()
					if err := write(&file, r); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(file.Len())/1e6, "MB")
			})
		}
	}
}
