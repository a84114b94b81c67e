package benchmark

import (
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

var endMark = []shop.Number{-shop.Unit, -shop.Unit}

func hasEndMark(r row) bool { return slices.Equal(r.numbers[max(0, len(r.numbers)-2):], endMark) }

// hasEndMarks recognises the routes of Da Col and Teppan, which end in -1 -1.
func (p *parser) hasEndMarks() bool { return hasEndMark(p.rows[0]) }

// isUnevenPairs recognises routes that have other lengths than one step for each machine.
// A regular table with a single odd row is more likely damaged.
func (p *parser) isUnevenPairs() bool {
	if !p.endsAfter(p.jobs) || len(p.header.numbers) == taillardHeader || !p.namesMachines(p.rows[:p.jobs], 2) {
		return false
	}
	rowsOfWidth := map[int]int{}
	for _, r := range p.rows[:p.jobs] {
		rowsOfWidth[len(r.numbers)]++
	}
	regular := max(rowsOfWidth[p.jobs], rowsOfWidth[p.machines], rowsOfWidth[2*p.machines])
	isMatrix := p.shaped(p.machines, p.jobs) && p.endsAfter(p.machines)
	return regular < max(1, p.jobs-1) && !isMatrix
}

// pairs reads a row per job of machines and times, in route order.
// It is a job shop unless every route follows the machines' order.
func (p *parser) pairs() error {
	if len(p.rows) < p.jobs {
		return p.endsEarly()
	}
	isMarked := p.hasEndMarks()
	rows := slices.Clone(p.take(p.jobs))
	for i, r := range rows {
		switch {
		case len(r.numbers)%2 != 0:
			return r.fault("%d numbers do not make pairs of machine and time: complete the line", len(r.numbers))
		case hasEndMark(r):
			rows[i].numbers, p.in.Model = r.numbers[:len(r.numbers)-2], shop.ShopModel
		case isMarked:
			return r.fault("the route does not end in -1 -1, as the first one does: complete the line, or copy the file again")
		}
	}
	return p.addRoutes(rows)
}

func (p *parser) addRoutes(rows []row) error {
	numbering := p.numberingOf(rows, 2)
	for i, r := range rows {
		previous := -1
		for pair := range slices.Chunk(r.numbers, 2) {
			machine := numbering.index(pair[0])
			if machine < 0 {
				return numbering.stranger(r, pair[0])
			}
			if machine <= previous {
				p.in.Model = shop.ShopModel
			}
			previous = machine
			p.addStep(i, machine, pair[1])
		}
	}
	return nil
}

// isTwoTables recognises job shops such as Taillard's, with the times in one table and the machines in another.
func (p *parser) isTwoTables() bool {
	n := p.jobs
	if !p.shaped(2*n, p.machines) {
		return false
	}
	return p.rows[n].caption == "machines" || p.endsAfter(2*n) && max(p.likenessToRoutes(p.rows[:n]), p.likenessToRoutes(p.rows[n:2*n])) > 0
}

// likenessToRoutes rates a table as one of machines: 0 if it cannot be, 3 if its caption says so,
// 2 if each row has every machine once, and otherwise 1.
func (p *parser) likenessToRoutes(table []row) int {
	repeats := func(r row) bool { return len(slices.Compact(slices.Sorted(slices.Values(r.numbers)))) < len(r.numbers) }
	switch {
	case table[0].caption == "machines":
		return 3
	case !p.namesMachines(table, 1):
		return 0
	case slices.ContainsFunc(table, repeats):
		return 1
	}
	return 2
}

func (p *parser) twoTables() error {
	times, machines := p.take(p.jobs), p.take(p.jobs)
	switch first, second := p.likenessToRoutes(times), p.likenessToRoutes(machines); {
	case first == second:
		return machines[0].fault(`either table could be the one of machines: put a line "Machines" above the one that is`)
	case first > second:
		times, machines = machines, times
	}
	routes := slices.Clone(machines)
	for i := range routes {
		routes[i].numbers = nil
		for s, time := range times[i].numbers {
			routes[i].numbers = append(routes[i].numbers, machines[i].numbers[s], time)
		}
	}
	return p.addRoutes(routes)
}
