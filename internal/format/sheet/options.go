package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// Options settle what tables leave open.
type Options struct {
	Columns  []string // the user's own headings, each as FIELD=HEADING
	Sheets   []string // each the name of the table of operations, or TABLE=NAME for a further one
	Ignore   []string // headings and tables to pass over
	Skip     []string // rows to leave out, each as HEADING=VALUE
	Machines []string // the headings of a matrix that are machines
	Layout   string   // one of Layouts
	TimePer  string   // piece or order
	Clock    string   // what 2:30 is, where its heading does not say: hh:mm or mm:ss
	Priority string   // highest or lowest: the most urgent value of a priority column, which then is the tardiness cost
	// Remembered names the flags that were given for an earlier file. What they name may be missing from this one.
	Remembered []string
	// KeepProgress puts actual times into Notes.Progress as they stand, and none into the instance.
	KeepProgress bool
}

// settled is Options, checked and taken apart.
type settled struct {
	Options
	mapped map[string]string // headings by field
	roles  map[string]string // by the name of a table
}

func (o Options) settle() (settled, error) {
	s := settled{o, map[string]string{}, map[string]string{}}
	switch {
	case !slices.Contains([]string{"", perPiece, perOrder}, o.TimePer):
		return s, fault.Input("--time-per is %s: use piece or order", value.Quote(o.TimePer))
	case !slices.Contains([]string{"", hoursFirst, minutesFirst}, o.Clock):
		return s, fault.Input("--clock is %s: use %s or %s", value.Quote(o.Clock), hoursFirst, minutesFirst)
	case o.Layout != "" && !slices.Contains(Layouts, o.Layout):
		return s, fault.Input("--layout is %s, which is none for a table with headings: %s", value.Quote(o.Layout), fault.Suggest(o.Layout, Layouts))
	case !slices.Contains([]string{"", highestFirst, lowestFirst}, o.Priority):
		return s, fault.Input("--priority is %s: use highest or lowest, whichever value is the most urgent", value.Quote(o.Priority))
	}
	for _, column := range o.Columns {
		name, heading, _ := strings.Cut(column, "=")
		if strings.TrimSpace(heading) == "" {
			return s, fault.Input(`--column %s lacks a heading: write it as in --column "time=Run hours"`, value.Quote(column))
		}
		f, err := fieldNamed(name, allFields, "--column takes FIELD=HEADING, and %s is no field: %s")
		if err != nil {
			return s, err
		}
		s.mapped[f.name] = strings.TrimSpace(heading)
	}
	isEmpty := func(item string) bool { return item == "" } // which only drops a remembered flag
	s.Skip, s.Sheets = slices.DeleteFunc(slices.Clone(o.Skip), isEmpty), slices.DeleteFunc(slices.Clone(o.Sheets), isEmpty)
	for _, skip := range s.Skip {
		if heading, _, hasValue := strings.Cut(skip, "="); !hasValue || strings.TrimSpace(heading) == "" {
			return s, fault.Input(`--skip %s lacks a heading or a value: write it as in --skip "Status=On hold"`, value.Quote(skip))
		}
	}
	for _, sheet := range s.Sheets {
		role, name, hasRole := strings.Cut(sheet, "=")
		if !hasRole {
			role, name = routingTable, sheet
		}
		f, err := fieldNamed(role, tableNames, "--sheet takes NAME or TABLE=NAME, and %s is no table: %s")
		if err != nil {
			return s, err
		}
		s.roles[strings.TrimSpace(name)] = f.name
	}
	return s, nil
}

func fieldNamed(name string, fields []*field, complaint string) (*field, error) {
	var names []string
	for _, f := range fields {
		if sameName(f.name, name) || sameName(f.name+" time", name) {
			return f, nil
		}
		names = append(names, strings.ToLower(f.name))
	}
	return nil, fault.Input(complaint, value.Quote(name), fault.Suggest(name, names))
}

// ignores reports whether the user has asked to pass over a heading or a table of this name.
func (r *reader) ignores(name string) bool {
	at := slices.IndexFunc(r.Ignore, func(ignored string) bool { return name != "" && sameName(ignored, name) })
	if at >= 0 {
		r.ignored[r.Ignore[at]] = true
	}
	return at >= 0
}

// checkOptionsWereMet refuses a flag that names what no table has, since the user expects it to change the reading.
func (r *reader) checkOptionsWereMet() {
	for _, name := range slices.Sorted(maps.Keys(r.mapped)) {
		if !r.found[name] {
			r.unmet("column", "--column takes the %s from %s, but no table that has this field has that heading: check its spelling", name, value.Quote(r.mapped[name]))
		}
	}
	for _, skip := range r.Skip {
		if !r.skipped[skip] {
			r.unmet("skip", "--skip is %s, but no table of operations or orders has that heading: check its spelling", value.Quote(skip))
		}
	}
	for _, name := range r.Ignore {
		if !r.ignored[name] {
			r.values.Warn("--ignore names " + value.Quote(name) + ", but no heading or table has that name")
		}
	}
}

// unmet refuses a flag that finds nothing to apply to. One that is only remembered draws a warning.
func (r *reader) unmet(flag, format string, args ...any) {
	if slices.Contains(r.Remembered, flag) {
		cause, _, _ := strings.Cut(format, ": ")
		r.values.Warn("the remembered " + fmt.Sprintf(cause, args[:strings.Count(cause, "%s")]...))
	} else {
		r.faults.Add(format, args...)
	}
}
