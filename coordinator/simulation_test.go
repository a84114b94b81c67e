package coordinator

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	simTick   = 250 * time.Millisecond
	simLease  = 3 * time.Second
	simFaults = 90 * time.Second // they begin within this time
	simLimit  = time.Hour
)

// A world is a run in simulated time: a real supervisor, with models of the broker and the workers.
type world struct {
	random     *rand.Rand
	now        time.Time
	sync       bool
	iterations int
	stepTicks  int // the length of an iteration

	records []bus.Record
	reached []int // by island, the furthest iteration whose batch it has sent
	workers []*simWorker
	named   int

	supervisor *supervisor
	ledger     time.Duration
	notices    []simNotice
	stalls     int64
	outage     bool // since the last beat

	brokerBack, coordinatorBack time.Time

	faults, slowLinks int
	moved             bool          // an island has made a step in this tick
	held, calm        time.Duration // while some island had an owner; since the last step or complaint
}

type simNotice struct {
	bus.Notice
	arrives time.Time
}

func newWorld(seed uint64) *world {
	random := rand.New(rand.NewPCG(seed, 17))
	islands := 1 + random.IntN(6)
	w := &world{
		random: random, now: time.Unix(0, 0), sync: random.IntN(2) == 0, iterations: 100 + random.IntN(200), stepTicks: 1,
		records: make([]bus.Record, islands), reached: make([]int, islands),
	}
	if random.IntN(20) == 0 { // honest iterations of up to three times what the watchdog first allows
		w.iterations, w.stepTicks = 2, 1+random.IntN(int(3*computingLeases*simLease/simTick))
	}
	for range 2 + random.IntN(3) {
		w.workers = append(w.workers, w.newWorker())
	}
	w.startCoordinator()
	return w
}

func (w *world) startCoordinator() {
	w.supervisor = newSupervisor(clusterHost{}.timing(simLease), len(w.records), w.iterations)
	for index, record := range w.records {
		w.supervisor.stored(index, record)
	}
	w.supervisor.start(w.now, w.ledger)
	w.notices = nil
}

// strike begins a fault. The first worker is spared those that last, so that the run can end.
func (w *world) strike() {
	w.faults++
	until := w.now.Add(time.Duration(w.random.Int64N(int64(60 * time.Second))))
	k := w.random.IntN(len(w.workers))
	victim := w.workers[k]
	switch kind := w.random.IntN(11); {
	case kind == 0:
		w.brokerBack = until
	case kind == 1:
		w.coordinatorBack = until
	case kind == 2:
		w.startCoordinator()
		w.supervisor.clock.read, w.coordinatorBack = until, until
	case kind == 3:
		victim.struck, victim.back = true, until
	case kind == 4:
		victim.struck, w.workers[k] = true, w.newWorker()
	case kind == 9: // up to twice as long as an iteration may take
		victim.transferTicks = w.random.IntN(int(2 * computingLeases * simLease / simTick))
		w.slowLinks++
	case kind == 10: // only a jam that nears the lease may be held against the worker
		victim.jam, victim.jammedUntil = time.Duration(w.random.Int64N(int64(2*simLease))), until
		victim.struck = victim.struck || victim.jam > simLease/6
		w.slowLinks++
	case k > 0 && kind == 5:
		victim.struck, victim.leaving = true, true
	case k > 0:
		victim.struck, victim.ailment = true, []ailment{denied, idle, hung}[kind-6]
	}
}

// turn is what a watch does.
func (w *world) turn() error {
	s := w.supervisor
	w.notices = slices.DeleteFunc(w.notices, func(notice simNotice) bool {
		if !notice.arrives.After(w.now) {
			s.hear(w.now, notice.Notice)
		}
		return !notice.arrives.After(w.now)
	})
	if !w.now.Before(s.nextBeat) {
		w.ledger = s.clock.elapsed
		s.beat(w.now, w.outage)
		w.outage = false
	}
	s.tick(w.now, true, w.stalls)
	due := s.take()
	for _, index := range due.reread {
		s.stored(index, w.records[index])
	}
	s.tick(w.now, true, w.stalls)
	for _, worker := range w.workers {
		if due.order && w.now.After(worker.back) && w.random.IntN(20) > 0 {
			worker.obey(w, s.order())
		}
		blames := func(e event) bool { return e.level >= slog.LevelWarn && slices.Contains(e.args, any(worker.name)) }
		if !worker.struck && w.stepTicks == 1 && slices.ContainsFunc(due.events, blames) {
			return fmt.Errorf("a sound worker is blamed: %v", due.events)
		}
	}
	w.calm += simTick
	if w.moved || s.watchdog.stuck != "" || len(s.roster.able()) == 0 {
		w.calm = 0
	}
	if w.stepTicks == 1 && w.calm > 12*simLease {
		return fmt.Errorf("nothing has moved for %s, and nothing says so: %+v", w.calm, s.watchdog)
	}
	return nil
}

// count adds a tick to the time that the clock may show. A frozen coordinator can only assume that workers go on.
func (w *world) count() {
	frozen := w.now.Before(w.coordinatorBack) && w.now.Sub(w.supervisor.clock.read) <= bus.OrphanAfter
	owned := slices.ContainsFunc(w.records, func(r bus.Record) bool { return r.Owner != "" })
	if frozen || owned && !w.now.Before(w.brokerBack) {
		w.held += simTick
	}
}

func (w *world) run() error {
	began := w.now
	for ; !w.supervisor.standing().done; w.now = w.now.Add(simTick) {
		if w.now.Sub(began) > simLimit {
			return fmt.Errorf("the run does not end: %+v", w.supervisor.watchdog)
		}
		if w.now.Sub(began) < simFaults && w.random.IntN(50) == 0 {
			w.strike()
		}
		w.count()
		if w.now.Before(w.brokerBack) {
			w.stalls, w.outage, w.calm = w.stalls+1, true, 0
			continue
		}
		w.moved = false
		for _, worker := range w.workers {
			if w.now.After(worker.back) {
				worker.work(w)
			}
		}
		if w.now.Before(w.coordinatorBack) {
			w.calm = 0
		} else if err := w.turn(); err != nil {
			return err
		}
	}
	if elapsed := w.supervisor.clock.elapsed; elapsed > w.held+time.Duration(2+2*w.faults)*time.Second {
		return fmt.Errorf("the clock says %s, but islands were held for %s", elapsed, w.held)
	}
	return nil
}

// Every run must end, blame no sound worker, count no time without workers, and say so whenever it stands still.
func TestSupervisorGetsThroughAThousandFaultSchedules(t *testing.T) {
	if testing.Short() {
		t.Skip("the simulation has one goroutine")
	}
	t.Parallel()
	var faults, slowLinks, suspensions int
	for seed := range uint64(1000) {
		w := newWorld(seed)
		if err := w.run(); err != nil {
			t.Errorf("schedule %d, after %s: %v", seed, w.now.Sub(time.Unix(0, 0)), err)
		}
		faults, slowLinks = faults+w.faults, slowLinks+w.slowLinks
		for _, m := range w.supervisor.roster.members {
			suspensions += m.suspensions
		}
	}
	t.Logf("%d faults, %d of links, %d suspensions", faults, slowLinks, suspensions)
	if faults < 3000 || slowLinks < 500 || suspensions < 300 {
		t.Error("the schedules are too mild")
	}
}

func TestFrozenCoordinatorCountsOnlyWhatWorkersGoOnFor(t *testing.T) {
	w := newWorld(1)
	w.iterations = 1 << 30
	w.startCoordinator()
	pass := func(duration time.Duration, frozen bool) {
		for end := w.now.Add(duration); w.now.Before(end); w.now = w.now.Add(simTick) {
			for _, worker := range w.workers {
				worker.work(w)
			}
			if !frozen && w.turn() != nil {
				t.Fatal("a worker is blamed for the pause")
			}
		}
	}
	pass(5*time.Second, false)
	before := w.supervisor.clock.elapsed
	pass(52*time.Second, true)
	pass(simTick, false)
	now := w.supervisor.standing()
	if now.elapsed-before != bus.OrphanAfter || now.verdict(bus.Budget{Time: 50 * time.Second}) != "" {
		t.Errorf("the clock went from %s to %s", before, now.elapsed)
	}
	pass(5*time.Second, false)
	if !w.supervisor.clock.running {
		t.Error("the workers have not taken the islands up again")
	}
}
