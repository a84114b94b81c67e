package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// What separates the names in a cell, from the loosest bond to the tightest.
var (
	choiceSeparators = []*regexp.Regexp{
		regexp.MustCompile(`(?i),? (?:or|oder|ou|veya|или|یا) |或`), regexp.MustCompile(`[,;|،，、]`), regexp.MustCompile(`/`),
	}
	partSeparators = []*regexp.Regexp{
		regexp.MustCompile(`[,;|،，、\n]`), regexp.MustCompile(`(?i) and |[+&]`), regexp.MustCompile(`/`), regexp.MustCompile(` `),
	}
)

// splitList returns the names in a cell. It never splits a name that is known.
func splitList(text string, separators []*regexp.Regexp, isKnown func(string) bool) []string {
	if len(separators) == 0 || isKnown(text) {
		return []string{text}
	}
	var names []string
	for _, piece := range separators[0].Split(text, -1) {
		if name := strings.TrimSpace(piece); name != "" {
			names = append(names, splitList(name, separators[1:], isKnown)...)
		}
	}
	return names
}

func nothingKnown(string) bool { return false }

// mention is a cell of the column "after", kept until all parts are known.
type mention struct {
	view *view
	row  table.Row
	text string
	part *draft // in place of the three, where it is known already
}

func (v *view) readAfter(row table.Row, part *draft) {
	text := v.nameAt(row, v.column(afterField))
	if text != "" && (len(part.after) == 0 || part.after[len(part.after)-1].text != text) {
		part.after = append(part.after, mention{view: v, row: row, text: text})
	}
}

// resolveAfter joins what all the rows of a part say that it waits for.
func (r *reader) resolveAfter(part *draft) {
	isPart := func(id string) bool { return r.partsNamed(id) != nil }
	met := map[*draft]bool{}
	for mentions := slices.Clone(part.after); len(mentions) > 0; mentions = mentions[1:] {
		for _, other := range r.mentioned(mentions[0], isPart) {
			switch {
			case met[other]:
			case len(other.Route) == 0: // it is left out, but what it waits for still counts
				mentions = append(mentions, other.after...)
			default:
				part.After = append(part.After, other.ID)
			}
			met[other] = true
		}
	}
}

func (r *reader) mentioned(m mention, isPart func(string) bool) (parts []*draft) {
	if m.part != nil {
		return []*draft{m.part}
	}
	if !isPart(m.text) && isNoPart(m.text) {
		return nil
	}
	for _, id := range splitList(m.text, partSeparators, isPart) {
		if !isPart(id) {
			m.view.fail(m.row, m.view.column(afterField), "there is no part %s to wait for: %s; if the column means something else, give %s",
				value.Quote(id), fault.Among(id, r.parts), ignoreFlag(m.view.headingOf(afterField).text))
		}
		for _, part := range r.partsNamed(id) {
			parts = append(append(parts, part.otherEnds...), part)
		}
	}
	return parts
}

// settleAfterColumn decides whether the column names whole parts, or steps too.
func (v *view) settleAfterColumn() {
	column := v.column(afterField)
	if column < 0 {
		return
	}
	isPart := map[string]bool{}
	for _, id := range v.partIDs() {
		isPart[id] = true
	}
	namesPart := func(cell table.Cell) bool {
		return slices.ContainsFunc(splitList(cell.Name(), partSeparators, func(id string) bool { return isPart[id] }), func(id string) bool { return isPart[id] })
	}
	isForParts := v.headingOf(afterField).isExactly(afterField.name) || v.isMapped(afterField)
	hasParts := v.isEmpty(column) || v.some(column, namesPart)
	if holds := v.holdsComponents(); isForParts && (hasParts || holds) || holds && (hasParts || v.expectsOrders && v.headingOf(afterField).among(afterField)) {
		return
	}
	v.drop(afterField)
	v.take(stepsBeforeField, column)
}

func isNoPart(text string) bool { return text == "0" || isBlank(table.Cell{Text: text}) }

// holdsComponents reports whether the column taken for "after" names whole parts. Under a heading such as
// "predecessor", many sheets name the step before, which differs from row to row of a part.
func (v *view) holdsComponents() bool {
	first, ids := map[string]string{}, v.partIDs()
	id := ""
	for k, row := range v.rows() {
		id = cmp.Or(ids[k], id)
		text := row.At(v.column(afterField)).Name()
		earlier, met := first[id]
		if !met {
			first[id] = text
		}
		if text != "" && text == id || met && text != earlier && !isNoPart(text) {
			return false
		}
	}
	return true
}
