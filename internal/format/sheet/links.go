package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

// links looks up the names in a column of predecessors.
type links struct {
	*view
	column int             // by which they name steps: that of the steps' numbers, of their machines or of their ids
	known  map[string]bool // the keys of its cells
}

// stepKey makes one of 10, 0010 and Op 10.
func stepKey(text string) string {
	if n, ok := parseStep(table.Cell{Text: text}); ok {
		return n.String()
	}
	return text
}

// bestLinks tries each column that could name steps, and takes the one that explains the most predecessors.
func (v *view) bestLinks() (best links) {
	columns := []int{v.column(stepField), v.column(machineField)}
	for _, l := range v.labels {
		columns = append(columns, l.column)
	}
	most := -1
	for _, c := range columns {
		l, count := links{v, c, map[string]bool{}}, 0
		for _, row := range v.rows() {
			l.known[stepKey(row.At(c).Name())] = true
		}
		for _, row := range v.rows() {
			count += len(slices.DeleteFunc(l.namesIn(row), func(name string) bool { return !l.known[stepKey(name)] }))
		}
		if count > most {
			best, most = l, count
		}
	}
	return best
}

func (l links) namesIn(row table.Row) []string {
	isKnown := func(name string) bool { return l.known[stepKey(name)] || l.partsNamed(name) != nil }
	text := row.At(l.view.column(stepsBeforeField)).Name()
	if text == "" || isNoPart(text) && !isKnown(text) {
		return nil
	}
	if len(text) > 1 && text[0] == '[' && text[len(text)-1] == ']' {
		text = text[1 : len(text)-1]
	}
	return splitList(text, partSeparators, isKnown)
}

func (l links) keyOf(o option) string { return stepKey(o.row.At(l.column).Name()) }

// nodes returns the steps of each part. Rows with one number are steps of their own, and no alternatives,
// in a sheet where some step waits for two of them.
func (l links) nodes() [][]*node {
	sideBySide := slices.ContainsFunc(l.order, l.waitsForTwins)
	nodes := make([][]*node, len(l.order))
	for k, part := range l.order {
		for _, step := range part.steps() {
			first := 0
			for end := 1; end <= len(step); end++ {
				if end == len(step) || sideBySide && l.keyOf(step[end]) != l.keyOf(step[first]) {
					nodes[k], first = append(nodes[k], &node{part: part, options: step[first:end]}), end
				}
			}
		}
	}
	return nodes
}

func (l links) waitsForTwins(part *draft) bool {
	named := map[string]bool{}
	for _, o := range part.options {
		for _, name := range l.namesIn(o.row) {
			named[stepKey(name)] = true
		}
	}
	return slices.ContainsFunc(part.steps(), func(step []option) bool {
		first := slices.IndexFunc(step, func(o option) bool { return named[l.keyOf(o)] })
		return first >= 0 && slices.ContainsFunc(step, func(o option) bool { return named[l.keyOf(o)] && l.keyOf(o) != l.keyOf(step[first]) })
	})
}

// join gives each node its predecessors: steps of its own part, or else whole parts, or else steps with a name that
// no other has. It reports whether every name is one of these.
func (l links) join(nodes [][]*node) bool {
	anywhere := map[string][]*node{}
	for _, n := range slices.Concat(nodes...) {
		anywhere[l.keyOf(n.options[0])] = append(anywhere[l.keyOf(n.options[0])], n)
	}
	for _, ofPart := range nodes {
		own := map[string]*node{} // the latest so far, where a part comes back to a machine
		enter := func(n *node) {
			for _, o := range n.options {
				own[l.keyOf(o)] = n
			}
		}
		for _, n := range slices.Backward(ofPart) {
			enter(n)
		}
		for _, n := range ofPart {
			for _, o := range n.options {
				for _, name := range l.namesIn(o.row) {
					if !l.resolve(n, name, own[stepKey(name)], anywhere[stepKey(name)]) {
						l.warn("%s is not used, but could change the plan: %s in row %d is no other step or part, so steps follow their numbers or rows",
							value.Quote(l.headingOf(stepsBeforeField).text), value.Quote(name), o.row.Number)
						return false
					}
				}
			}
			enter(n)
		}
	}
	return true
}

func (l links) resolve(n *node, name string, own *node, anywhere []*node) bool {
	switch parts := l.partsNamed(name); {
	case own != nil && own != n:
		n.before = append(n.before, own)
	case parts != nil && !slices.Contains(parts, n.part):
		n.parts = append(n.parts, mention{view: l.view, row: n.row(), text: name})
	case len(anywhere) == 1 && anywhere[0] != n:
		n.before = append(n.before, anywhere[0])
	default:
		return isNoPart(name)
	}
	return true
}
