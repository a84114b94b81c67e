package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Orders implements search.Orders, for the algorithms that see a plan as a permutation. There is a token for each
// option of each operation. An operation takes the option that comes first, and there stands for its part's next step.
type Orders struct {
	plan       *Plan
	firstToken []int32 // by operation
	operations []int32 // by token
}

// NewOrders returns the view of a plan, which it then has for itself.
func NewOrders(p *Plan) *Orders {
	v := &Orders{plan: p}
	for o, operation := range p.shop.Operations {
		v.firstToken = append(v.firstToken, int32(len(v.operations)))
		for range operation.Options {
			v.operations = append(v.operations, int32(o))
		}
	}
	return v
}

// Tokens implements search.Orders.
func (v *Orders) Tokens() (items, groups int) { return len(v.operations), 0 }

// Order implements search.Orders. The options not taken follow the one that is.
func (v *Orders) Order(s pareto.Solution) []int32 {
	shop := v.plan.shop
	placings, order := shop.Placings(s.Genes), make([]int32, 0, len(v.operations))
	for _, o := range floor.Ascending(nil, len(placings), func(o int) int64 { return placings[o].Start }) {
		options := int32(len(shop.Operations[o].Options))
		for k := range options {
			order = append(order, v.firstToken[o]+(placings[o].Choice+k)%options)
		}
	}
	return order
}

// Build implements search.Orders. An order says nothing of waiting, so that is drawn at random.
func (v *Orders) Build(order []int32) pareto.Solution {
	p := v.plan
	choices, parts := slices.Repeat([]int32{none}, int(p.count)), make([]int32, 0, p.count)
	for _, token := range order {
		if o := v.operations[token]; choices[o] == none {
			choices[o], parts = token-v.firstToken[o], append(parts, p.ops[o].part)
		}
	}
	list := p.stepsOf(parts)
	listed := make([]int32, len(list))
	for k, o := range list {
		listed[k] = choices[o]
	}
	p.Schedule(list, listed)
	if p.shop.Varies[pareto.Earliness] {
		p.startLate(max(p.makespan, min(p.shop.Tick*p.below(p.shop.LastDue/4*5/p.shop.Tick), p.shop.LastDue)), true)
		p.recount()
	}
	return p.Snapshot()
}

// stepsOf turns each mention of a part into its next step. Mentions of an assembly wait until its components are complete.
func (p *Plan) stepsOf(mentions []int32) []int32 {
	parts := p.shop.Parts
	list, listed, owed, missing := make([]int32, 0, p.count), make([]int32, len(parts)), make([]int32, len(parts)), make([]int, len(parts))
	for i := range parts {
		missing[i] = len(parts[i].Components)
	}
	var ready []int32
	for _, mentioned := range mentions {
		owed[mentioned]++
		for ready = append(ready, mentioned); len(ready) > 0; {
			i := ready[len(ready)-1]
			if missing[i] > 0 || owed[i] == 0 {
				ready = ready[:len(ready)-1]
				continue
			}
			o := parts[i].First + listed[i]
			list, listed[i], owed[i] = append(list, o), listed[i]+1, owed[i]-1
			if o == parts[i].Last {
				for _, assembly := range parts[i].Assemblies {
					missing[assembly]--
					ready = append(ready, assembly)
				}
			}
		}
	}
	return list
}
