package main

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	_ "github.com/cellswarm/cellswarm/island" // provides the islands of package archipelago
)

// fleet runs islands as a sync run does, but without a broker, so that its front can be read on the way.
// That is then the front of a run of so many iterations.
type fleet struct {
	problem  *problem.Problem
	islands  []archipelago.Island
	interval int
	mail     []archipelago.Batch
}

func newFleet(p *problem.Problem, islands, seed int) *fleet {
	s := config.Default()
	s.Islands, s.Seed, s.MigrationMode = islands, uint64(seed), "sync"
	f := &fleet{problem: p, islands: make([]archipelago.Island, islands), interval: s.MigrationInterval}
	f.each(func(index int) (err error) {
		f.islands[index], err = archipelago.New(archipelago.Place{Problem: p, Settings: s, Index: index, Trusted: true})
		return err
	})
	return f
}

func (f *fleet) each(work func(index int) error) {
	var group errgroup.Group
	group.SetLimit(cpu.Cores())
	for index := range f.islands {
		group.Go(func() error { return work(index) })
	}
	check(group.Wait())
}

// runTo goes on to the given iteration, which must end an epoch.
func (f *fleet) runTo(iteration int) {
	for f.islands[0].Iteration() < iteration {
		sent := make([][]archipelago.Batch, len(f.islands))
		f.each(func(index int) (err error) {
			sent[index], err = f.epoch(index)
			return err
		})
		f.mail = nil
		for _, batches := range sent {
			f.mail = append(f.mail, batches...)
		}
	}
}

func (f *fleet) epoch(index int) ([]archipelago.Batch, error) {
	is := f.islands[index]
	for range f.interval {
		if err := is.Iterate(context.Background()); err != nil {
			return nil, err
		}
	}
	var inbox []archipelago.Batch
	for _, batch := range f.mail {
		if batch.To == index || batch.To == archipelago.Team {
			is.Hear(batch)
			inbox = append(inbox, batch)
		}
	}
	sent, err := is.Emigrate()
	for k := 0; k < len(inbox) && err == nil; k++ {
		err = is.Immigrate(inbox[k])
	}
	return sent, err
}

// leastCost returns the least earliness plus tardiness, of a plan that it has checked.
func (f *fleet) leastCost() float64 {
	var best pareto.Solution
	for _, is := range f.islands {
		for _, plan := range is.Front() {
			if best.Genes == nil || plan.Point.TotalCost() < best.Point.TotalCost() {
				best = plan
			}
		}
	}
	check(f.problem.Verify(best))
	return totalCost(f.problem.Values(best.Point))
}
