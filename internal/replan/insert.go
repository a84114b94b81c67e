package replan

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/shop"
)

// longestScan is how many gaps of a machine are tried before an operation goes to the end of its queue.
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
			point := trial.point(trial.slots)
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

// insert gives the parts' absent operations machines and ranks. Their times are estimates until the draft is timed.
func (d *draft) insert(parts []int, way tactic) {
	queues := make([][]int, len(d.CellOf))
	for o, s := range d.slots {
		if d.isOpen(o) && !d.absent[o] {
			queues[s.Machine] = append(queues[s.Machine], o)
		}
	}
	for _, queue := range queues {
		slices.SortFunc(queue, func(a, b int) int { return cmp.Compare(d.ranks[a], d.ranks[b]) })
	}
	for _, i := range parts {
		var remaining shop.Number
		for _, s := range d.slots[d.FirstOperation[i]:d.FirstOperation[i+1]] {
			remaining += s.Time
		}
		for o := d.FirstOperation[i]; o <= d.last(i); o++ {
			var hold shop.Number
			if way.lead > 0 && d.shunsEarliness(d.last(i)) {
				hold = *d.part(o).Due - way.lead*remaining
			}
			remaining -= d.slots[o].Time
			if d.absent[o] {
				d.place(o, hold, way, queues)
			}
		}
	}
}

// place puts one operation on the machine where it ends soonest.
func (d *draft) place(o int, hold shop.Number, way tactic, queues [][]int) {
	var best slot
	position := none
	for _, option := range d.Options[o] {
		trial := slot{Option: option, hold: max(0, hold)}
		if way.punctual && d.shunsEarliness(o) {
			trial.hold = d.endingBy(option, *d.part(o).Due).Start
		}
		var k int
		k, trial.Span = d.findPlace(o, trial, queues[option.Machine], way.pushes)
		if position == none || trial.End < best.End {
			best, position = trial, k
		}
	}
	queue := queues[best.Machine]
	d.slots[o], d.ranks[o], d.absent[o] = best, best.Start, false
	if position < len(queue) {
		d.ranks[o] = min(best.Start, d.ranks[queue[position]]-1)
	}
	queues[best.Machine] = slices.Insert(queue, position, o)
}

// findPlace returns the first position in a queue that an operation can take once it has arrived, with its span there.
func (d *draft) findPlace(o int, s slot, queue []int, pushes bool) (position int, span shop.Span) {
	j := s.Machine
	ready := max(s.hold, d.arrival(d.slots, o, j))
	spanAt := func(k int) shop.Span {
		if k == 0 {
			return d.earliest(d.slots, o, s.Option, ready, none)
		}
		return d.earliest(d.slots, o, s.Option, ready, queue[k-1])
	}
	first := sort.Search(len(queue), func(k int) bool { return d.ranks[queue[k]] >= ready })
	for k := first; k < min(len(queue), first+longestScan); k++ {
		span, next := spanAt(k), queue[k]
		if pushes || d.uptime(j, span.End)+d.Setups.Time(j, d.family(o), d.family(next)) <= d.uptime(j, d.slots[next].Start) {
			return k, span
		}
	}
	return len(queue), spanAt(len(queue))
}
