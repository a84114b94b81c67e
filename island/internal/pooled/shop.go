// Package pooled shortens the plans of a shop in which the only choice is among like machines or like resources. Plans
// that differ only in which of those does what are one plan here, so its searches work on orders alone: a pool is the
// sorted times at which its members are free, and members are named only at the end.
package pooled

import (
	"slices"

	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Shop never changes after New. Its times are in ticks.
type Shop struct {
	*floor.Shop
	// members lists the machines and resources pool by pool, each pool by when they are free. That numbers the slots.
	members           []int32
	forward, mirrored view
	isLine            bool
}

// view is the shop seen from the start of a plan, or from its end.
type view struct {
	ops     []operation
	opening []int32 // by slot: when it is first free
}

const none = -1

// pool is a stretch of slots.
type pool struct{ first, size int32 }

func (p pool) in(slots []int32) []int32 { return slots[p.first : p.first+p.size] }

type operation struct {
	machines, resources pool // the second may be empty
	ready, time         int32
	stage               int32   // its place on its route
	earlier             []int32 // what it waits for along routes and assemblies
}

// New returns nil unless the shop offers choices, all of them within pools, and is timed by its orders alone. Every
// operation must hold its machine and its resource from start to end, and its part no longer.
func New(shop *floor.Shop) *Shop {
	if !shop.HasOptions || !shop.IsTimedByOrders() || shop.HasUnlimited || shop.LongestWait > 0 || shop.Horizon/shop.Tick >= 1<<29 {
		return nil
	}
	s := &Shop{Shop: shop}
	pools := s.findPools()
	for o, given := range shop.Operations {
		first := given.Options[0]
		op := operation{machines: pools[first.Machine], resources: pools[first.Resource], time: s.ticks(first.Time)}
		if slices.ContainsFunc(given.Options, func(option floor.Option) bool {
			return pools[option.Machine] != op.machines || pools[option.Resource] != op.resources || option.Resource != none && option.Work.Attended() < option.Time
		}) {
			return nil
		}
		mirrored, part := op, &shop.Parts[given.Part]
		op.ready, op.stage, mirrored.stage = s.ticks(first.Ready), int32(o)-part.First, part.Last-int32(o)
		op.earlier, mirrored.earlier = shop.Neighbours(int32(o))
		s.forward.ops, s.mirrored.ops = append(s.forward.ops, op), append(s.mirrored.ops, mirrored)
	}
	s.mirrored.opening, s.isLine = make([]int32, len(s.members)), s.findLine()
	return s
}

func (s *Shop) ticks(time int64) int32 { return int32((time + s.Tick - 1) / s.Tick) }

// findPools numbers the slots, and returns the pool of each machine and resource. Two are alike if they have the same
// options, with the same partners.
func (s *Shop) findPools() map[int32]pool {
	type use struct {
		op          int
		partners    [2]int32
		time, ready int64
	}
	const itself = -2
	uses, pools := make([][]use, len(s.Machines)), map[int32]pool{}
	for o, operation := range s.Operations {
		for _, option := range operation.Options {
			uses[option.Machine] = append(uses[option.Machine], use{o, [2]int32{itself, option.Resource}, option.Time, option.Ready})
			if option.Resource != none {
				uses[option.Resource] = append(uses[option.Resource], use{o, [2]int32{option.Machine, itself}, option.Time, option.Ready})
			}
		}
	}
	byFree := floor.Ascending(nil, len(s.Machines), func(j int) int64 { return s.Machines[j].Free })
	for _, j := range byFree {
		if pools[j].size > 0 || len(uses[j]) == 0 {
			continue
		}
		like := slices.DeleteFunc(slices.Clone(byFree), func(other int32) bool { return !slices.Equal(uses[j], uses[other]) })
		for _, member := range like {
			pools[member] = pool{int32(len(s.members)), int32(len(like))}
			s.forward.opening = append(s.forward.opening, s.ticks(s.Machines[member].Free))
		}
		s.members = append(s.members, like...)
	}
	return pools
}

// name returns a timetable, given by its ends, as a sequence. Each operation gets the member that is free first.
func (s *Shop) name(ends []int32) disjunctive.Sequence {
	ops, free := s.forward.ops, slices.Clone(s.forward.opening)
	named := disjunctive.Sequence{Operations: floor.Ascending(nil, len(ends), func(o int) int64 { return int64(ends[o] - ops[o].time) })}
	first := func(p pool, end int32) int32 {
		if p.size == 0 {
			return none
		}
		k := slices.Index(p.in(free), slices.Min(p.in(free)))
		p.in(free)[k] = end
		return p.in(s.members)[k]
	}
	for _, o := range named.Operations {
		machine, resource := first(ops[o].machines, ends[o]), first(ops[o].resources, ends[o])
		choice := slices.IndexFunc(s.Operations[o].Options, func(option floor.Option) bool { return option.Machine == machine && option.Resource == resource })
		named.Choices = append(named.Choices, int32(choice))
	}
	return named
}
