package benchmark

import (
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// isFlexible recognises a flexible job shop by its file's name, or by counts that add up in every row.
func (p *parser) isFlexible() bool {
	addsUp := len(p.rows) >= p.jobs && !slices.ContainsFunc(p.rows[:p.jobs], func(r row) bool {
		_, _, err := readJob([]row{r}, p.machines)
		return err != nil
	})
	fitsPlainer := p.shaped(p.jobs, p.machines) || p.shaped(p.jobs, 2*p.machines) && p.namesMachines(p.rows[:p.jobs], 2) ||
		p.shaped(p.machines, p.jobs) && p.endsAfter(p.machines)
	if !fitsPlainer {
		return addsUp || p.FJS || len(p.header.numbers) == 3 && p.beginsFlexible()
	}
	isMarked := p.FJS || len(p.header.numbers) == 3
	if addsUp && !isMarked {
		p.warn("the rows also fit a flexible job shop: if it is one, give --layout %s", flexible)
	}
	return addsUp && isMarked
}

// beginsFlexible lets a wrapped or damaged file be read, or refused, as what it is.
func (p *parser) beginsFlexible() bool {
	_, _, err := readJob(p.rows, p.machines)
	return err == nil
}

// flexible reads for each job its number of steps, and for each step a number of options with as many pairs of
// machine and time.
func (p *parser) flexible() error {
	p.in.Model = shop.ShopModel
	jobs := make([][]row, p.jobs)
	for i := range jobs {
		if len(p.rows) == 0 {
			return p.endsEarly()
		}
		steps, rest, err := readJob(p.rows, p.machines)
		if err != nil {
			return err
		}
		jobs[i], p.rows = steps, rest
	}
	numbering := p.numberingOf(slices.Concat(jobs...), 2)
	for i, steps := range jobs {
		for _, step := range steps {
			options, err := p.optionsOf(step, numbering)
			if err != nil {
				return err
			}
			p.addOptions(&p.in.Parts[i], options)
		}
	}
	return nil
}

// readJob returns a row of pairs for each step of the job that begins the rows, and the rows after the job.
func readJob(rows []row, machines int) (steps, rest []row, err error) {
	return readSteps(rows, machines, func(c *cursor, step *row) error {
		step.numbers = append(step.numbers, c.next(), c.next())
		return nil
	})
}

// readSteps reads a number of steps, and for each a number of options. A job may run over several lines, but ends with a line.
func readSteps(rows []row, machines int, readOption func(*cursor, *row) error) (steps, rest []row, err error) {
	c := cursor{rows: rows}
	stepCount := countOf(c.next())
	if stepCount == 0 {
		return nil, nil, rows[0].fault("a job of a flexible shop begins with its number of steps, not %s: correct the line", rows[0].numbers[0])
	}
	for s := range stepCount {
		written := c.next()
		step, count := row{line: c.row().line}, countOf(written)
		if !c.overrun && (count == 0 || count > 2*machines) {
			return nil, nil, c.row().fault("step %d of the job on line %d has %s options, of %d machines: correct the counts in the job", s+1, rows[0].line, written, machines)
		}
		for range count {
			if err := readOption(&c, &step); err != nil {
				return nil, nil, err
			}
		}
		if c.overrun {
			return nil, nil, rows[0].fault("the job has %d steps, but the file ends in step %d: copy it again, or correct the counts in the job", stepCount, s+1)
		}
		steps = append(steps, step)
	}
	if left := len(c.row().numbers) - c.column; left > 0 {
		return nil, nil, rows[0].fault("the job's %d steps end %d numbers before the end of line %d: correct the counts in the job", stepCount, left, c.row().line)
	}
	return steps, c.rows[1:], nil
}

// cursor reads numbers across the ends of lines.
type cursor struct {
	rows    []row
	column  int // of the next number in rows[0]
	overrun bool
}

func (c *cursor) row() row { return c.rows[0] }

func (c *cursor) next() shop.Number {
	if c.column == len(c.rows[0].numbers) {
		if len(c.rows) == 1 {
			c.overrun = true
			return 0
		}
		c.rows, c.column = c.rows[1:], 0
	}
	c.column++
	return c.rows[0].numbers[c.column-1]
}

// optionsOf keeps the shorter time of a machine that is listed twice.
func (p *parser) optionsOf(step row, numbering numbering) (options []shop.Step, err error) {
	for pair := range slices.Chunk(step.numbers, 2) {
		machine := numbering.index(pair[0])
		if machine < 0 {
			return nil, numbering.stranger(step, pair[0])
		}
		id := p.in.Machines[machine].ID
		if k := slices.IndexFunc(options, func(other shop.Step) bool { return other.Machine == id }); k >= 0 {
			options[k].Time = min(options[k].Time, pair[1])
		} else {
			options = append(options, shop.Step{Machine: id, Time: pair[1]})
		}
	}
	return options, nil
}

// addOptions drops a step that some machine does in no time, as a step of time 0 is dropped everywhere.
func (p *parser) addOptions(part *shop.Part, options []shop.Step) {
	if slices.ContainsFunc(options, func(option shop.Step) bool { return option.Time == 0 }) {
		if slices.ContainsFunc(options, func(option shop.Step) bool { return option.Time != 0 }) {
			p.warn("steps that one of their machines does in time 0 were left out: if 0 means that it cannot do the step, remove that option")
		}
		return
	}
	if len(options) > 1 {
		part.Alternatives = append(part.Alternatives, make([][]shop.Step, len(part.Route)-len(part.Alternatives))...)
		part.Alternatives = append(part.Alternatives, options[1:])
	}
	part.Route = append(part.Route, options[0])
}
