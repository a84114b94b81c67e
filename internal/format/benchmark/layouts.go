package benchmark

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// Taillard's headers add a seed and two bounds to the counts of jobs and machines, and his job shops a second seed.
const taillardHeader, longestHeader = 5, 6

// parser consumes rows, an instance at a time.
type parser struct {
	rows   []row
	layout string

	header         row
	jobs, machines int
}

func (p *parser) instance() (*shop.Instance, error) {
	if err := p.readHeader(); err != nil {
		return nil, err
	}
	in := newInstance(p.header.name, p.jobs, p.machines)
	if err := p.body(in); err != nil {
		return nil, err
	}
	if len(p.rows) > 0 && p.rows[0].caption == "reldue" {
		return in, p.dueDates(in)
	}
	return in, nil
}

// readHeader reads the counts of jobs and machines, from one line or from two.
func (p *parser) readHeader() error {
	p.header = p.take(1)[0]
	counts := p.header.numbers
	if len(counts) == 1 && p.shaped(1, 1) {
		counts = []shop.Number{counts[0], p.take(1)[0].numbers[0]}
	}
	notCount := func(n shop.Number) bool { return n <= 0 || n%shop.Unit != 0 }
	if len(counts) < 2 || len(counts) > longestHeader || slices.ContainsFunc(counts[:2], notCount) {
		return p.header.fault("expected the numbers of jobs and machines, which begin an instance: correct the counts above, or remove the line")
	}
	count := func(n shop.Number) int { return int(min(n/shop.Unit, 1<<31-1)) }
	p.jobs, p.machines = count(counts[0]), count(counts[1])
	err := cmp.Or(limits.Check("parts", p.jobs, limits.Parts), limits.Check("machines", p.machines, limits.Machines),
		limits.Check("operations", p.jobs*p.machines, limits.Operations))
	if err != nil {
		return p.header.fault("%s", err)
	}
	if len(p.rows) == 0 {
		return p.header.fault("%d jobs on %d machines are announced, but no times follow: copy the file again", p.jobs, p.machines)
	}
	return nil
}

func (p *parser) body(in *shop.Instance) error {
	n, m := p.jobs, p.machines
	byMachine, byJob := p.shaped(m, n), p.shaped(n, m)
	switch {
	case p.layout == pairs, p.layout == "" && p.shaped(n, 2*m):
		return p.pairs(in)
	case p.layout != "":
		return p.matrix(in, p.layout)
	case p.shaped(2*n, m) && p.rows[n].caption == "machines":
		return p.timesThenMachines(in)
	case p.isIndexed():
		p.indexed(in)
		return nil
	case byMachine && byJob && n > 1 && len(p.header.numbers) != taillardHeader:
		return p.header.fault("with %d jobs and as many machines, a row may be either: say which with --layout %s or --layout %s", n, machineRows, jobRows)
	case byMachine, !byJob && len(p.header.numbers) == taillardHeader:
		return p.matrix(in, machineRows)
	case byJob:
		return p.matrix(in, jobRows)
	}
	return p.misfit()
}

// shaped reports whether count rows of the given width come next.
func (p *parser) shaped(count, width int) bool {
	return len(p.rows) >= count && !slices.ContainsFunc(p.rows[:count], func(r row) bool { return len(r.numbers) != width })
}

func (p *parser) take(count int) []row {
	taken := p.rows[:count]
	p.rows = p.rows[count:]
	return taken
}

// misfit names the row at which the numbers leave the layout that they began in.
func (p *parser) misfit() error {
	n, m, width := p.jobs, p.machines, len(p.rows[0].numbers)
	if width != n && width != m && width != 2*m {
		return p.rows[0].fault("%d numbers fit neither %d jobs nor %d machines: correct the line or, if rows are wrapped or uneven, give --layout", width, n, m)
	}
	for _, r := range p.rows {
		if len(r.numbers) != width {
			return r.fault("%d numbers, where the rows above have %d: complete the line, or correct the counts on line %d", len(r.numbers), width, p.header.line)
		}
	}
	return p.endsEarly()
}

func (p *parser) endsEarly() error {
	return p.header.fault("%d jobs on %d machines are announced, but the file ends sooner: copy it again, or correct the counts", p.jobs, p.machines)
}

// matrix reads bare times, whose rows may be wrapped over several lines.
func (p *parser) matrix(in *shop.Instance, layout string) error {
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
				addStep(in, k%width, k/width, time)
			} else {
				addStep(in, k/width, k%width, time)
			}
			k++
		}
	}
	return nil
}

// pairs reads a row per job of machines and times, in route order. Machines count from 0, or else from 1.
// It is a job shop unless every route follows the machines' order.
func (p *parser) pairs(in *shop.Instance) error {
	if len(p.rows) < p.jobs {
		return p.endsEarly()
	}
	rows, first := p.take(p.jobs), shop.Unit
	for _, r := range rows {
		if len(r.numbers)%2 != 0 {
			return r.fault("%d numbers do not make pairs of machine and time: complete the line", len(r.numbers))
		}
		for pair := range slices.Chunk(r.numbers, 2) {
			if pair[0] == 0 {
				first = 0
			}
		}
	}
	for i, r := range rows {
		previous := -1
		for pair := range slices.Chunk(r.numbers, 2) {
			machine := int((pair[0] - first) / shop.Unit)
			if pair[0]%shop.Unit != 0 || machine < 0 || machine >= p.machines {
				return r.fault("machine %s is not one of the %d, counted from %s: correct it", pair[0], p.machines, first)
			}
			if machine <= previous {
				in.Model = shop.ShopModel
			}
			previous = machine
			addStep(in, i, machine, pair[1])
		}
	}
	return nil
}

// timesThenMachines reads Taillard's job shops, where the pairs are split over two tables.
func (p *parser) timesThenMachines(in *shop.Instance) error {
	times := p.take(p.jobs)
	for i, r := range times {
		var joined []shop.Number
		for s, time := range r.numbers {
			joined = append(joined, p.rows[i].numbers[s], time)
		}
		p.rows[i].numbers = joined
	}
	return p.pairs(in)
}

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

func (p *parser) indexed(in *shop.Instance) {
	p.take(1)
	for i := range in.Parts {
		job := p.take(3)
		in.Parts[i].Due = new(job[1].numbers[0])
		for j, time := range job[2].numbers {
			addStep(in, i, j, time)
		}
	}
}

// dueDates reads the rows after "Reldue": release, due date, earliness cost and weight, with -1 for none.
func (p *parser) dueDates(in *shop.Instance) error {
	if !p.shaped(p.jobs, 4) {
		return p.rows[0].fault("after Reldue, each of the %d jobs needs a line such as \"-1 due -1 weight\": complete the list", p.jobs)
	}
	for i, r := range p.take(p.jobs) {
		part := &in.Parts[i]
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
