package bus

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/cluster/proxy"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain until " + what)
		}
	}
}

// nearAndFar returns one run as it is seen beside the broker, and through a proxy.
func nearAndFar(t *testing.T, d Draft, link proxy.Link) (near, far *Run, between *proxy.Proxy) {
	t.Parallel()
	url := bustest.Start(t, nil)
	between = must(proxy.Start(strings.TrimPrefix(url, "nats://"), link))
	t.Cleanup(between.Close)
	near = must(dial(t, url).Create(t.Context(), d))
	return near, must(dial(t, between.Address()).Open(t.Context(), d.ID)), between
}

func TestHeartbeatAndReportOvertakeACheckpoint(t *testing.T) {
	const size = 8 << 20
	near, far, between := nearAndFar(t, draft(), proxy.Link{Bits: 4e6, RoundTrip: 50 * time.Millisecond})
	ctx, cancel := context.WithCancel(t.Context())
	notices, bulky := must(near.store.conn.Notices("key")), claim(t, far, "a")
	brief := must(far.Claim(ctx, 1, Saved{}, "a", "a"))
	ended := make(chan error)
	go func() { ended <- bulky.Save(ctx, bulky.Record(), nil, noise(1, size)) }()
	passed := func() int64 { up, _ := between.Traffic(); return up }
	eventually(t, "the link is named as slow", func() bool { return far.store.conn.Slowness() != "" })

	before := passed()
	far.store.conn.Notify("key", Notice{})
	<-notices.C
	must(0, brief.Save(ctx, brief.Record(), &Report{Front: []pareto.Solution{planAt(1)}}, nil))
	if behind := passed() - before; behind > size/4 || passed() > size {
		t.Errorf("they came after %d bytes, and %d in all", behind, passed())
	}
	if cancel(); !errors.Is(<-ended, context.Canceled) {
		t.Error("the checkpoint had ended")
	}
}

func TestLinkAdmitsByUrgencyWithinItsWindow(t *testing.T) {
	l := &link{window: 100}
	ask := func(by lane) *transfer {
		next := &transfer{size: 60, asked: time.Now(), due: time.Unix(0, 0).Add(time.Duration(by)), admitted: make(chan struct{})}
		l.enqueue(next)
		return next
	}
	first, checkpoint, mail, report := ask(checkpointLane), ask(checkpointLane), ask(mailLane), ask(usualLane)
	for k, next := range []*transfer{first, report, mail, checkpoint} {
		select {
		case <-next.admitted:
		default:
			t.Fatalf("transfer %d has not been admitted", k)
		}
		if l.underWay != next.size {
			t.Fatalf("%d bytes are under way", l.underWay)
		}
		l.finish(next, time.Second, true)
	}
}

func TestCongestionIsNotTakenForADeadStore(t *testing.T) {
	_, far, between := nearAndFar(t, draft(), proxy.Link{})
	before, _ := between.Traffic()
	between.Set(proxy.Link{RoundTrip: 9 * time.Second}) // for the request and the first pings; not for the answers
	ended := make(chan error)
	go func() {
		_, err := far.store.put(t.Context(), far.subject("x"), noise(1, largestChunk))
		ended <- err
	}()
	var trouble string
	eventually(t, "the request is overdue", func() bool { trouble = far.store.conn.Trouble(); return trouble != "" })
	between.Set(proxy.Link{})
	if err := <-ended; err != nil || !strings.Contains(trouble, "congested") || strings.Contains(trouble, "disk") {
		t.Errorf("%v, after: %s", err, trouble)
	}
	if after, _ := between.Traffic(); after-before > 3*largestChunk/2 && far.store.conn.reconnects.Load() == 0 {
		t.Errorf("%d bytes were sent for one chunk", after-before)
	}
}

func TestSilentStoreIsCalledDeadOnlyWhenNoWriteSucceeds(t *testing.T) {
	conn := dial(t, bustest.Start(t, nil))
	overdue := &request{run: "run", began: time.Now().Add(-time.Minute)}
	dead := conn.likelyCause(overdue, errUnanswered)
	conn.pending.acknowledged()
	if busy := conn.likelyCause(overdue, errUnanswered); !strings.Contains(dead, "disk") || !strings.Contains(busy, "congested") {
		t.Errorf("without writes: %s\nwith: %s", dead, busy)
	}
}

func TestMailThatFloodsALinkIsShedAndThenTakenAgain(t *testing.T) {
	d := draft()
	d.Settings.MigrationMode = "async"
	near, far, between := nearAndFar(t, d, proxy.Link{Bits: 2e6})
	mailbox := must(far.Mailbox(0, 3, nil, 0))
	defer mailbox.Close()
	in := &far.store.conn.intake
	flood := func() bool {
		must(0, near.Send(t.Context(), Mail{Batch: archipelago.Batch{From: 1, Epoch: 1, Data: noise(1, 5000)}}))
		in.mutex.Lock()
		defer in.mutex.Unlock()
		return in.closed
	}
	eventually(t, "mail is shed", flood)
	if far.store.conn.Slowness() == "" {
		t.Error("the link is not named as slow")
	}
	between.Set(proxy.Link{})
	eventually(t, "the intake is open", func() bool { return !flood() })
	mailbox.Drain()
	eventually(t, "mail comes again", func() bool { flood(); return len(mailbox.Drain()) > 0 })
}

func TestBatchThatAnEarlierReleaseNeverSentIsEmpty(t *testing.T) {
	ctx, run := t.Context(), newRun(t)
	run.Release = 0
	interval := run.Settings.MigrationInterval
	store := func(index int, record map[string]int) {
		must(run.store.put(ctx, run.subject("island", index), must(wire.Encode(record))))
	}
	store(1, map[string]int{"iteration": 3 * interval, "reports": 1})
	heir := must(run.Claim(ctx, 1, Saved{Record: must(run.Record(ctx, 1))}, "heir", "heir"))
	later := heir.Record()
	later.Iteration = 9 * interval
	must(0, heir.Save(ctx, later, nil, nil))
	must(0, run.Store(ctx, []Mail{{Batch: archipelago.Batch{From: 1, Epoch: 2, Data: []byte("sent")}}}))

	mailbox := must(run.Mailbox(0, 3, nil, 1))
	defer mailbox.Close()
	for k, want := range []string{"", "sent", ""} {
		if inbox := must(mailbox.Await(ctx, k+1, []int{1})); len(inbox) != 1 || string(inbox[0].Data) != want {
			t.Errorf("epoch %d: %+v", k+1, inbox)
		}
	}
	if found := must(mailbox.fetchInherited(ctx, address{1, 0, 4})); found != nil {
		t.Error("a batch that this release owes is taken for empty")
	}
	store(0, map[string]int{"iteration": 4 * interval})
	if _, err := mailbox.fetchInherited(ctx, address{1, 0, 3}); !errors.Is(err, ErrDeposed) {
		t.Errorf("of a batch that may have been pruned: %v", err)
	}
}
