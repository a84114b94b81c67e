package sheet

import (
	_ "embed"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

//go:embed vocabulary.txt
var vocabularyText string

// vocabulary holds the spellings of each meaning as keys, the preferred ones first.
var vocabulary = parseVocabulary(vocabularyText)

func parseVocabulary(text string) map[string][]string {
	meanings, meaning := map[string][]string{}, ""
	for raw := range strings.Lines(text) {
		switch line := strings.TrimSpace(raw); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			meaning = strings.Trim(line, "[]")
		default:
			_, spellings, _ := strings.Cut(line, ":")
			for spelling := range strings.SplitSeq(spellings, ",") {
				meanings[meaning] = append(meanings[meaning], keyOf(spelling))
			}
		}
	}
	return meanings
}

// field is what a column or a table may mean.
type field struct {
	name  string
	ranks map[string]int // by the key of each spelling; the lower, the more preferred
	// marks are words that name the field at either end of any heading, as "from" does in "from SKU".
	marks *field
}

// newField joins meanings of the vocabulary, and takes the name of the first.
func newField(meanings ...string) *field {
	f := &field{name: meanings[0], ranks: map[string]int{}}
	for _, meaning := range meanings {
		for _, key := range vocabulary[meaning] {
			if !f.spells(key) {
				f.ranks[key] = len(f.ranks)
			}
		}
	}
	return f
}

func (f *field) markedBy(meaning string) *field {
	f.marks = newField(meaning)
	return f
}

func (f *field) spells(key string) bool {
	_, found := f.ranks[key]
	return found
}

// The fields that are read.
var (
	partField        = newField("part", "job", "production order", "work order", "order", "product")
	productField     = newField("product", "part")
	stepField        = newField("step")
	machineField     = newField("machine")
	alternativeField = newField("alternative")
	cellField        = newField("cell")
	countField       = newField("count", "quantity")
	groupField       = newField("group")

	workField     = newField("time", "time per piece", "time per order", "total time") // of a step
	timeField     = newField("time", "setup", "move time")                             // in a further table
	rateField     = newField("rate")
	setupField    = newField("setup")
	fixedField    = newField("fixed time")
	quantityField = newField("quantity")
	baseField     = newField("base quantity")
	unitField     = newField("unit")

	dueField       = newField("due")
	earlinessField = newField("earliness cost")
	tardinessField = newField("tardiness cost")
	priorityField  = newField("priority")
	moveField      = newField("move time")
	releaseField   = newField("release")
	familyField    = newField("family")
	afterField     = newField("after").markedBy("mark of after")

	operatorField  = newField("operator", "setter", "tool")
	skillField     = newField("group", "skill")
	attendedField  = newField("attended")
	waitField      = newField("wait", "process of waiting")
	unbrokenField  = newField("unbroken")
	pausableField  = newField("interruptible")
	outsideField   = newField("outside")
	unlimitedField = newField("unlimited", "outside")
	vendorField    = newField("vendor", "supplier")
	leadField      = newField("lead time")
	materialField  = newField("material")

	statusField        = newField("status")
	doneField          = newField("quantity done")
	actualStartField   = newField("actual start")
	actualEndField     = newField("actual end")
	actualMachineField = newField("actual machine")

	fromField    = newField("from").markedBy("mark of from")
	toField      = newField("to").markedBy("mark of to")
	startField   = newField("start")
	endField     = newField("end")
	daysField    = newField("days")
	dateField    = newField("date")
	whenField    = newField("start", "date", "days")
	ownerField   = newField("machine", "operator", "setter", "tool")
	lengthField  = newField("hours", "time")
	everyField   = newField("every")
	workingField = newField("working")
	dailyField   = newField("hours per day")
	weekField    = newField("days per week")

	labelField = newField("label")
	textField  = newField("text")

	// partFields have one value for each part.
	partFields = []*field{dueField, earlinessField, tardinessField, moveField, releaseField, familyField}
	// needFields say what a step needs besides its machine and time.
	needFields = []*field{operatorField, attendedField, waitField, unbrokenField, pausableField, outsideField, vendorField, leadField, materialField}
	// allFields are those that --column takes.
	allFields = slices.Concat(
		[]*field{partField, productField, stepField, machineField, alternativeField, timeField, rateField, setupField, fixedField, quantityField, baseField, unitField},
		partFields,
		[]*field{priorityField, afterField, statusField, doneField, actualStartField, actualEndField, actualMachineField},
		needFields,
		[]*field{cellField, countField, groupField, unlimitedField, dailyField, weekField, fromField, toField, startField, endField, daysField, dateField, lengthField, everyField})
)

// Words that tell headings apart further.
var (
	idWords              = newField("id")
	orderWords           = newField("production order", "work order", "order", "job")
	productionOrderWords = newField("production order")
	workOrderWords       = newField("work order")
	workWords            = newField("work")
	runTimeWords         = newField("run time")
	pieceTimeWords       = newField("time per piece")
	orderTimeWords       = newField("time per order", "total time")
	expectedTimeWords    = newField("time per order")
	totalTimeWords       = newField("total time")
	machineCountWords    = newField("count")
	capacityWords        = newField("capacity")
	calendarWords        = newField("calendar")
	remarkWords          = newField("remark", "description", "customer", "operation name")
	totalWords           = newField("total")
	measureWords         = newField("measure")
	perWords             = newField("per")
	pieceWords           = newField("piece")
	lotWords             = newField("lot")
)

// keyOf reduces a heading to its letters and digits, in lower case and without accents. The Arabic and Persian forms
// of a letter, which code pages and keyboards mix, become one, as do the Turkish forms of i.
func keyOf(s string) string {
	if s == "" {
		return ""
	}
	return strings.Map(func(c rune) rune {
		switch {
		case c == 'ي':
			return 'ی'
		case c == 'ك':
			return 'ک'
		case c == 'ı':
			return 'i'
		case unicode.IsLetter(c) || unicode.IsDigit(c):
			return unicode.ToLower(c)
		}
		return -1
	}, norm.NFD.String(s))
}

// The tables of an instance, by the names that they are written under.
const (
	routingTable      = "Routing"
	machineOrderTable = "Machine order"
	partsTable        = "Parts"
	ordersTable       = "Orders"
	machinesTable     = "Machines"
	moveTimesTable    = "Move times"
	transfersTable    = "Transfers"
	setupsTable       = "Setups"
	downtimeTable     = "Downtime"
	shiftsTable       = "Shifts"
	overtimeTable     = "Overtime"
	operatorsTable    = "Operators"
	labelsTable       = "Labels"
	settingsTable     = "Settings"
	scheduleTable     = "Schedule" // of an exported plan
)

var (
	furtherRoles = []string{partsTable, ordersTable, machinesTable, operatorsTable, moveTimesTable, transfersTable, setupsTable, downtimeTable, shiftsTable, overtimeTable, labelsTable, settingsTable}
	tableNames   = fieldsNamed(append([]string{routingTable, machineOrderTable, scheduleTable}, furtherRoles...)...)
)

func fieldsNamed(meanings ...string) (fields []*field) {
	for _, meaning := range meanings {
		fields = append(fields, newField(meaning))
	}
	return fields
}

// IsTableName reports whether a sheet or file of this name has a known role.
func IsTableName(name string) bool { return roleNamed(name) != "" }

// roleNamed returns which table a sheet or file of this name is, as in "Setups" or "plant-setups", or "" for none.
func roleNamed(name string) string {
	all := words.FindAllString(norm.NFC.String(name), 8)
	for first := range all {
		var h heading
		h.addKey(keyOf(strings.Join(all[first:], "")), 0)
		for _, role := range tableNames {
			if h.names(role) {
				return role.name
			}
		}
	}
	return ""
}
