package benchmark

import (
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// hasWorkers recognises the flexible job shops of Hutter, Steinberger and Hellwig, whose third count is that of the
// workers: more of their lines add up that way than without workers.
func (p *parser) hasWorkers() bool {
	if len(p.header.numbers) != 3 || countOf(p.header.numbers[2]) == 0 {
		return false
	}
	lead := 0
	for k := range min(p.jobs, len(p.rows)) {
		if _, _, err := readManned(p.rows[k:k+1], p.machines, countOf(p.header.numbers[2])); err == nil {
			lead++
		}
		if _, _, err := readJob(p.rows[k:k+1], p.machines); err == nil {
			lead--
		}
	}
	fitsPlainer := p.shaped(p.jobs, p.machines) || p.shaped(p.jobs, 2*p.machines) || p.shaped(p.machines, p.jobs)
	return lead > 0 && (!fitsPlainer || lead == p.jobs && p.FJS)
}

// withWorkers reads for each job its steps, for each step its machines, and for each machine pairs of worker and time.
func (p *parser) withWorkers() error {
	if len(p.header.numbers) != 3 || countOf(p.header.numbers[2]) == 0 {
		return p.header.fault("expected the numbers of jobs, machines and workers: correct the line")
	}
	count := countOf(p.header.numbers[2])
	if err := limits.Check("workers", count, limits.Resources); err != nil {
		return p.header.fault("%s", err)
	}
	p.in.Model, p.in.Resources = shop.ShopModel, numbered("W", count)
	jobs := make([][]row, p.jobs)
	for i := range jobs {
		if len(p.rows) == 0 {
			return p.endsEarly()
		}
		steps, rest, err := readManned(p.rows, p.machines, count)
		if err != nil {
			return err
		}
		jobs[i], p.rows = steps, rest
	}
	all := slices.Concat(jobs...)
	machines := p.numberingOf(all, 3)
	for k := range all {
		all[k].numbers = all[k].numbers[1:]
	}
	crew := numbering{p.numberingOf(all, 3).first, count}
	for i, steps := range jobs {
		for _, step := range steps {
			if err := p.addManned(&p.in.Parts[i], step, machines, crew); err != nil {
				return err
			}
		}
	}
	return nil
}

// readManned is readJob with a row of machine, worker and time, over and over, for each step.
func readManned(rows []row, machines, crew int) (steps, rest []row, err error) {
	return readSteps(rows, machines, func(c *cursor, step *row) error {
		machine, written := c.next(), c.next()
		if !c.overrun && (countOf(written) == 0 || countOf(written) > crew) {
			return c.row().fault("machine %s has %s workers, of %d, in the job on line %d: correct the counts in the job", machine, written, crew, rows[0].line)
		}
		for k := countOf(written); k > 0 && !c.overrun; k-- {
			step.numbers = append(step.numbers, machine, c.next(), c.next())
		}
		return nil
	})
}

// addManned gives a step an option for each machine and time, with the workers who take that long there.
func (p *parser) addManned(part *shop.Part, step row, machines, crew numbering) error {
	var options []shop.Step
	var with [][]string
	at := map[shop.Step]int{}
	for triple := range slices.Chunk(step.numbers, 3) {
		machine, worker := machines.index(triple[0]), crew.index(triple[1])
		switch {
		case machine < 0:
			return machines.stranger(step, triple[0])
		case worker < 0:
			return step.fault("worker %s is not one of the %d, counted from %s: correct it", triple[1], len(p.in.Resources), crew.first)
		}
		option := shop.Step{Machine: p.in.Machines[machine].ID, Time: triple[2]}
		if _, listed := at[option]; !listed {
			at[option], options, with = len(options), append(options, option), append(with, nil)
		}
		with[at[option]] = append(with[at[option]], p.in.Resources[worker].ID)
	}
	s := len(part.Route)
	switch p.addOptions(part, options); {
	case len(part.Route) == s:
	case len(with) == 1:
		part.SetDetail(s, shop.Detail{With: with[0]})
	default:
		part.SetDetail(s, shop.Detail{OptionWith: with})
	}
	return nil
}

// AddOperators lets each step of an instance from Read hold one of so many like operators, as Agnetis and others do.
func AddOperators(in *shop.Instance, count int) error {
	switch {
	case count < 1 || count > limits.Resources:
		return fault.Input("--operators is %d: give a number from 1 to %d", count, limits.Resources)
	case len(in.Resources) > 0:
		return fault.Input("the file has workers of its own: leave out --operators")
	}
	in.Model, in.Resources = shop.ShopModel, numbered("O", count)
	ids := make([]string, count)
	for k, operator := range in.Resources {
		ids[k] = operator.ID
	}
	for i := range in.Parts {
		in.Parts[i].Details = slices.Repeat([]shop.Detail{{With: ids}}, len(in.Parts[i].Route))
	}
	return nil
}

func numbered(prefix string, count int) []shop.Resource {
	resources := make([]shop.Resource, count)
	for k := range resources {
		resources[k].ID = prefix + strconv.Itoa(k+1)
	}
	return resources
}
