package benchmark

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// Taillard's headers add a seed and two bounds to the counts of jobs and machines, and his job shops a second seed.
const taillardHeader, longestHeader = 5, 6

// parser consumes the rows of one instance.
type parser struct {
	Options
	rows []row // that are left

	header         row
	jobs, machines int
	in             *shop.Instance
	warnings       []string
}

func (p *parser) instance() error {
	if p.Layout == dag || p.Layout == "" && p.Counts == "" && p.isDAG() {
		return p.dag()
	}
	if err := p.readHeader(); err != nil {
		return err
	}
	if err := p.begin(); err != nil {
		return err
	}
	read := p.namedLayout
	if p.Layout == "" {
		read = p.layoutByShape
	}
	if err := read(); err != nil {
		return err
	}
	if len(p.rows) > 0 && p.rows[0].caption == "reldue" && len(p.in.Parts) == p.jobs {
		return p.dueDates()
	}
	return nil
}

// readHeader reads the counts of jobs and machines, from one line or from two.
func (p *parser) readHeader() error {
	p.header = p.take(1)[0]
	counts := p.header.numbers
	if len(counts) == 1 && p.shaped(1, 1) {
		counts = []shop.Number{counts[0], p.take(1)[0].numbers[0]}
	}
	if len(counts) < 2 || len(counts) > longestHeader || countOf(counts[0]) == 0 || countOf(counts[1]) == 0 {
		return p.header.fault("expected the numbers of jobs and machines, which begin an instance: correct the counts above, or remove the line")
	}
	p.jobs, p.machines = countOf(counts[0]), countOf(counts[1])
	if p.Counts == machinesFirst || p.Counts == "" && p.onlyFitsSwapped() {
		p.jobs, p.machines = p.machines, p.jobs
	}
	return nil
}

// countOf returns n if it is a whole number above 0, and otherwise 0.
func countOf(n shop.Number) int {
	if n < 0 || n%shop.Unit != 0 {
		return 0
	}
	return int(min(n/shop.Unit, 1<<31-1))
}

// onlyFitsSwapped reports whether the rows are what the user says they are only if the machines are counted first.
func (p *parser) onlyFitsSwapped() bool {
	count, width := p.jobs, p.machines
	if p.Layout == machineRows {
		count, width = width, count
	}
	couldBeWrapped := width%count == 0
	return (p.Layout == machineRows || p.Layout == jobRows) && !couldBeWrapped && len(p.rows) == width && haveWidth(p.rows, count)
}

// begin makes a one-cell flow shop whose parts have no steps yet.
func (p *parser) begin() error {
	if err := cmp.Or(limits.Check("parts", p.jobs, limits.Parts), limits.Check("machines", p.machines, limits.Machines)); err != nil {
		return p.header.fault("%s", err)
	}
	if len(p.rows) == 0 {
		return p.header.fault("%d jobs on %d machines are announced, but no times follow: copy the file again", p.jobs, p.machines)
	}
	p.in = &shop.Instance{Name: p.header.name, Model: shop.PaperModel}
	for j := range p.machines {
		p.in.Machines = append(p.in.Machines, shop.Machine{ID: "M" + strconv.Itoa(j+1)})
	}
	for i := range p.jobs {
		p.in.Parts = append(p.in.Parts, shop.Part{ID: "P" + strconv.Itoa(i+1), TardinessCost: shop.Unit})
	}
	return nil
}

func (p *parser) namedLayout() error {
	switch p.Layout {
	case pairs:
		return p.pairs()
	case flexible:
		return p.flexible()
	case justInTime:
		return p.justInTime()
	case dueRow:
		return p.dueRow()
	case hybridFlow:
		return p.hybrid()
	case workers:
		return p.withWorkers()
	}
	return p.matrix(p.Layout)
}

// layoutByShape tries the layouts from the most distinctive to the least.
func (p *parser) layoutByShape() error {
	n, m := p.jobs, p.machines
	switch {
	case p.hasWorkers():
		return p.withWorkers()
	case p.isHybrid():
		return p.hybrid()
	case p.isFlexible():
		return p.flexible()
	case p.shaped(n, 2*m), p.hasEndMarks():
		return p.pairs()
	case p.isJustInTime():
		return p.justInTime()
	case p.isTwoTables():
		return p.twoTables()
	case p.isIndexed():
		p.indexed()
		return nil
	case p.hasDueRow() && n == m:
		return p.header.fault("%d jobs on as many machines have a row too many: if the first holds due dates, give --layout %s; if it counts the machines of each stage, --layout %s",
			n, dueRow, hybridFlow)
	case p.hasDueRow():
		return p.dueRow()
	case p.hasRowTooMany():
		return p.header.fault("%d jobs have a row too many: correct the counts or, if the first row counts the machines of each stage, give --layout %s", n, hybridFlow)
	case p.isUnevenPairs():
		p.in.Model = shop.ShopModel
		return p.pairs()
	}
	return p.matrixByShape()
}

// shaped reports whether count rows of the given width come next.
func (p *parser) shaped(count, width int) bool {
	return len(p.rows) >= count && haveWidth(p.rows[:count], width)
}

// endsAfter reports whether a table of count rows could be the last of the instance: no row like its last one follows.
func (p *parser) endsAfter(count int) bool {
	return len(p.rows) == count || len(p.rows) > count &&
		(p.rows[count].caption != "" || len(p.rows[count].numbers) != len(p.rows[count-1].numbers))
}

func (p *parser) take(count int) []row {
	taken := p.rows[:count]
	p.rows = p.rows[count:]
	return taken
}

func (p *parser) addStep(job, machine int, time shop.Number) {
	if time != 0 {
		p.in.Parts[job].Route = append(p.in.Parts[job].Route, shop.Step{Machine: p.in.Machines[machine].ID, Time: time})
	}
}

func (p *parser) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(p.warnings, warning) {
		p.warnings = append(p.warnings, warning)
	}
}

func (p *parser) endsEarly() error {
	return p.header.fault("%d jobs on %d machines are announced, but the file ends sooner: copy it again, or correct the counts", p.jobs, p.machines)
}

// numbering turns a file's machine numbers into indices. They count from 0 if any is 0, and otherwise from 1.
type numbering struct {
	first    shop.Number
	machines int
}

// numberingOf looks at every stride-th number of the rows.
func (p *parser) numberingOf(rows []row, stride int) numbering {
	for _, r := range rows {
		for group := range slices.Chunk(r.numbers, stride) {
			if group[0] == 0 {
				return numbering{0, p.machines}
			}
		}
	}
	return numbering{shop.Unit, p.machines}
}

// index returns -1 for a number that is no machine's.
func (n numbering) index(number shop.Number) int {
	if number < n.first || number%shop.Unit != 0 || (number-n.first)/shop.Unit >= shop.Number(n.machines) {
		return -1
	}
	return int((number - n.first) / shop.Unit)
}

func (n numbering) stranger(r row, number shop.Number) error {
	return r.fault("machine %s is not one of the %d, counted from %s: correct it", number, n.machines, n.first)
}

// namesMachines reports whether the rows fall into whole groups of stride numbers, each begun by a machine.
func (p *parser) namesMachines(rows []row, stride int) bool {
	numbering := p.numberingOf(rows, stride)
	for _, r := range rows {
		for group := range slices.Chunk(r.numbers, stride) {
			if len(group) < stride || numbering.index(group[0]) < 0 {
				return false
			}
		}
	}
	return true
}
