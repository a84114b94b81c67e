package bus

import (
	"context"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

const (
	ordersSubject = "cellswarm.orders"
	joinSubject   = "cellswarm.join"
	rollSubject   = "cellswarm.roll"

	feedRoom = 8192
)

// Release counts the releases that cannot work on a run together, since they store it or search it differently.
// Those before the third do not state theirs.
const Release = 3

// OrphanAfter is how long islands go on without word from their coordinator.
const OrphanAfter = 30 * time.Second

func liveSubject(key, rest string) string { return "cellswarm.live." + key + "." + rest }

// Order tells all workers what a run needs of them. Its coordinator repeats it at every beat, and each worker
// answers with a Notice, so a lost order is made good and a lost worker is noticed.
type Order struct {
	Run  string `msgpack:"run"`
	Key  string `msgpack:"key"`
	Term int    `msgpack:"term"`
	// Release is the coordinator's.
	Release int `msgpack:"release"`
	// Iterations bounds each island, unless it is 0.
	Iterations int `msgpack:"iterations"`
	// Left is how much longer the search is expected to last, or 0 if time does not bound it.
	Left time.Duration `msgpack:"left,omitempty"`
	// Workers lists the ids of those that count as alive. An island of any other may be taken from it.
	Workers []string `msgpack:"workers"`
	// Holders gives for each island the position in Workers, from 1, of the one that shall run it, or else 0.
	Holders []int `msgpack:"holders"`
	// Closing asks the workers to store and release all islands at once.
	Closing bool `msgpack:"closing"`
	// Front, unless empty, is a part of the merged front. A plan that it covers need not be reported.
	Front []pareto.Point `msgpack:"front,omitempty"`
}

// Holder returns the id of the worker that shall run an island, or "".
func (o Order) Holder(index int) string {
	if o.Closing || index >= len(o.Holders) || o.Holders[index] < 1 || o.Holders[index] > len(o.Workers) {
		return ""
	}
	return o.Workers[o.Holders[index]-1]
}

// Worker describes a worker process.
type Worker struct {
	ID    string `msgpack:"id" json:"id"` // new at every start
	Name  string `msgpack:"name" json:"name"`
	Slots int    `msgpack:"slots" json:"slots"`
	// Islands counts those that it holds, of all runs.
	Islands int `msgpack:"islands" json:"islands"`
	// Leaving says that it is handing its islands over.
	Leaving bool `msgpack:"leaving" json:"leaving"`
	// Runs counts those of which it holds islands.
	Runs    int `msgpack:"runs" json:"runs"`
	Release int `msgpack:"release" json:"-"`
}

// Notice is a worker's word to a coordinator.
type Notice struct {
	// Worker, unless nil, says that this one is alive.
	Worker *Worker `msgpack:"worker,omitempty"`
	// Trouble, unless empty, says why that worker cannot take part in the run.
	Trouble string `msgpack:"trouble,omitempty"`
	// Activities tells what each island that the worker holds of this run is doing.
	Activities []Activity `msgpack:"activities,omitempty"`
	// Stuck, unless empty, says what the sender has been waiting for in vain.
	Stuck string `msgpack:"stuck,omitempty"`
	// Slow and Limit, unless empty, are the worker's Conn.Slowness and Conn.Limit, and Moved is its Conn.Moved.
	Slow  string `msgpack:"slow,omitempty"`
	Limit string `msgpack:"limit,omitempty"`
	Moved int64  `msgpack:"moved,omitempty"`
	// Changed lists islands whose records have changed.
	Changed []int `msgpack:"changed,omitempty"`
	// Run is a coordinator's answer to a roll call.
	Run string `msgpack:"run,omitempty"`
}

// Activity is what an island is doing.
type Activity struct {
	Island int `msgpack:"island"`
	// Steps grows with each step of the search.
	Steps int `msgpack:"steps"`
	// Waiting says that it cannot go on before another island has.
	Waiting bool `msgpack:"waiting,omitempty"`
	// Transferring says that it cannot go on before something has been fetched or stored.
	Transferring bool `msgpack:"transferring,omitempty"`
}

// Feed delivers the messages of one subject. When its reader falls far behind, it drops them.
type Feed[T any] struct {
	C            <-chan T
	subscription *nats.Subscription
}

// Close ends the delivery.
func (f *Feed[T]) Close() { _ = f.subscription.Unsubscribe() } // fails only if the connection is closed already

func listen[T any](c *Conn, subject string, room int) (*Feed[T], error) {
	values := make(chan T, room)
	subscription, err := subscribe(c, subject, func(value T) {
		select {
		case values <- value:
		default:
		}
	})
	return &Feed[T]{values, subscription}, err
}

func subscribe[T any](c *Conn, subject string, handle func(T)) (*nats.Subscription, error) {
	return c.nats.Subscribe(subject, func(message *nats.Msg) {
		if value, err := wire.Decode[T](message.Data); err != nil {
			c.warn("ignoring a message", "error", err)
		} else {
			handle(value)
		}
	})
}

// publish sends a message whose loss is made good by repetition, so an outage is no error.
func (c *Conn) publish(subject string, value any) {
	data, err := wire.Encode(value)
	if err == nil {
		err = c.nats.Publish(subject, data)
	}
	if err != nil && c.Connected() {
		c.warn("cannot send a message", "error", err)
	}
}

// Command sends an order to all workers.
func (c *Conn) Command(order Order) { c.publish(ordersSubject, order) }

// FrontRoom is how many points an order may carry.
func (c *Conn) FrontRoom() int { return min(256, c.room()/32) }

// Orders delivers the orders of all runs.
func (c *Conn) Orders() (*Feed[Order], error) { return listen[Order](c, ordersSubject, feedRoom/8) }

// Notify sends a notice to the coordinator of the run with this key.
func (c *Conn) Notify(key string, notice Notice) {
	if validName(key) {
		c.publish(liveSubject(key, "notices"), notice)
	}
}

// Notices delivers what is sent to Notify with this key.
func (c *Conn) Notices(key string) (*Feed[Notice], error) {
	return listen[Notice](c, liveSubject(key, "notices"), feedRoom)
}

// Join tells all coordinators of a new worker, so that it need not wait for their next beat.
func (c *Conn) Join(worker Worker) { c.publish(joinSubject, worker) }

// Joins delivers what is sent to Join.
func (c *Conn) Joins() (*Feed[Worker], error) { return listen[Worker](c, joinSubject, feedRoom/8) }

// A roll is a call to all workers and coordinators. They answer with Notify, under its key:
// a worker with itself, and a coordinator with the id of its run.
type roll struct {
	Key string `msgpack:"key"`
}

// AnswerRolls answers every CallRoll until the connection closes, however busy the caller is.
func (c *Conn) AnswerRolls(answer func() Notice) error {
	_, err := subscribe(c, rollSubject, func(call roll) { c.Notify(call.Key, answer()) })
	return err
}

// CallRoll returns the workers that answer in time, and by run the answers of the coordinators that do.
func (c *Conn) CallRoll(ctx context.Context, wait time.Duration) (workers []Worker, active map[string]Notice, err error) {
	call := roll{NewID()}
	answers, err := c.Notices(call.Key)
	if err != nil {
		return nil, nil, err
	}
	defer answers.Close()
	c.publish(rollSubject, call)
	if err := Sleep(ctx, wait+2*c.link.roundTrip()); err != nil {
		return nil, nil, err
	}
	active = map[string]Notice{}
	for range len(answers.C) {
		if answer := <-answers.C; answer.Worker != nil {
			workers = append(workers, *answer.Worker)
		} else {
			active[answer.Run] = answer
		}
	}
	return workers, active, c.Err()
}
