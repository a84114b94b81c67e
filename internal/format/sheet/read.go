// Package sheet turns a planner's tables into an instance, and back.
package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// reader builds one instance, and gathers the faults of all its tables.
type reader struct {
	Options
	notes     Notes
	values    *value.Reader
	mapped    map[string]string // the user's headings, by field
	found     map[string]bool   // those of them that a table has
	faults    fault.List
	failures  int // of cells and rows
	spellings spellings

	in            *shop.Instance
	parts         map[string]*draft
	order         []*draft
	machines      map[string]*machine
	groups        map[string][]*machine
	choices       map[string][]*machine // by the text of a routing table's cell
	readNow       func()                // waits until the time unit is known
	machinesFixed bool                  // by a table of machines
	operations    int
	full          error // a limit has been passed
}

// Options settle what tables leave open.
type Options struct {
	Columns []string // the user's own headings, each as FIELD=HEADING
	// KeepProgress puts actual times into Notes.Progress as they stand, and none into the instance.
	KeepProgress bool
}

// Notes hold what tables say besides the instance.
type Notes struct {
	Progress []Progress // by part and step; only with Options.KeepProgress
}

// Read returns the instance in the tables, without validating it.
func Read(tables []table.Table, options Options, values *value.Reader) (*shop.Instance, Notes, error) {
	mapped, err := parseColumns(options.Columns)
	if err != nil {
		return nil, Notes{}, err
	}
	givenUnit := values.Unit
	var r *reader
	in, err := values.Read(func() (*shop.Instance, error) {
		values.Unit = givenUnit
		r = newReader(mapped, values)
		r.Options = options
		return r.read(tables)
	})
	return in, r.notes, err
}

// HasHeadings reports whether a table has the headings of a routing table or of a matrix.
func HasHeadings(t table.Table, columns []string) bool {
	mapped, _ := parseColumns(columns) // Read reports the error
	r := newReader(mapped, new(value.Reader))
	return len(r.match(t, routingSchema).missing) < 2 || r.matrix(t) != nil
}

func newReader(mapped map[string]string, values *value.Reader) *reader {
	return &reader{
		values: values, mapped: mapped, found: map[string]bool{}, spellings: newSpellings(),
		in: new(shop.Instance), parts: map[string]*draft{}, machines: map[string]*machine{},
		groups: map[string][]*machine{}, choices: map[string][]*machine{},
	}
}

func parseColumns(columns []string) (map[string]string, error) {
	mapped := map[string]string{}
	for _, column := range columns {
		name, heading, _ := strings.Cut(column, "=")
		if strings.TrimSpace(heading) == "" {
			return nil, fault.Input(`--column %s lacks a heading: write it as in --column "time=Run hours"`, value.Quote(column))
		}
		at := slices.IndexFunc(allFields, func(f *field) bool { return f.spellings[0] == keyOf(name) })
		if at < 0 {
			var names []string
			for _, f := range allFields {
				names = append(names, f.name)
			}
			return nil, fault.Input("--column takes FIELD=HEADING, and %s is no field: %s", value.Quote(name), fault.Suggest(name, names))
		}
		mapped[allFields[at].name] = strings.TrimSpace(heading)
	}
	return mapped, nil
}

func (r *reader) read(tables []table.Table) (*shop.Instance, error) {
	main, further, err := r.sortOut(tables)
	if err != nil {
		return nil, err
	}
	each := func(role string, read func(table.Table)) {
		for _, t := range further[role] {
			read(t)
		}
	}
	each(settingsTable, r.readSettings)
	if err := r.faults.Err(); err != nil {
		return nil, err
	}
	r.in.Start, r.in.TimeUnit = r.values.Start, r.values.Unit
	each(machinesTable, r.readMachines)
	r.readMain(main)
	if len(r.parts) == 0 || r.full != nil {
		return nil, cmp.Or(r.full, r.faults.Err(), fault.Input("no part stands under the headings: add a row for each operation"))
	}
	if r.readNow != nil {
		r.readNow()
	}
	each(partsTable, r.readParts)
	r.assemble()
	r.warnOfDayNumbers()
	each(moveTimesTable, r.readMoveTimes)
	each(transfersTable, r.readTransfers)
	each(setupsTable, r.readSetups)
	each(downtimeTable, r.readDowntime)
	var shifts []value.Shift
	each(shiftsTable, func(t table.Table) { shifts = append(shifts, r.readShifts(t)...) })
	for _, name := range slices.Sorted(maps.Keys(r.mapped)) {
		if !r.found[name] {
			r.faults.Add("--column takes the %s from %s, but no such heading was found: check its spelling", name, value.Quote(r.mapped[name]))
		}
	}
	if err := r.faults.Err(); err != nil {
		return nil, err
	}
	if !r.in.Start.IsZero() { // then a unit in the headings is worth keeping
		r.in.TimeUnit = r.values.Unit
	}
	if err := r.values.AddShifts(r.in, shifts); err != nil {
		return nil, err
	}
	r.endRunningSteps()
	return r.in, nil
}

// sortOut finds the table of operations, and groups the others by their role.
func (r *reader) sortOut(tables []table.Table) (main table.Table, further map[string][]table.Table, err error) {
	tables = slices.DeleteFunc(slices.Clone(tables), func(t table.Table) bool { return len(t.Rows) == 0 })
	if len(tables) == 0 {
		return main, nil, fault.Input("every cell is empty: `cellswarm template` writes a workbook to fill in")
	}
	best, most := 0, -1
	for k, t := range tables {
		if merit := r.merit(t); merit > most {
			best, most = k, merit
		}
	}
	further = map[string][]table.Table{}
	for k, t := range tables {
		switch role := roleOf(t.Name); {
		case k == best, slices.Contains(remarks, keyOf(t.Name)):
		case role != "" && role != routingTable:
			further[role] = append(further[role], t)
		case t.Place != "":
			r.values.Warn(fmt.Sprintf("%s is not used: operations come from one table, and the others must be named %s", t.Place, furtherNames()))
		}
	}
	return tables[best], further, nil
}

func furtherNames() string {
	var names []string
	for _, role := range tableNames[1:] {
		names = append(names, role.name)
	}
	return strings.Join(names, ", ")
}

// merit ranks a table as the one that holds the operations: by its name, and then by its headings.
func (r *reader) merit(t table.Table) int {
	role, merit := roleOf(t.Name), 1
	if role != "" && role != routingTable && role != partsTable {
		return 0
	}
	switch missing := len(r.match(t, routingSchema).missing); {
	case missing == 0:
		merit += 6
	case role != partsTable && r.matrix(t) != nil:
		merit += 3
	default:
		merit += len(routingSchema.required) - missing
	}
	if role == routingTable {
		merit += 4
	}
	return merit
}

func (r *reader) readMain(t table.Table) {
	routing := r.match(t, routingSchema)
	if len(routing.missing) > 0 {
		if matrix := r.matrix(t); matrix != nil {
			matrix.readMatrix()
			return
		}
	}
	routing.readRouting()
}

// warnOfDayNumbers notices due dates that have lost their format, and show as the spreadsheet's count of days.
func (r *reader) warnOfDayNumbers() {
	const daysTo1970, before, after = 25569, 90, 730
	today := shop.Number(r.in.Start.Unix()/86400 + daysTo1970)
	suspects := 0
	for _, part := range r.in.Parts {
		if part.Due == nil {
			continue
		}
		if day := *part.Due / shop.Unit; day < today-before || day > today+after {
			return
		}
		suspects++
	}
	if suspects > 0 {
		r.values.Warn("the due dates were read as times since the start, but look like a spreadsheet's day numbers: if they are, format their cells as dates")
	}
}
