package bus

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
)

func TestWhichRefusalsAreWaitedOut(t *testing.T) {
	conn := dial(t, bustest.Start(t, nil))
	conn.patience = 5 * retryPause / 2
	refusal := func(code jetstream.ErrorCode, words string) error {
		return &jetstream.APIError{Code: 500, ErrorCode: code, Description: words}
	}
	for name, c := range map[string]struct {
		err      error
		failures int
		want     error
	}{
		"a cluster that is starting":    {refusal(10005, "no suitable peers for placement"), 1, nil},
		"a stream offline for a reason": {refusal(10194, "stream is offline: restarting"), 4, nil},
		"silence that lasts":            {nats.ErrNoResponders, 99, ErrUnresponsive},
		"a cluster without room":        {refusal(10005, "no suitable peers for placement, insufficient storage"), 1, ErrFull},
		"a full disk":                   {refusal(10077, "write 1.blk: no space left on device"), 1, ErrFull},
		"a store that is closing":       {refusal(10077, "store is closed"), 1, nil},
	} {
		err := conn.persist(t.Context(), request{what: "write x", run: "run", send: func(context.Context) error {
			c.failures--
			if c.failures < 0 {
				return nil
			}
			return c.err
		}})
		if !errors.Is(err, c.want) || err != nil && !strings.Contains(err.Error(), "cannot write x") {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestSizeLimitRefusesWritesAndDropsNothing(t *testing.T) {
	ctx, d := t.Context(), draft()
	d.Storage.Limit = 50_000
	run := must(dial(t, bustest.Start(t, nil)).Create(ctx, d))
	lease := claim(t, run, "a")
	if err := lease.Save(ctx, lease.Record(), nil, noise(1, 30_000)); err != nil {
		t.Fatal(err)
	}
	if err := lease.Save(ctx, lease.Record(), nil, noise(2, 30_001)); !errors.Is(err, ErrFull) {
		t.Errorf("beyond the limit: %v", err)
	}
	if err := run.SetLimit(ctx, 10_000); err == nil {
		t.Error("a limit below the run's size is accepted")
	}
	bounded, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	reopened := must(run.store.conn.Open(bounded, "run"))
	if saved := must(reopened.Load(ctx, 0, must(reopened.Record(ctx, 0)), true)); len(saved.State) != 30_000 {
		t.Errorf("the checkpoint has %d bytes", len(saved.State))
	}
}
