// Package sheet turns a planner's tables into an instance, and back.
//
// Reading sorts the tables by their names (tables.go), finds the layout of the one with the operations (layout.go),
// matches headings to fields (view.go, vocabulary.txt), gathers each part as a draft, and assembles those (parts.go).
// A column that could change the plan is read, or named with the way to use it (advice.go).
package sheet

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// Notes hold what tables say besides the instance.
type Notes struct {
	Progress []Progress // by part and step; only with Options.KeepProgress
	Encoding string     // of the text files, according to the settings
}

// reader builds one instance, and gathers the faults of all its tables.
type reader struct {
	settled
	values    *value.Reader
	found     map[string]bool // the fields of Options.Columns whose heading a table has
	ignored   map[string]bool // the names of Options.Ignore that were met
	skipped   map[string]bool // the items of Options.Skip whose heading a table has
	faults    fault.List
	failures  int   // of cells and rows
	full      error // a limit has been passed
	spellings spellings
	notes     Notes
	lesser    []string // warnings that follow the others

	in         *shop.Instance
	main       *view  // of the table of operations
	readNow    func() // waits until the time unit is known
	mixedUnits bool   // the columns of times differ in their units
	isExport   bool   // the tables are a plan, whose other columns are results
	hasSetups  bool

	parts      map[string]*draft
	order      []*draft
	ordersOf   map[string][]*draft // by product; nil unless routes are by product
	closed     map[string][]*draft // orders that are left out, for which others may still wait
	operations int

	expectsOrders   bool // a further table may give quantities
	perPiece        bool
	quantityHeading string
	unquantified    []string

	timeless []*source // steps of time 0

	*roster
	crew *roster

	hasShifts   bool
	shifts      []value.Shift
	datedShifts []shop.Overtime
	plainStops  []shop.Number // the starts of downtime and overtime that are not written as dates
	readHours   []func()      // a day, of machines or of the shop; they wait for the time unit and the shifts
}

// Read returns the instance in the tables, without validating it.
func Read(tables []table.Table, options Options, values *value.Reader) (*shop.Instance, Notes, error) {
	s, err := options.settle()
	if err != nil {
		return nil, Notes{}, err
	}
	givenUnit := values.Unit
	var r *reader
	in, err := values.Read(func() (*shop.Instance, error) {
		values.Unit = givenUnit
		r = newReader(s, values)
		return r.read(tables)
	})
	return in, r.notes, err
}

// HasHeadings reports whether a table has the headings of a routing table or of a matrix.
func HasHeadings(t table.Table, options Options) bool {
	options.Layout = ""
	s, _ := options.settle() // Read reports the error
	r := newReader(s, new(value.Reader))
	return len(t.Rows) > 0 && (len(r.matchRouting(t).missing) < 2 || r.matrix(t) != nil)
}

func newReader(s settled, values *value.Reader) *reader {
	return &reader{
		settled: s, values: values, found: map[string]bool{}, ignored: map[string]bool{}, skipped: map[string]bool{}, spellings: newSpellings(),
		in: new(shop.Instance), parts: map[string]*draft{}, closed: map[string][]*draft{},
		roster: newRoster(machineField, machinesTable), crew: newRoster(operatorField, operatorsTable),
	}
}

func (r *reader) read(tables []table.Table) (*shop.Instance, error) {
	if err := r.takeSettings(tables); err != nil {
		return nil, err
	}
	s, err := r.sortOut(tables)
	if err != nil {
		return nil, err
	}
	r.in.Start, r.in.TimeUnit = r.values.Start, r.values.Unit
	if err := r.readOperations(s); err != nil {
		return nil, err
	}
	r.readRules(s)
	r.warnOfDayNumbers()
	for _, warning := range r.lesser {
		r.values.Warn(warning)
	}
	r.checkOptionsWereMet()
	if err := r.faults.Err(); err != nil {
		return nil, err
	}
	if !r.in.Start.IsZero() { // then a unit in the headings is worth keeping
		r.in.TimeUnit = r.values.Unit
	}
	if r.values.Unit != 0 {
		r.values.Note("a time of 1 is " + value.FormatUnit(r.values.Unit))
	}
	if err := r.values.AddShifts(r.in, r.shifts); err != nil {
		return nil, err
	}
	r.closeBetweenDatedShifts()
	r.doubtTimes()
	return r.in, r.endRunningSteps()
}

// takeSettings comes first, since settings may say which the other tables are.
func (r *reader) takeSettings(tables []table.Table) (err error) {
	for _, t := range tables {
		if len(tables) > 1 && r.roleOf(t) == settingsTable && !r.ignores(t.Name) && !r.ignores(t.Place) {
			r.readSettings(t)
		}
	}
	if err := r.faults.Err(); err != nil {
		return err
	}
	r.settled, err = r.settle()
	if _, named := r.mapped[priorityField.name]; named && r.Priority == "" {
		return fault.Input("a priority needs its direction: add --priority highest or --priority lowest, whichever value is the most urgent")
	}
	return err
}

// readOperations reads machines, routes and orders. It returns an error only if there is no point in going on.
func (r *reader) readOperations(s sorted) error {
	hasRows := func(t table.Table) bool { return len(t.Rows) > 1 }
	r.hasSetups = slices.ContainsFunc(s.further[setupsTable], hasRows)
	r.expectsOrders = slices.ContainsFunc(slices.Concat(s.further[ordersTable], s.further[partsTable]), hasRows)
	r.hasShifts = slices.ContainsFunc(s.further[shiftsTable], hasRows)
	var assignments []func()
	for _, t := range s.further[operatorsTable] {
		assignments = append(assignments, r.readOperators(t))
	}
	for _, t := range s.further[machinesTable] {
		r.readHours = slices.Insert(r.readHours, 0, r.readMachines(t))
	}
	var l layout
	if s.twins != nil {
		l = r.twinLayout(*s.twins)
	} else {
		l = r.layoutOf(s.main)
	}
	r.main = l.view
	l.read()
	if len(r.parts) == 0 || r.full != nil {
		return cmp.Or(r.full, r.faults.Err(), fault.Input("no part stands under the headings: add a row for each operation"))
	}
	if r.readNow != nil {
		r.readNow()
	}
	for _, t := range slices.Concat(s.further[ordersTable], s.further[partsTable]) {
		r.readParts(t)
	}
	if r.full != nil {
		return r.full
	}
	for _, assign := range assignments {
		assign()
	}
	r.main.settleBasis()
	r.assemble()
	r.warnOfSplitNames()
	return nil
}

func (r *reader) readRules(s sorted) {
	each := func(role string, read func(table.Table)) {
		for _, t := range s.further[role] {
			read(t)
		}
	}
	each(labelsTable, r.readLabels)
	each(moveTimesTable, r.readMoveTimes)
	each(transfersTable, r.readTransfers)
	each(setupsTable, r.readSetups)
	each(shiftsTable, func(t table.Table) { r.readCalendar(t, value.Work) })
	each(overtimeTable, func(t table.Table) { r.readCalendar(t, value.Extra) })
	each(downtimeTable, func(t table.Table) { r.readCalendar(t, value.Break) })
	for _, read := range r.readHours {
		read()
	}
}
