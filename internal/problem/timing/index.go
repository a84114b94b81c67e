package timing

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

// Index numbers a valid instance, which must not change afterwards. The rules have no calendars yet: Prepare or Until
// gives them theirs.
func Index(in *shop.Instance) Rules {
	r := Rules{in: in, cells: in.Cells()}
	cellAt, holderAt := make(map[string]int, len(r.cells)), make(map[string]int, len(in.Machines)+len(in.Resources))
	for c, cell := range r.cells {
		cellAt[cell] = c
	}
	r.Unlimited = make([]bool, len(in.Machines)+len(in.Resources))
	for h := range r.Unlimited {
		holderAt[r.Holder(h)] = h
	}
	for j, machine := range in.Machines {
		r.cellOf, r.Unlimited[j] = append(r.cellOf, cellAt[machine.CellName()]), machine.Unlimited
	}
	r.indexOptions(holderAt)
	r.indexAssemblies()
	r.indexTransfers(cellAt)
	r.indexSetups(holderAt)
	r.indexStations()
	r.downtime = newCalendars(in, holderAt, r.Unlimited)
	return r
}

func (r *Rules) indexOptions(holderAt map[string]int) {
	operations, pairs := 0, 0
	for i := range r.in.Parts {
		r.FirstOperation = append(r.FirstOperation, operations)
		for s := range r.in.Parts[i].Route {
			operations++
			for _, with := range r.in.Parts[i].Options(s) {
				pairs += max(1, len(with))
			}
		}
	}
	r.FirstOperation = append(r.FirstOperation, operations)
	r.Options, r.Terms, r.PartOf = make([][]Option, 0, operations), make([]Terms, 0, operations), make([]int, 0, operations)

	all := make([]Option, 0, pairs)
	listedBy := map[[2]int]int{} // by pair, one more than the last operation that has it
	for i := range r.in.Parts {
		part := &r.in.Parts[i]
		for s := range part.Route {
			first, detail, isFixed := len(all), part.Detail(s), s < len(part.Fixed)
			for step, with := range part.Options(s) {
				option := Option{holderAt[step.Machine], None, step.Time}
				if len(with) == 0 {
					all = append(all, option)
				}
				for _, id := range with {
					option.Resource = holderAt[id]
					if pair := [2]int{option.Machine, option.Resource}; listedBy[pair] != len(r.Options)+1 {
						all, listedBy[pair] = append(all, option), len(r.Options)+1
					}
				}
			}
			if isFixed {
				all = all[:first+1]
			}
			r.Options, r.PartOf, r.Flexible = append(r.Options, all[first:len(all):len(all)]), append(r.PartOf, i), r.Flexible || len(all) > first+1
			r.Terms = append(r.Terms, Terms{detail.Wait, detail.Attended, detail.Unbroken, isFixed})
		}
	}
}

func (r *Rules) indexAssemblies() {
	partAt := make(map[string]int, len(r.in.Parts))
	for i := range r.in.Parts {
		partAt[r.in.Parts[i].ID] = i
	}
	r.After, r.assemblies = make([][]int, len(r.in.Parts)), make([][]int, len(r.in.Parts))
	for i := range r.in.Parts {
		for _, id := range r.in.Parts[i].After {
			r.After[i] = append(r.After[i], partAt[id])
		}
		slices.Sort(r.After[i])
		r.After[i] = slices.Compact(r.After[i])
		for _, component := range r.After[i] {
			r.assemblies[component] = append(r.assemblies[component], i)
		}
	}
}

func (r *Rules) indexTransfers(cellAt map[string]int) {
	r.transfers = map[[2]int]shop.Number{}
	for _, transfer := range r.in.Transfers {
		r.transfers[[2]int{cellAt[transfer.To], cellAt[transfer.From]}] = transfer.Time
	}
	for _, transfer := range r.in.Transfers {
		r.transfers[[2]int{cellAt[transfer.From], cellAt[transfer.To]}] = transfer.Time
	}
}

func (r *Rules) indexSetups(holderAt map[string]int) {
	rules := make([]setups.Rule, len(r.in.Setups))
	for k, setup := range r.in.Setups {
		rules[k] = setups.Rule{Machine: setups.Any, From: setup.From, To: setup.To, Time: int64(setup.Time)}
		if setup.Machine != "" {
			rules[k].Machine = holderAt[setup.Machine]
		}
	}
	var exempt []int
	for h, isUnlimited := range r.Unlimited {
		if isUnlimited || h >= len(r.in.Machines) {
			exempt = append(exempt, h)
		}
	}
	r.Setups = setups.New(rules, len(r.Unlimited), exempt...)
	for _, part := range r.in.Parts {
		r.Families = append(r.Families, r.Setups.Family(cmp.Or(part.Family, part.ID)))
	}
}

// indexStations leaves each machine set up for the fixed step that comes last on it.
func (r *Rules) indexStations() {
	r.Stations = slices.Repeat([]Station{{Free: r.in.Now, Family: setups.Any}}, len(r.Unlimited))
	latest := slices.Repeat([]int{None}, len(r.cellOf))
	for o, terms := range r.Terms {
		if !terms.Fixed {
			continue
		}
		slot := r.FixedSlot(o)
		if slot.Resource != None {
			r.Stations[slot.Resource].Free = max(r.Stations[slot.Resource].Free, slot.Released)
		}
		j, left := slot.Machine, r.Leaves(o, &slot, slot.Machine)
		r.Stations[j].Free = max(r.Stations[j].Free, left.Free)
		if latest[j] == None || r.CompareGiven(o, slot.Span, latest[j], r.FixedSlot(latest[j]).Span) > 0 {
			latest[j], r.Stations[j].Family = o, left.Family
		}
	}
}

// CompareGiven orders two operations whose spans are facts, and so may overlap: by start, end and family.
func (r *Rules) CompareGiven(a int, spanA shop.Span, b int, spanB shop.Span) int {
	if order := cmp.Or(cmp.Compare(spanA.Start, spanB.Start), cmp.Compare(spanA.End, spanB.End)); order != 0 {
		return order
	}
	x, y := &r.in.Parts[r.PartOf[a]], &r.in.Parts[r.PartOf[b]]
	return cmp.Compare(cmp.Or(x.Family, x.ID), cmp.Or(y.Family, y.ID))
}
