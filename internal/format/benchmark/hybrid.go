package benchmark

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// hasRowTooMany reports whether the file ends with a row of a number for each machine, and then one for each job.
func (p *parser) hasRowTooMany() bool {
	return len(p.rows) == p.jobs+1 && haveWidth(p.rows, p.machines) && len(p.header.numbers) != taillardHeader
}

// isHybrid tells a row that counts the machines of each stage from the times of a job that the counts have missed:
// its numbers are few machines, and smaller in sum than any job's.
func (p *parser) isHybrid() bool {
	const mostAlike = 20
	sum := func(r row) (total shop.Number) {
		for _, n := range r.numbers {
			total += n
		}
		return total
	}
	return p.hasRowTooMany() &&
		!slices.ContainsFunc(p.rows[0].numbers, func(n shop.Number) bool { return countOf(n) == 0 || countOf(n) > min(p.jobs, mostAlike) }) &&
		!slices.ContainsFunc(p.rows[1:], func(r row) bool { return sum(r) <= sum(p.rows[0]) })
}

// hybrid reads a flow shop with like machines at each stage: a row of their numbers, and a row of stage times per job.
func (p *parser) hybrid() error {
	stages, err := p.stages(p.take(1)[0])
	if err != nil {
		return err
	}
	if len(p.rows) < p.jobs {
		return p.header.fault("%d jobs are announced, but %d follow the line of machines per stage: copy the file again, or correct the counts", p.jobs, len(p.rows))
	}
	for i, r := range p.take(p.jobs) {
		if len(r.numbers) != len(stages) {
			return r.fault("%d times for %d stages: give one for each", len(r.numbers), len(stages))
		}
		for s, time := range r.numbers {
			options := make([]shop.Step, len(stages[s]))
			for k, id := range stages[s] {
				options[k] = shop.Step{Machine: id, Time: time}
			}
			p.addOptions(&p.in.Parts[i], options)
		}
	}
	return nil
}

// stages makes each stage a cell, and returns the ids of its machines.
func (p *parser) stages(counts row) ([][]string, error) {
	if len(counts.numbers) != p.machines {
		return nil, counts.fault("%d numbers for %d stages: give the number of machines at each", len(counts.numbers), p.machines)
	}
	stages := make([][]string, p.machines)
	p.in.Model, p.in.Machines = shop.ShopModel, nil
	for s, written := range counts.numbers {
		if countOf(written) == 0 {
			return nil, counts.fault("stage %d has %s machines: give a whole number above 0", s+1, written)
		}
		total := len(p.in.Machines) + min(countOf(written), limits.Machines+1)
		if err := cmp.Or(limits.Check("machines", total, limits.Machines), limits.Check("operations and options", total*p.jobs, limits.Operations)); err != nil {
			return nil, counts.fault("%s", err)
		}
		for k := range countOf(written) {
			id := fmt.Sprintf("S%dM%d", s+1, k+1)
			stages[s], p.in.Machines = append(stages[s], id), append(p.in.Machines, shop.Machine{ID: id, Cell: fmt.Sprint("stage", s+1)})
		}
	}
	return stages, nil
}
