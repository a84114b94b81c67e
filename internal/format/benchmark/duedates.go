package benchmark

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// isIndexed recognises the layout of Liefooghe et al.: a seed, then for each job its index, due date and times.
func (p *parser) isIndexed() bool {
	if len(p.rows) < 1+3*p.jobs || len(p.rows[0].numbers) != 1 {
		return false
	}
	for i := range p.jobs {
		job := p.rows[1+3*i:]
		if !slices.Equal(job[0].numbers, []shop.Number{shop.Number(i) * shop.Unit}) || len(job[1].numbers) != 1 || len(job[2].numbers) != p.machines {
			return false
		}
	}
	return true
}

func (p *parser) indexed() {
	p.take(1)
	for i := range p.in.Parts {
		job := p.take(3)
		p.in.Parts[i].Due = new(job[1].numbers[0])
		for j, time := range job[2].numbers {
			p.addStep(i, j, time)
		}
	}
}

// dueDates reads the rows after "Reldue": release, due date, earliness cost and weight, with -1 for none.
func (p *parser) dueDates() error {
	if !p.shaped(p.jobs, 4) {
		return p.rows[0].fault("after Reldue, each of the %d jobs needs a line such as \"-1 due -1 weight\": complete the list", p.jobs)
	}
	for i, r := range p.take(p.jobs) {
		part := &p.in.Parts[i]
		part.Release, part.EarlinessCost = max(0, r.numbers[0]), max(0, r.numbers[2])
		if due := r.numbers[1]; due >= 0 {
			part.Due = &due
		}
		if weight := r.numbers[3]; weight >= 0 {
			part.TardinessCost = weight
		}
	}
	return nil
}

// hasDueRow recognises Vallada's tardiness instances: a row of due dates, then a row of times for each job.
func (p *parser) hasDueRow() bool {
	n := p.jobs
	return len(p.header.numbers) != taillardHeader && p.shaped(1, n) && len(p.rows) > n && haveWidth(p.rows[1:1+n], p.machines) && p.endsAfter(1+n)
}

func (p *parser) dueRow() error {
	dates := p.take(1)[0]
	if len(dates.numbers) != p.jobs {
		return dates.fault("%d due dates for %d jobs: give one for each", len(dates.numbers), p.jobs)
	}
	for i, due := range dates.numbers {
		p.in.Parts[i].Due = &due
	}
	return p.matrix(jobRows)
}

// justInTimeGroup counts the numbers of an operation: machine, time, due date, earliness cost and tardiness cost.
const justInTimeGroup = 5

// isJustInTime recognises the job shops of Baptiste, Flamini and Sourd, in which every operation has a due date.
func (p *parser) isJustInTime() bool {
	return p.shaped(p.jobs, justInTimeGroup*p.machines) && p.namesMachines(p.rows[:p.jobs], justInTimeGroup)
}

// justInTime makes each operation a part that comes after the one before it: P3-2 is the second of job 3.
func (p *parser) justInTime() error {
	if len(p.rows) < p.jobs {
		return p.endsEarly()
	}
	rows := p.take(p.jobs)
	numbering := p.numberingOf(rows, justInTimeGroup)
	p.in.Model, p.in.Parts = shop.ShopModel, nil
	for i, r := range rows {
		if len(r.numbers)%justInTimeGroup != 0 {
			return r.fault("%d numbers do not make groups of machine, time, due date, earliness cost and tardiness cost: complete the line", len(r.numbers))
		}
		if err := limits.Check("parts, one for each operation,", len(p.in.Parts)+len(r.numbers)/justInTimeGroup, limits.Parts); err != nil {
			return r.fault("%s", err)
		}
		var after []string
		for s, group := range slices.Collect(slices.Chunk(r.numbers, justInTimeGroup)) {
			machine, id := numbering.index(group[0]), fmt.Sprintf("P%d-%d", i+1, s+1)
			if machine < 0 {
				return numbering.stranger(r, group[0])
			}
			if group[1] == 0 {
				p.warn("operations of time 0 were left out, and their due dates with them: give them a time to keep them")
				continue
			}
			p.in.Parts = append(p.in.Parts, shop.Part{ID: id, After: after, Due: new(group[2]), EarlinessCost: group[3], TardinessCost: group[4]})
			p.addStep(len(p.in.Parts)-1, machine, group[1])
			after = []string{id}
		}
	}
	return nil
}
