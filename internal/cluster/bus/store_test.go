package bus

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

func dial(t *testing.T, url string) *Conn {
	conn := must(Dial(t.Context(), config.Broker{URL: url}, nil))
	t.Cleanup(conn.Close)
	return conn
}

func draft() Draft {
	d := Draft{ID: "run", Manifest: Manifest{Settings: config.Default()}}
	d.Settings.Islands, d.Settings.MigrationMode = 3, "sync"
	return d
}

func newRun(t *testing.T) *Run {
	return must(dial(t, bustest.Start(t, bustest.SmallPayload)).Create(t.Context(), draft()))
}

// bulky returns plans of about five times the small payload.
func bulky(mark byte) []pareto.Solution {
	return []pareto.Solution{{Genes: noise(mark, 20_000)}}
}

// noise returns bytes that do not compress.
func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data) // it cannot fail
	return data
}

func claim(t *testing.T, run *Run, owner string) *Lease {
	return must(run.Claim(t.Context(), 0, must(run.Load(t.Context(), 0, must(run.Record(t.Context(), 0)), true)), owner, owner))
}

func TestOneOfManyClaimsWins(t *testing.T) {
	run := newRun(t)
	var winners atomic.Int32
	var group sync.WaitGroup
	for k := range 16 {
		group.Go(func() {
			if _, err := run.Claim(t.Context(), 0, Saved{}, fmt.Sprint(k), ""); err == nil {
				winners.Add(1)
			} else if !errors.Is(err, ErrDeposed) {
				t.Error(err)
			}
		})
	}
	if group.Wait(); winners.Load() != 1 {
		t.Errorf("%d claims have won", winners.Load())
	}
}

func TestDeposedOwnerStoresNothing(t *testing.T) {
	ctx, run := t.Context(), newRun(t)
	old := claim(t, run, "old")
	heir := claim(t, run, "heir")
	if err := heir.Save(ctx, heir.Record(), &Report{Front: bulky(1)}, nil); err != nil {
		t.Fatal(err)
	}
	if err := old.Save(ctx, old.Record(), &Report{Front: bulky(2)}, []byte("state")); !errors.Is(err, ErrDeposed) {
		t.Fatal(err)
	}
	saved := must(run.Load(ctx, 0, must(run.Record(ctx, 0)), true))
	if saved.Record.Owner != "heir" || saved.State != nil || !reflect.DeepEqual(saved.Report.Front, bulky(1)) {
		t.Errorf("got %+v", saved.Record)
	}
}

func TestWriteWhoseAnswerWasLostCountsOnce(t *testing.T) {
	run := newRun(t)
	first := must(run.store.swap(t.Context(), run.subject("x"), Record{Stamp: "a"}, 1, 0))
	if again := must(run.store.swap(t.Context(), run.subject("x"), Record{Stamp: "a"}, 1, 0)); again != first {
		t.Errorf("revision %d, then %d", first, again)
	}
}

func TestOnlyAnotherCoordinatorsWriteDeposes(t *testing.T) {
	ctx, run := t.Context(), newRun(t)
	own := Ledger{Term: 1, Coordinator: "a"}
	must(0, run.SaveLedger(ctx, &own, nil))
	unacknowledged := own
	must(0, run.SaveLedger(ctx, &unacknowledged, nil))
	own.StoppedBy = "interrupt"
	if err := run.SaveLedger(ctx, &own, nil); err != nil || must(run.Ledger(ctx)).StoppedBy != "interrupt" {
		t.Fatalf("after a write of its own: %v", err)
	}
	other := own
	other.Term, other.Coordinator = 2, "b"
	must(0, run.SaveLedger(ctx, &other, nil))
	if err := run.SaveLedger(ctx, &own, nil); !errors.Is(err, ErrDeposed) {
		t.Errorf("after another's write: %v", err)
	}
}

func TestStorageStaysBounded(t *testing.T) {
	ctx, run := t.Context(), newRun(t)
	lease, ledger := claim(t, run, "a"), Ledger{}
	stale := lease.Record()
	var sizes []uint64
	for epoch := 1; epoch <= 4*EpochsPerEra; epoch++ {
		batch := archipelago.Batch{From: 1, Epoch: epoch, Data: bulky(byte(epoch))[0].Genes}
		if err := errors.Join(
			lease.Save(ctx, lease.Record(), &Report{Front: bulky(byte(epoch))}, batch.Data),
			run.SaveLedger(ctx, &ledger, []Sample{{Points: make([]pareto.Point, 1000)}}),
			run.Send(ctx, Mail{Batch: batch}), run.Store(ctx, []Mail{{Batch: batch}}), run.PruneInbox(ctx, 0, epoch),
		); err != nil {
			t.Fatal(err)
		}
		if got, err := run.fetchMail(ctx, addressOf(batch)); !reflect.DeepEqual(got, []Mail{{Batch: batch}}) {
			t.Fatalf("epoch %d: found %d, %v", epoch, len(got), err)
		}
		if epoch == 1 {
			stale = lease.Record()
		} else if epoch%EpochsPerEra == 0 {
			sizes = append(sizes, must(run.Size(ctx)))
		}
	}
	if sizes[3] > sizes[0]*11/10 {
		t.Errorf("the run grows: %v bytes", sizes)
	}
	if saved := must(run.Load(ctx, 0, stale, true)); !reflect.DeepEqual(saved.Report.Front, bulky(4*EpochsPerEra)) {
		t.Error("a reader of a replaced record does not get the latest report")
	}
}

func TestLargeAsyncBatchesArriveAndDoNotPileUp(t *testing.T) {
	ctx, url, d := t.Context(), bustest.Start(t, bustest.SmallPayload), draft()
	d.Settings.MigrationMode = "async"
	sender := must(dial(t, url).Create(ctx, d))
	receiver := must(dial(t, url).Open(ctx, d.ID))
	mailbox := must(receiver.Mailbox(0, 3, []int{1}, 0))
	defer mailbox.Close()
	must(receiver.Size(ctx)) // by now the server has the subscriptions
	var sizes []uint64
	for epoch, to := range []int{0, archipelago.Team, 0, archipelago.Team} {
		want := archipelago.Batch{From: 1, To: to, Epoch: epoch + 1, Data: bulky(byte(epoch))[0].Genes}
		if err := errors.Join(sender.Send(ctx, Mail{Batch: archipelago.Batch{From: 9, Epoch: 1}}), sender.Send(ctx, Mail{Batch: want})); err != nil {
			t.Fatal(err)
		}
		var got []archipelago.Batch
		for deadline := time.Now().Add(time.Minute); len(got) == 0 && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			got = mailbox.Drain()
		}
		if !reflect.DeepEqual(got, []archipelago.Batch{want}) {
			t.Fatalf("got %d batches; only that from a real island should come", len(got))
		}
		sizes = append(sizes, must(sender.Size(ctx)))
	}
	if sizes[3] != sizes[1] {
		t.Errorf("the run grows: %v bytes", sizes)
	}
}

func TestTeamBatchReachesAProcessOnce(t *testing.T) {
	ctx, url := t.Context(), bustest.Start(t, nil)
	sender := must(dial(t, url).Create(ctx, draft()))
	receiver := must(dial(t, url).Open(ctx, "run"))
	data := bulky(1)[0].Genes
	send := func(run *Run, epoch int) {
		mail := Mail{Batch: archipelago.Batch{From: 2, To: archipelago.Team, Epoch: epoch, Data: data}}
		run.router.deliver(mail)
		if err := errors.Join(run.Send(ctx, mail), run.Store(ctx, []Mail{mail})); err != nil {
			t.Fatal(err)
		}
	}
	send(sender, 1) // before anyone listens, so it has to be fetched
	mailboxes := []*Mailbox{must(receiver.Mailbox(0, 3, []int{2}, 1)), must(receiver.Mailbox(1, 3, []int{2}, 1))}
	for k, want := range []int{1, 1} {
		if k == 1 {
			send(receiver, 2) // from the same process
		}
		var group sync.WaitGroup
		for _, mailbox := range mailboxes {
			group.Go(func() {
				if inbox := must(mailbox.Await(ctx, k+1, nil)); len(inbox) != 1 || !bytes.Equal(inbox[0].Data, data) {
					t.Errorf("epoch %d: %d batches", k+1, len(inbox))
				}
			})
		}
		group.Wait()
		if _, received := receiver.store.conn.Traffic(); int(received)/len(data) != want {
			t.Errorf("after epoch %d, %d bytes were received", k+1, received)
		}
	}
}

func TestRemovedRunStaysRemovedWhenItsIDIsReused(t *testing.T) {
	ctx, run := t.Context(), newRun(t)
	conn, lease := run.store.conn, claim(t, run, "a")
	if err := conn.Remove(ctx, "run"); err != nil {
		t.Fatal(err)
	}
	if err := lease.Save(ctx, lease.Record(), nil, nil); !errors.Is(err, ErrRemoved) {
		t.Errorf("after removal: %v", err)
	}
	next := must(conn.Create(ctx, draft()))
	if err := lease.Save(ctx, lease.Record(), nil, nil); !errors.Is(err, ErrDeposed) || must(next.Record(ctx, 0)).Owner != "" {
		t.Errorf("after reuse: %v", err)
	}
}

func TestReplicasNeedACluster(t *testing.T) {
	d := draft()
	d.Storage.Replicas = 3
	if _, err := dial(t, bustest.Start(t, nil)).Create(t.Context(), d); !fault.IsInput(err) {
		t.Errorf("on a lone server: %v", err)
	}

	var routes, url string
	var ports []int
	for range 3 {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		ports, routes = append(ports, listener.Addr().(*net.TCPAddr).Port), routes+",nats://"+listener.Addr().String()
		listener.Close()
	}
	for _, port := range ports {
		url = bustest.Start(t, func(o *server.Options) {
			o.ServerName, o.Routes = fmt.Sprint("s", port), server.RoutesFromStr(routes[1:])
			o.Cluster = server.ClusterOpts{Name: "c", Host: "127.0.0.1", Port: port}
		})
	}
	conn := dial(t, url)
	run, err := conn.Create(t.Context(), d)
	for deadline := time.Now().Add(time.Minute); err != nil && time.Now().Before(deadline); time.Sleep(retryPause) {
		run, err = conn.Create(t.Context(), d) // the servers are still finding each other
	}
	if err != nil {
		t.Fatal(err)
	}
	old, heir := claim(t, run, "old"), claim(t, run, "heir")
	if err := old.Save(t.Context(), old.Record(), nil, nil); !errors.Is(err, ErrDeposed) {
		t.Errorf("the old owner: %v", err)
	}
	if err := heir.Save(t.Context(), heir.Record(), &Report{Front: bulky(1)}, nil); err != nil || run.store.stream.CachedInfo().Config.Replicas != 3 {
		t.Errorf("the heir: %v", err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
