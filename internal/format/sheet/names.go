package sheet

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/cellswarm/cellswarm/internal/format/value"
)

// field is a column's meaning. Its first spelling is its own name, and the others follow by preference.
type field struct {
	name      string
	spellings []string
}

func newField(spellings string) *field {
	f := new(field)
	f.name, _, _ = strings.Cut(spellings, ",")
	for spelling := range strings.SplitSeq(spellings, ",") {
		f.spellings = append(f.spellings, keyOf(spelling))
	}
	return f
}

// A heading may add "no", "id" or the like to any of these: see suffixes.
var (
	partField = newField("part, job, work order, production order, shop order, order, wo, lot, batch, item, product, " +
		"قطعه, کار, سفارش, auftrag, teil")
	stepField = newField("step, operation no, op no, sequence, seq, operation sequence, op seq, operation, op, position, order, " +
		"مرحله, عملیات, vorgang, schritt")
	machineField = newField("machine, work center, work centre, resource, workstation, station, equipment, wc, ماشین, دستگاه, maschine, arbeitsplatz")
	timeField    = newField("time, processing time, process time, duration, run time, operation time, op time, proc time, machining time, " +
		"setup time, transfer time, move time, travel time, زمان, زمان پردازش, مدت, dauer, zeit")
	workField      = &field{timeField.name, slices.DeleteFunc(slices.Clone(timeField.spellings), isOtherTime)}
	cellField      = newField("cell, work cell, machine cell, department, سلول, zelle")
	dueField       = newField("due, due date, due time, due at, deadline, delivery date, need date, required date, موعد, موعد تحویل, termin")
	earlinessField = newField("earliness cost, earliness penalty, earliness weight, early cost, earliness, holding cost, هزینه زودکرد")
	tardinessField = newField("tardiness cost, tardiness penalty, tardiness weight, late cost, lateness cost, late penalty, tardiness, هزینه دیرکرد")
	moveField      = newField("move time, travel time, transfer time, transport time, move, زمان جابجایی")
	releaseField   = newField("release, release date, release time, earliest start, ready time, ready date, available from, arrival")
	familyField    = newField("family, setup family, part family, product family, setup group, خانواده, familie")
	fromField      = newField("from, from family, from cell, previous, از")
	toField        = newField("to, to family, to cell, next, family, به")
	startField     = newField("start, start time, start date, from, begin, شروع")
	endField       = newField("end, end time, end date, to, until, finish, پایان")
	daysField      = newField("days, day, weekdays, weekday")
	idField        = newField("id, name")

	afterField         = newField("after, predecessor, waits for, depends on")
	countField         = newField("count, machine count, number of machines")
	groupField         = newField("group, machine group")
	actualStartField   = newField("actual start, started, actual start date, actual start time")
	actualEndField     = newField("actual end, actual finish, finished, actual end date, actual end time")
	actualMachineField = newField("actual machine")

	partFields = []*field{dueField, earlinessField, tardinessField, moveField, releaseField, familyField}
	allFields  = append([]*field{partField, stepField, machineField, timeField, cellField, fromField, toField, startField, endField, daysField,
		afterField, countField, groupField, actualStartField, actualEndField, actualMachineField}, partFields...)

	suffixes = []string{"", "id", "no", "nr", "number", "num", "code", "name", "s"}

	totals  = newField("total, totals, sum, grand total, subtotal, جمع, summe").spellings
	remarks = newField("note, notes, comment, comments, remark, remarks, description, reason, customer, help, readme, instructions").spellings
	counts  = newField("quantity, qty, priority, weight, no, row, index").spellings
)

// isOtherTime picks the spellings of "time" that mean something else in a routing table.
func isOtherTime(key string) bool {
	return key == "setuptime" || slices.Contains(moveField.spellings, key)
}

// keyOf reduces a heading to its letters and digits, in lower case. The Arabic and Persian forms of a letter,
// which code pages and keyboards mix, become one.
func keyOf(s string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case c == 'ي':
			return 'ی'
		case c == 'ك':
			return 'ک'
		case unicode.IsLetter(c) || unicode.IsDigit(c):
			return unicode.ToLower(c)
		}
		return -1
	}, s)
}

// heading is a column's title, taken apart.
type heading struct {
	text string
	keys []string // with and without what it says of its unit
	unit time.Duration
}

var (
	aside = regexp.MustCompile(`[(\[].*`)
	words = regexp.MustCompile(`[\pL\d]+`)
)

// parseHeading understands "Time (min)", "time_min" and "Time in hours".
func parseHeading(text string) heading {
	h := heading{text: text}
	if text == "" || len(text) > 200 {
		return h
	}
	h.keys = []string{keyOf(aside.ReplaceAllString(text, ""))}
	all := words.FindAllString(strings.ToLower(text), -1)
	if last := len(all) - 1; last >= 0 {
		if h.unit = value.UnitNamed(all[last]); h.unit != 0 {
			rest := slices.DeleteFunc(all[:last], func(word string) bool { return word == "in" || word == "per" })
			h.keys = append(h.keys, keyOf(strings.Join(rest, "")))
			if last == 0 && h.unit <= time.Hour && len(all[0]) > 2 { // "Hours"
				h.keys = append(h.keys, "duration")
			}
		}
	}
	return h
}

// rank says how well the heading names the field: the lower the better, and -1 for not at all.
func (h heading) rank(f *field) int {
	for s, spelling := range f.spellings {
		for _, key := range h.keys {
			if rest, ok := strings.CutPrefix(key, spelling); ok && slices.Contains(suffixes, rest) {
				return s*len(suffixes) + slices.Index(suffixes, rest)
			}
		}
	}
	return -1
}

// is reports whether this is the heading that a user has named.
func (h heading) is(name string) bool {
	key := keyOf(name)
	return h.text == name || key != "" && (keyOf(h.text) == key || slices.Contains(h.keys, key))
}

func (h heading) among(keys []string) bool {
	return len(h.keys) > 0 && slices.Contains(keys, h.keys[0])
}

// The tables of an instance, by the names that they are written under.
const (
	routingTable   = "Routing"
	partsTable     = "Parts"
	machinesTable  = "Machines"
	moveTimesTable = "Move times"
	transfersTable = "Transfers"
	setupsTable    = "Setups"
	downtimeTable  = "Downtime"
	shiftsTable    = "Shifts"
	settingsTable  = "Settings"
)

var tableNames = []*field{
	newField(routingTable + ", route, operation, matrix, processing time, time"),
	newField(partsTable + ", part, job, order, work order, due date"),
	newField(machinesTable + ", machine, work center, work centre, resource, cell"),
	newField(moveTimesTable + ", move time"),
	newField(transfersTable + ", transfer, transfer time"),
	newField(setupsTable + ", setup, setup time, changeover"),
	newField(downtimeTable + ", maintenance"),
	newField(shiftsTable + ", shift"),
	newField(settingsTable + ", setting"),
}

// roleOf returns which table a sheet or file of this name is, as in "Setups" or "plant-setups", or "" for none.
func roleOf(name string) string {
	all := words.FindAllString(name, 8)
	for first := range all {
		h := heading{keys: []string{keyOf(strings.Join(all[first:], ""))}}
		for _, role := range tableNames {
			if h.rank(role) >= 0 {
				return role.name
			}
		}
	}
	return ""
}

// IsFurtherTable reports whether a file of this name would add to a routing table.
func IsFurtherTable(name string) bool { return roleOf(name) != "" && roleOf(name) != routingTable }
