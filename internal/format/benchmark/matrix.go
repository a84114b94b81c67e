package benchmark

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const bareHint = "--counts " + noCounts + " with --layout " + machineRows + " or --layout " + jobRows

// isBlock reports whether the rows are all alike, as those of a table of times alone would be.
func isBlock(rows []row) bool {
	return len(rows) > 0 && haveWidth(rows, len(rows[0].numbers)) && !slices.ContainsFunc(rows[1:], func(r row) bool { return r.caption != "" })
}

// readBare reads a table of times that has no counts before it.
func readBare(rows []row, layout string) ([]Entry, error) {
	if layout != machineRows && layout != jobRows {
		return nil, fault.Input("without counts, a row may be a machine or a job: give %s", bareHint)
	}
	if len(rows) == 0 {
		return nil, nil
	}
	p := parser{rows: rows, header: rows[0], jobs: len(rows), machines: len(rows[0].numbers)}
	for _, r := range rows {
		if len(r.numbers) != p.machines {
			return nil, r.fault("%d numbers, where the rows above have %d: give each row as many", len(r.numbers), p.machines)
		}
	}
	if layout == machineRows {
		p.jobs, p.machines = p.machines, p.jobs
	}
	if err := p.begin(); err != nil {
		return nil, err
	}
	return []Entry{{Instance: p.in}}, p.matrix(layout)
}

func (p *parser) matrixByShape() error {
	n, m := p.jobs, p.machines
	byMachine, byJob, isTaillard := p.shaped(m, n), p.shaped(n, m), len(p.header.numbers) == taillardHeader
	if n < m && p.Counts == "" && !isTaillard {
		p.warn("read as %d jobs on %d machines: if the file counts its machines first, give --counts %s", n, m, machinesFirst)
	}
	switch {
	case byMachine && byJob && n > 1 && !isTaillard:
		return p.header.fault("with %d jobs and as many machines, a row may be either: say which with --layout %s or --layout %s", n, machineRows, jobRows)
	case byMachine, !byJob && isTaillard:
		return p.matrix(machineRows)
	case byJob:
		return p.matrix(jobRows)
	}
	return p.misfit()
}

// misfit names the row at which the numbers leave the layout that they began in.
func (p *parser) misfit() error {
	n, m, width := p.jobs, p.machines, len(p.rows[0].numbers)
	if p.Counts == "" && p.shaped(m, 2*n) {
		return p.header.fault("the rows fit %d jobs on %d machines, and not the reverse: give --counts %s", m, n, machinesFirst)
	}
	if !slices.Contains([]int{n, m, 2 * m, justInTimeGroup * m}, width) {
		return p.rows[0].fault("%d numbers fit neither %d jobs nor %d machines: correct the line or, if rows are wrapped or uneven, give --layout", width, n, m)
	}
	for _, r := range p.rows {
		if len(r.numbers) != width {
			return r.fault("%d numbers, where the rows above have %d: complete the line, or correct the counts on line %d; for routes of uneven length, give --layout %s",
				len(r.numbers), width, p.header.line, pairs)
		}
	}
	if width == justInTimeGroup*m {
		return p.justInTime()
	}
	return p.endsEarly()
}

// matrix reads bare times, whose rows may be wrapped over several lines.
func (p *parser) matrix(layout string) error {
	width := p.machines
	if layout == machineRows {
		width = p.jobs
	}
	for k := 0; k < p.jobs*p.machines; {
		if len(p.rows) == 0 {
			return p.endsEarly()
		}
		r := p.take(1)[0]
		if k%width+len(r.numbers) > width {
			return r.fault("in the layout %s a row has %d numbers, which this line overruns: check it and the line above", layout, width)
		}
		for _, time := range r.numbers {
			if layout == machineRows {
				p.addStep(k%width, k/width, time)
			} else {
				p.addStep(k/width, k%width, time)
			}
			k++
		}
	}
	return nil
}
