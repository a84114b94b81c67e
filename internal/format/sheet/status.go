package sheet

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

var (
	openWords      = newField("open")
	activeWords    = newField("active")
	finishedWords  = newField("finished")
	cancelledWords = newField("cancelled")
	closingCodes   = newField("closing code")
	yesWords       = newField("yes")
	noWords        = newField("no")

	statusCodes = regexp.MustCompile(`^[A-Z]{3,4}(?: +[A-Z]{2,4})*$`) // as SAP lists them
)

// answer reads yes or no, in words or as 1 or 0.
func answer(cell table.Cell) (yes, known bool) {
	key := keyOf(cell.Name())
	yes = yesWords.spells(key) || strings.ContainsAny(cell.Text, "✓✔")
	return yes, yes || noWords.spells(key)
}

func isAnswer(cell table.Cell) bool {
	_, known := answer(cell)
	return known
}

// standing is what a status says of its row.
type standing int

const (
	unclear standing = iota
	stillOpen
	finished  // the row's work is done
	cancelled // the row does not count, nor do those of its part that have no status
)

// standingOf reads a status such as "Closed", or a yes or no under a heading such as "Done" or "Active".
func standingOf(h heading, cell table.Cell) standing {
	key := keyOf(cell.Name())
	if yes, known := answer(cell); known && h.names(activeWords, finishedWords, cancelledWords) {
		switch {
		case yes == h.names(activeWords):
			return stillOpen
		case !yes:
			return cancelled
		}
		key = h.keys[0]
	}
	isClosing := func(code string) bool { return closingCodes.spells(keyOf(code)) }
	switch {
	case isBlank(cell), openWords.spells(key):
		return stillOpen
	case finishedWords.spells(key) && !h.mentions(orderWords):
		return finished
	case finishedWords.spells(key), cancelledWords.spells(key):
		return cancelled
	case statusCodes.MatchString(cell.Name()) && slices.ContainsFunc(strings.Fields(cell.Name()), isClosing):
		return finished
	case statusCodes.MatchString(cell.Name()) && openWords.spells(keyOf(strings.Fields(cell.Name())[0])):
		return stillOpen
	}
	return unclear
}

// omissions are the rows of a table that are not planned.
type omissions struct {
	rows    map[int]bool // by number
	reasons map[string][]string
}

// leavesOut reports whether a row's status, or --skip, keeps it out of the plan.
func (v *view) leavesOut(row table.Row) bool { return v.omitted.rows[row.Number] }

// takeStatusColumns takes every column of statuses, since an export may have the order's beside the operation's.
func (v *view) takeStatusColumns() (columns []int) {
	for c, h := range v.headings {
		wanted, mapped := v.mapped[statusField.name]
		switch {
		case mapped && h.is(wanted):
			v.found[statusField.name] = true
		case v.inUse[c] || v.isEmpty(c):
			continue
		case !h.names(statusField) && (!h.names(activeWords, finishedWords, cancelledWords) || !v.every(c, isAnswer)):
			continue
		}
		v.inUse[c], columns = true, append(columns, c)
	}
	return columns
}

// sift finds the rows to leave out, and says which they are.
func (v *view) sift() {
	v.omitted = omissions{map[int]bool{}, map[string][]string{}}
	if v.isExport || !v.has(partField) {
		return
	}
	statuses := v.takeStatusColumns()
	if len(statuses)+len(v.Skip) == 0 {
		return
	}
	ids := v.ownerIDs()
	v.skipRows(ids)
	for _, c := range statuses {
		v.siftByStatus(c, ids)
	}
	for _, reason := range slices.Sorted(maps.Keys(v.omitted.reasons)) {
		parts := v.omitted.reasons[reason]
		rows := len(parts)
		v.note("left out, since %s: %s of %s", reason, counted(rows, "row"), quoted(slices.Compact(parts), 10))
	}
}

func (v *view) omit(row table.Row, part string, column int, text string) {
	if !v.leavesOut(row) {
		reason := fmt.Sprintf("%s is %s", value.Quote(v.headings[column].text), value.Quote(text))
		v.omitted.rows[row.Number], v.omitted.reasons[reason] = true, append(v.omitted.reasons[reason], part)
	}
}

func (v *view) skipRows(ids []string) {
	for _, skip := range v.Skip {
		name, wanted, _ := strings.Cut(skip, "=")
		c := v.columnNamed(strings.TrimSpace(name))
		if c < 0 {
			continue
		}
		v.skipped[skip] = true
		for k, row := range v.rows() {
			if text := row.At(c).Name(); sameName(text, strings.TrimSpace(wanted)) || c == v.column(partField) && sameName(ids[k], wanted) {
				v.omit(row, ids[k], c, wanted)
			}
		}
	}
}

// siftByStatus keeps a finished step that has its actual times: it is history, on which the plan builds.
func (v *view) siftByStatus(column int, ids []string) {
	h := v.headings[column]
	var unknown []string
	ofPart := map[string]table.Cell{}
	for k, row := range v.rows() {
		cell := row.At(column)
		if isBlank(cell) {
			cell = ofPart[ids[k]]
		}
		is := standingOf(h, cell)
		hasHistory := !isBlank(row.At(v.column(actualStartField))) || !isBlank(row.At(v.column(actualEndField)))
		switch {
		case is == cancelled:
			ofPart[ids[k]] = cell
			v.omit(row, ids[k], column, cell.Name())
		case is == finished && !hasHistory:
			v.omit(row, ids[k], column, cell.Name())
		case is == unclear && !v.leavesOut(row) && len(unknown) < 20 && !slices.Contains(unknown, cell.Name()):
			unknown = append(unknown, cell.Name())
		}
	}
	if len(unknown) > 0 {
		v.warn(`rows whose %s is %s are planned, which could change the plan: to leave such rows out, give --skip "%s=%s"`,
			value.Quote(h.text), quoted(unknown, 10), flagText(h.text), flagText(unknown[0]))
	}
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
