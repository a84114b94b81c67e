package timetable

import (
	"math"

	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// stakeWeight is how much the prices add to the weight of an average operation.
const stakeWeight = 0.5

// mostParted is how many ties a cut may part for each operation. Past that, more pieces find less than fewer do.
const mostParted = 0.2

// Partition gives each operation to a piece. Time is cut into slices, and each slice alike into groups of machines.
type Partition struct {
	// Owners holds each operation's piece: its slice times Groups, plus its group.
	Owners         []int32
	Shares, Pieces int
	Groups         int
}

// Partition cuts the plan in hand, which must be surveyed, into shares of about equal weight: the most, or as many
// fewer as it takes to leave them room for moves. It prefers the cuts that part the fewest operations which wait for
// each other. Slices shift at random, so the first and the last are short: pieces whose numbers are equal modulo Shares
// make up one share.
func (p *Plan) Partition(fewest, most int) Partition {
	weights, byMachine, total := p.weigh()
	count, groupOf, groups := 1, make([]int32, len(byMachine)), 1
	if most > 1 {
		perSlice, grouper := p.tiesAcrossTime(), p.shop.NewGrouper(byMachine, p.env.Rand)
		for count = most; ; count /= 2 {
			var parted float64
			if groupOf, groups, parted = p.chooseGroups(count, grouper, perSlice); parted <= mostParted*float64(p.count) || count/2 < fewest {
				break
			}
		}
		p.env.Spend(grouper.Work, 0)
	}
	cut := Partition{Owners: make([]int32, p.count), Shares: count, Pieces: count, Groups: groups}
	shift, sliceCount := 0.0, count/groups
	if sliceCount > 1 {
		shift, cut.Pieces = p.env.Rand.Float64(), count+groups
	}
	passed := 0.0
	for _, o := range p.order {
		slice := min(int(float64(passed/total*float64(sliceCount))+shift), cut.Pieces/groups-1)
		cut.Owners[o] = int32(slice*groups) + groupOf[p.ops[o].machine]
		passed += weights[o]
	}
	p.env.Spend(12*int(p.count), 0)
	return cut
}

// weigh gives an operation more weight the more is at stake with it.
func (p *Plan) weigh() (weights, byMachine []float64, total float64) {
	mean := 1e-9
	weights, byMachine = make([]float64, p.count), make([]float64, len(p.shop.Machines))
	for o, price := range p.prices {
		weights[o] = math.Sqrt(float64(price.total))
		mean += weights[o] / float64(p.count)
	}
	for o := range weights {
		weights[o] = 1 + float64(stakeWeight*weights[o]/mean)
		byMachine[p.ops[o].machine] += weights[o]
		total += weights[o]
	}
	p.env.Spend(10*int(p.count), 0)
	return weights, byMachine, total
}

// chooseGroups returns the groups of machines for a cut into count shares, and how many ties that cut parts.
func (p *Plan) chooseGroups(count int, grouper *floor.Grouper, perSlice float64) (groupOf []int32, groups int, parted float64) {
	least := math.Inf(1)
	for tried := 1; tried <= min(count, len(p.shop.Machines)); tried++ {
		if count%tried > 0 {
			continue
		}
		chance := 1 + float64(p.env.Rand.Float64())
		for _, overweight := range []float64{1.1, 1.4, 1.8} { // a cell with much at stake is better left whole
			split, ties, imbalance := grouper.Split(tried, overweight)
			if count > tried {
				ties += float64(perSlice * float64(count/tried))
			}
			if harm := ties * imbalance * chance; harm < least {
				groupOf, groups, parted, least = split, tried, ties, harm
			}
			if tried == 1 {
				break
			}
		}
	}
	return groupOf, groups, parted
}

// tiesAcrossTime is how many orders of machines and how many routes a cut in time crosses, on average.
func (p *Plan) tiesAcrossTime() float64 {
	var underWay float64
	for _, part := range p.shop.Parts {
		underWay += float64(p.ops[part.Last].start - p.ops[part.First].start)
	}
	span := p.ops[p.order[len(p.order)-1]].start - p.ops[p.order[0]].start + 1
	return float64(len(p.shop.Machines)) + underWay/float64(span)
}

// Survey readies the plan in hand for being cut. It works out how late each operation could start at no cost, or
// only within the makespan, and what its time is worth. Early parts are held back on the way, where there is room.
func (p *Plan) Survey(onlyMakespan bool) {
	p.startLate(p.slackLimit(onlyMakespan), !onlyMakespan)
	for o := range p.spans {
		p.spans[o] = span{p.ops[o].start, p.ops[o].end}
	}
	p.startEarly(!onlyMakespan)
	p.recount()
	p.sortBy(startOf)
	p.findPrices()
}

func (p *Plan) slackLimit(onlyMakespan bool) int64 {
	switch {
	case onlyMakespan:
		return p.makespan
	case p.aim.Limit > 0:
		return p.aim.Limit
	}
	return max(p.makespan, p.shop.LastDue)
}
