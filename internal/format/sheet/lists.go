package sheet

import (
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
		regexp.MustCompile(`(?i),? (?:or|oder|ou|veya|или|یا) |或`), regexp.MustCompile(`[,;|،，、\n]`), regexp.MustCompile(`/`),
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
		if piece = strings.TrimSpace(piece); piece != "" {
			names = append(names, splitList(piece, separators[1:], isKnown)...)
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
}

func (v *view) readAfter(row table.Row, part *draft) {
	text := v.nameAt(row, v.column(afterField))
	if text != "" && (len(part.after) == 0 || part.after[len(part.after)-1].text != text) {
		part.after = append(part.after, mention{v, row, text})
	}
}

// resolveAfter joins what all the rows of a part say that it waits for.
func (r *reader) resolveAfter(part *draft) {
	isPart := func(id string) bool { return r.parts[id] != nil }
	for _, m := range part.after {
		if !isPart(m.text) && (isBlank(table.Cell{Text: m.text}) || m.text == "0") {
			continue
		}
		for _, id := range splitList(m.text, partSeparators, isPart) {
			switch {
			case !isPart(id):
				m.view.fail(m.row, m.view.column(afterField), "there is no part %s to wait for: %s", value.Quote(id), fault.Among(id, r.parts))
			case !slices.Contains(part.After, id):
				part.After = append(part.After, id)
			}
		}
	}
}
