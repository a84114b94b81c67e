// Package local runs a broker, a coordinator and a worker in one process.
package local

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
	"github.com/cellswarm/cellswarm/worker"
)

// Solve is coordinator.Run with a private broker, and a worker of the given slots (0 for one per core).
func Solve(ctx context.Context, in *shop.Instance, s config.Settings, o coordinator.Options, slots int) (r *result.Result, err error) {
	began := time.Now()
	broker, err := bus.ServePrivate()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, broker.Close()) }()
	o.Broker = config.Broker{URL: broker.URL()}
	o.Overhead += time.Since(began)
	var overdue <-chan time.Time
	if o.Deadline > 0 {
		overdue = time.After(o.Deadline)
	}

	// The worker outlasts ctx, so that an interrupted run still gets its last reports.
	working, dismiss := context.WithCancel(context.WithoutCancel(ctx))
	defer dismiss()
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	failure := make(chan error, 1)
	go func() {
		defer abandon()
		failure <- worker.Run(working, worker.Options{Broker: o.Broker, Slots: slots, Name: "local"})
	}()
	r, err = coordinator.Run(ctx, in, s, o)
	dismiss()
	select {
	case cause := <-failure:
		return r, cmp.Or(cause, err)
	case <-overdue: // an island is in a step that cannot be cut short
		return r, err
	}
}
