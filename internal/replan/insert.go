package replan

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// longestScan is how many gaps are tried before an operation goes to the end of its queues.
const longestScan = 300

// A tactic is one way to put a part's new operations in.
type tactic struct {
	// pushes lets an operation go in as soon as it arrives, and delay those behind it. Otherwise it waits for a gap.
	pushes bool
	// punctual holds the last step back until it ends on the due date.
	punctual bool
	// lead, if above 0, holds the part back until so many times its remaining work before the due date.
	lead shop.Number
}

// tactics are ordered by how little they disturb, since the first wins a tie.
var tactics = []tactic{
	{}, {punctual: true}, {punctual: true, lead: 3},
	{pushes: true}, {pushes: true, punctual: true}, {pushes: true, punctual: true, lead: 2},
}

// withNewWork places all absent operations, part by part if the effort allows and else in batches.
// For each batch it keeps the tactic that makes the whole plan cheapest, and then shortest.
func (d *draft) withNewWork(effort int) *draft {
	parts := d.incompleteParts()
	batches := max(1, effort/(len(tactics)*d.Operations))
	for batch := range slices.Chunk(parts, 1+max(0, len(parts)-1)/batches) {
		var best *draft
		var least [2]int64
		for _, way := range tactics {
			trial := d.clone()
			trial.insert(batch, way)
			trial.time(keepOrder)
			point := trial.PointOf(trial.slots)
			if trial.overrun() != none {
				point[1], point[2] = math.MaxInt64, 0
			}
			if score := [2]int64{point.TotalCost(), point[0]}; best == nil || slices.Compare(score[:], least[:]) < 0 {
				best, least = trial, score
			}
		}
		d = best
	}
	return d
}

// incompleteParts lists the parts with absent operations by due date, but components before their assemblies.
func (d *draft) incompleteParts() (parts []int) {
	byDue, seen := make([]int, len(d.Routes)), make([]bool, len(d.Routes))
	for i := range byDue {
		byDue[i] = i
	}
	due := func(i int) shop.Number { return *cmp.Or(d.Instance.Parts[i].Due, new(shop.Number(math.MaxInt64))) }
	slices.SortStableFunc(byDue, func(a, b int) int { return cmp.Compare(due(a), due(b)) })
	var visit func(int)
	visit = func(i int) {
		if seen[i] {
			return
		}
		seen[i] = true
		for _, component := range d.After[i] {
			visit(component)
		}
		if slices.Contains(d.absent[d.FirstOperation[i]:d.FirstOperation[i+1]], true) {
			parts = append(parts, i)
		}
	}
	for _, i := range byDue {
		visit(i)
	}
	return parts
}

// insert gives the parts' absent operations options and ranks. Their times are estimates until the draft is timed.
func (d *draft) insert(parts []int, way tactic) {
	queues := make([][]int, len(d.Stations))
	for o, s := range d.slots {
		for _, holder := range queuesOf(&d.Rules, s.Option) {
			if holder != none && d.isOpen(o) && !d.absent[o] {
				queues[holder] = append(queues[holder], o)
			}
		}
	}
	for _, queue := range queues {
		slices.SortFunc(queue, func(a, b int) int { return cmp.Compare(d.ranks[a], d.ranks[b]) })
	}
	for _, i := range parts {
		var remaining shop.Number
		for o := d.FirstOperation[i]; o <= d.last(i); o++ {
			remaining += d.Done(o, d.slots[o].Time)
		}
		for o := d.FirstOperation[i]; o <= d.last(i); o++ {
			var hold shop.Number
			if way.lead > 0 && d.shunsEarliness(d.last(i)) {
				hold = *d.part(o).Due - way.lead*remaining
			}
			remaining -= d.Done(o, d.slots[o].Time)
			if d.absent[o] {
				d.place(o, hold, way, queues)
			}
		}
	}
}

// opening is a place for an operation: its slot, and by lane its position in the queue.
type opening struct {
	timing.Slot
	hold      shop.Number
	positions [2]int
}

// place puts one operation on the option where it ends soonest.
func (d *draft) place(o int, hold shop.Number, way tactic, queues [][]int) {
	var best opening
	for k, option := range d.Options[o] {
		from := max(0, hold)
		if way.punctual && d.shunsEarliness(o) {
			from = d.punctual(o, option)
		}
		if found := d.firstOpening(o, option, from, queues, way.pushes); k == 0 || found.End < best.End {
			best = found
		}
	}
	d.slots[o], d.holds[o], d.ranks[o], d.absent[o] = best.Slot, best.hold, best.Start, false
	for lane, holder := range queuesOf(&d.Rules, best.Option) {
		if holder == none {
			continue
		}
		if k := best.positions[lane]; k < len(queues[holder]) {
			d.ranks[o] = min(d.ranks[o], d.ranks[queues[holder][k]]-1)
		}
		queues[holder] = slices.Insert(queues[holder], best.positions[lane], o)
	}
}

// firstOpening returns the first place in its queues that an operation can take once it has arrived.
func (d *draft) firstOpening(o int, option timing.Option, hold shop.Number, queues [][]int, pushes bool) opening {
	found, holders := opening{hold: hold}, queuesOf(&d.Rules, option)
	ready := max(hold, d.Arrival(d.slots, o, option.Machine))
	var lanes [2][]int
	for lane, holder := range holders {
		if holder != none {
			lanes[lane] = queues[holder]
			found.positions[lane] = sort.Search(len(lanes[lane]), func(k int) bool { return d.ranks[lanes[lane][k]] >= ready })
		}
	}
	for tried, fits := 0, false; !fits; tried++ {
		ahead := [2]int{none, none}
		for lane, queue := range lanes {
			if tried == longestScan {
				found.positions[lane] = len(queue)
			}
			if k := found.positions[lane]; k > 0 {
				ahead[lane] = queue[k-1]
			}
		}
		found.Slot, fits = d.behind(d.slots, o, option, ready, ahead), true
		for lane, queue := range lanes {
			if k := found.positions[lane]; !pushes && k < len(queue) && !d.Precedes(o, &found.Slot, holders[lane], queue[k], d.slots[queue[k]].Start) {
				found.positions[lane], fits = k+1, false
			}
		}
	}
	return found
}
