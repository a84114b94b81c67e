package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// sorted is the tables by what they are for.
type sorted struct {
	main    table.Table
	twins   *twinGrids
	further map[string][]table.Table // by role
}

// roleOf returns what the user or its name says that a table is, or "".
func (r *reader) roleOf(t table.Table) string {
	for name, role := range r.roles {
		if isCalled(t, name) {
			return role
		}
	}
	role := roleNamed(t.Name)
	switch {
	case len(t.Rows) == 0 || t.Place == "":
	case (role == "" || role == routingTable) && r.holdsChangeovers(t):
		return setupsTable
	case role == "" && parseHeading(t.Name).mentions(calendarNames):
		return r.roleOfCalendar(t)
	case role == operatorsTable && len(r.match(t, operatorsSchema).missing) > 0, role == labelsTable && len(r.match(t, labelsSchema).missing) > 0:
		return "" // these names have other uses too
	}
	return role
}

func isCalled(t table.Table, name string) bool { return sameName(t.Name, name) || t.Place == name }

func (r *reader) isChosen(t table.Table) bool {
	for name, role := range r.roles {
		if role == routingTable && isCalled(t, name) {
			return true
		}
	}
	return false
}

// sortOut finds the table of operations, and groups the others by their role.
func (r *reader) sortOut(tables []table.Table) (s sorted, err error) {
	r.checkTableNames(tables)
	if err := r.faults.Err(); err != nil {
		return s, err
	}
	tables = slices.DeleteFunc(slices.Clone(tables), func(t table.Table) bool { return len(t.Rows) == 0 || r.ignores(t.Name) || r.ignores(t.Place) })
	if len(tables) == 0 {
		return s, fault.Input("every cell is empty: `cellswarm template` writes a workbook to fill in")
	}
	merits := make([]int, len(tables))
	for k, t := range tables {
		if len(tables) > 1 {
			merits[k] = r.merit(t)
		}
	}
	best := slices.Index(merits, slices.Max(merits))
	taken := []int{best}
	if twins, found := r.findTwinGrids(tables); found && (!r.isChosen(tables[best]) || best == twins.timesAt) && r.layoutOf(tables[best]).fit < fitsFully {
		s.twins, taken = &twins, []int{twins.timesAt, twins.orderAt}
	}
	s.main, s.further = tables[taken[0]], map[string][]table.Table{}
	r.isExport = IsSchedule(tables)
	if r.isExport {
		r.values.Warn("this is an exported plan, which gives only the chosen machines, their times and the due dates: " +
			"for the whole instance, give its own file or the result; to go on from the plan, use `cellswarm replan`")
	}
	for k, t := range tables {
		role := r.roleOf(t)
		switch {
		case slices.Contains(taken, k), remarkWords.spells(keyOf(t.Name)):
		case s.twins == nil && merits[k] == merits[best] && merits[k] > fitsLoosely && t.Separator != 0 && !strings.HasPrefix(t.Place, "["):
			return s, fault.Input("%s and %s both hold operations, which come from one table: choose with %s or %s",
				tables[best].Place, t.Place, sheetFlag("", tables[best]), sheetFlag("", t))
		case slices.Contains(furtherRoles, role) && !r.isRival(t):
			s.further[role] = append(s.further[role], t)
		case t.Place != "" && !r.isExport:
			r.values.Warn(t.Place + " is not used: " + r.wayToUse(t, merits[k]))
		}
	}
	return s, nil
}

func (r *reader) checkTableNames(tables []table.Table) {
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(r.roles)) {
		if !slices.ContainsFunc(tables, func(t table.Table) bool { return isCalled(t, name) }) {
			r.unmet("sheet", "--sheet names %s, but there is no such sheet or file: %s", value.Quote(name), fault.Suggest(name, names))
		}
	}
}

// isExportSummary recognises the first sheet of a workbook that `cellswarm export` wrote.
func isExportSummary(t table.Table) bool {
	return t.Name == "Summary" && t.Rows[0].At(0).Text == "instance"
}

// isRival recognises a table of operations under a name such as "old orders".
func (r *reader) isRival(t table.Table) bool {
	role := r.roleOf(t)
	return (role == partsTable || role == ordersTable) && role == roleNamed(t.Name) && len(r.matchRouting(t).missing) == 0
}

func sheetFlag(role string, t table.Table) string {
	if role != "" {
		role = strings.ToLower(role) + "="
	}
	return `--sheet "` + role + flagText(t.Name) + `"`
}

func (r *reader) wayToUse(t table.Table, merit int) string {
	if merit > fitsFully {
		return "operations come from one table; to read this one instead, give " + sheetFlag("", t)
	}
	if v := r.match(t, partsSchema); len(v.missing) == 0 && (v.has(quantityField) || v.has(dueField)) {
		return "if it lists the orders to plan, give " + sheetFlag(ordersTable, t)
	}
	return fmt.Sprintf(`if it is one of the tables %s, name it so or give --sheet "TABLE=%s"`, strings.Join(furtherRoles, ", "), flagText(t.Name))
}

// merit ranks a table as the one that holds the operations: by its name, and then by its headings.
func (r *reader) merit(t table.Table) int {
	role := r.roleOf(t)
	isOfParts := role == partsTable || role == ordersTable
	switch {
	case r.isChosen(t):
		return 100
	case slices.Contains(furtherRoles, role) && !isOfParts, isOfParts && role != roleNamed(t.Name), isExportSummary(t):
		return 0
	}
	fit := r.layoutOf(t).fit
	switch {
	case role == routingTable:
		fit += 4
	case role == scheduleTable && fit == fitsFully:
		fit++
	case isOfParts && fit == fitsLoosely:
		fit--
	}
	return fit + 1
}

// Companions returns the names of those of the others that would be read with the main table, if all were given
// together, and the flag that it would then take, if any, to keep the main table the one that holds the operations.
func Companions(main table.Table, others []table.Table) (names []string, flag string) {
	r := newReader(settled{}, new(value.Reader))
	if len(main.Rows) == 0 {
		return nil, ""
	}
	merit, isWhole := r.merit(main), r.layoutOf(main).fit >= fitsLoosely
	for _, t := range others {
		if len(t.Rows) == 0 {
			continue
		}
		role := r.roleOf(t)
		switch {
		case !isWhole:
			if role == routingTable && r.layoutOf(t).fit >= fitsLoosely {
				names = append(names, t.Place)
			}
		case r.isRival(t) || !slices.Contains(furtherRoles, role) && role != machineOrderTable:
			if r.merit(t) >= merit {
				flag = sheetFlag("", main)
			}
		case role != partsTable && role != ordersTable || len(r.match(t, partsSchema).missing) == 0:
			names = append(names, t.Place)
		}
	}
	return names, flag
}
