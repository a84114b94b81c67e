package worker_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/worker"
)

const (
	fakeName    = "fake"
	fakeIslands = 5 // the first four are a team, and all form a ring
)

// A fake island searches nothing. Its evaluations are a checksum of all that it was handed, in order.
type fake struct {
	archipelago.Island // a real one, for a valid front
	index              int
	iteration, sum     uint32
	teamBatches        uint32
}

func init() {
	create, restore := archipelago.New, archipelago.Restore
	archipelago.New = func(at archipelago.Place) (archipelago.Island, error) {
		island, err := create(at)
		if at.Problem.Instance.Name != fakeName {
			return island, err
		}
		return &fake{Island: island, index: at.Index}, err
	}
	archipelago.Restore = func(at archipelago.Place, state []byte) (archipelago.Island, error) {
		if at.Problem.Instance.Name != fakeName {
			return restore(at, state)
		}
		island, err := create(at)
		word := func(k int) uint32 { return binary.BigEndian.Uint32(state[4*k:]) }
		return &fake{island, at.Index, word(0), word(1), word(2)}, err
	}
}

// hang, if set, is taken by the first island in its tenth iteration, which then lasts until the channel is closed.
var hang atomic.Pointer[chan struct{}]

func (f *fake) Iterate(context.Context) error {
	f.iteration++
	if f.index == 0 && f.iteration == 10 {
		if release := hang.Swap(nil); release != nil {
			<-*release
		}
	}
	return nil
}

func (f *fake) Save() ([]byte, error) {
	return binary.Append(nil, binary.BigEndian, []uint32{f.iteration, f.sum, f.teamBatches})
}

func (f *fake) Seed([]pareto.Solution) {}
func (f *fake) Expect(int)             {}
func (f *fake) Hear(archipelago.Batch) {}
func (f *fake) Iteration() int         { return int(f.iteration) }
func (f *fake) Complete() bool         { return false }
func (f *fake) Senders(int) []int      { return []int{(f.index + fakeIslands - 1) % fakeIslands} }

func (f *fake) Stats() archipelago.Stats {
	return archipelago.Stats{Iterations: f.Iteration(), Evaluations: int64(f.teamBatches)<<32 | int64(f.sum)}
}

func (f *fake) Teammates() []int {
	if f.index == fakeIslands-1 {
		return nil
	}
	return slices.Delete([]int{0, 1, 2, 3}, f.index, f.index+1)
}

// Emigrate sends batches that are empty, small, and now and then too large for one message.
func (f *fake) Emigrate() ([]archipelago.Batch, error) {
	copies := []int{0, 1, 2, 1, 2, 1, 2, 900}[f.sum%8]
	data := bytes.Repeat(binary.BigEndian.AppendUint32(nil, f.sum), copies)
	batches := []archipelago.Batch{{From: f.index, To: (f.index + 1) % fakeIslands, Epoch: f.Iteration(), Data: data[:min(len(data), 4)]}}
	if f.Teammates() != nil {
		batches = append(batches, archipelago.Batch{From: f.index, To: archipelago.Team, Epoch: f.Iteration(), Data: data})
	}
	f.sum++
	return batches, nil
}

func (f *fake) Immigrate(b archipelago.Batch) error {
	f.sum = crc32.Update(f.sum, crc32.IEEETable, fmt.Append(bytes.Clone(b.Data), b.From, b.To, b.Epoch))
	if b.To == archipelago.Team {
		f.teamBatches++
	}
	return nil
}

// plainRun is a sync run of fake islands in one loop.
func plainRun(epochs int) (evaluations []int64) {
	var islands []*fake
	for index := range fakeIslands {
		islands = append(islands, &fake{index: index})
	}
	var earlier []archipelago.Batch
	for range epochs {
		var sent []archipelago.Batch
		for _, f := range islands {
			f.iteration++
			sent = append(sent, must(f.Emigrate())...)
			for _, to := range []int{archipelago.Team, f.index} {
				for _, batch := range earlier {
					if batch.To == to && (to == f.index || slices.Contains(f.Teammates(), batch.From)) {
						_ = f.Immigrate(batch)
					}
				}
			}
		}
		earlier = sent
	}
	for _, f := range islands {
		evaluations = append(evaluations, f.Stats().Evaluations)
	}
	return evaluations
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// startWorker returns a function that stops the worker and waits for it.
func startWorker(t *testing.T, url string) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- worker.Run(ctx, worker.Options{Broker: config.Broker{URL: url}, Slots: 1}) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func runFakes(t *testing.T, url, mode string, iterations int, o coordinator.Options) *result.Result {
	in, settings := generate.Paper(12, 2, 1, 1), config.Default()
	in.Name = fakeName
	settings.Islands, settings.Iterations, settings.MigrationInterval, settings.MigrationMode = fakeIslands, iterations, 1, mode
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	o.Broker, o.RunID = config.Broker{URL: url}, "run"
	return must(coordinator.Run(ctx, in, settings, o))
}

func TestSyncTeamsEqualAPlainLoopWhileIslandsMove(t *testing.T) {
	const epochs = 700
	url := bustest.Start(t, bustest.SmallPayload)
	startWorker(t, url)
	stop := startWorker(t, url)
	runFakes(t, url, "sync", 40, coordinator.Options{})
	var replaced sync.Once
	r := runFakes(t, url, "sync", epochs, coordinator.Options{Progress: func(coordinator.Progress) {
		replaced.Do(func() { go stop(); startWorker(t, url) })
	}})
	for index, want := range plainRun(epochs) {
		if got := r.Run.Islands[index].Evaluations; got != want {
			t.Errorf("island %d has checksum %x, not %x", index+1, got, want)
		}
	}

	conn := must(nats.Connect(url))
	defer conn.Close()
	stream := must(must(jetstream.New(conn)).Stream(t.Context(), "CELLSWARM_run"))
	stored := must(stream.Info(t.Context(), jetstream.WithSubjectFilter("cellswarm.run.run.*.team.0.*.*.*"))).State.Subjects
	for subject := range stored {
		if era := must(strconv.Atoi(strings.Split(subject, ".")[6])); era*bus.EpochsPerEra < epochs-300 {
			t.Errorf("%s is still stored after %d epochs", subject, epochs)
		}
	}
	if len(stored) == 0 {
		t.Error("no team batch is stored")
	}
}

func TestIslandThatHangsIsNamedAndReplayedElsewhere(t *testing.T) {
	const epochs = 30
	url, release := bustest.Start(t, nil), make(chan struct{})
	defer close(release)
	hang.Store(&release)
	startWorker(t, url)
	startWorker(t, url)
	var trouble string
	r := runFakes(t, url, "sync", epochs, coordinator.Options{Lease: 500 * time.Millisecond, Progress: func(p coordinator.Progress) {
		trouble = cmp.Or(p.Trouble, trouble)
	}})
	if !strings.Contains(trouble, "an iteration is very long or hangs") {
		t.Errorf("the trouble was %q", trouble)
	}
	for index, want := range plainRun(epochs) {
		if got := r.Run.Islands[index].Evaluations; got != want {
			t.Errorf("island %d has checksum %x, not %x", index+1, got, want)
		}
	}
}

func TestAsyncTeamBatchesReachTeammatesOnly(t *testing.T) {
	url := bustest.Start(t, nil)
	startWorker(t, url)
	for index, island := range runFakes(t, url, "async", 2000, coordinator.Options{}).Run.Islands {
		if batches := island.Evaluations >> 32; (batches > 0) != (index < fakeIslands-1) {
			t.Errorf("island %d was handed %d team batches", index+1, batches)
		}
	}
}
