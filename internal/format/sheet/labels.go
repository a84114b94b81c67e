package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/shop"
)

// longestLabel is about how many bytes of a list are worth printing.
const longestLabel = 200

var (
	customerWords      = newField("customer")
	operationNameWords = newField("operation name")
	descriptionWords   = newField("description", "id")
	labelsSchema       = schema{[]*field{partField, labelField, textField}, []*field{stepField}}
)

// labelColumn is a column whose text travels to the paperwork.
type labelColumn struct {
	column int
	name   string
	ofStep bool
}

// findLabels takes the columns that no field reads, and those that name the product, the operation or its materials.
func (v *view) findLabels() {
	if v.isExport {
		return
	}
	ids := sync.OnceValue(v.ownerIDs)
	taken := map[string]bool{label.Quantity: true, label.Operation: true, label.Setup: true}
	for c, h := range v.headings {
		isProduct := c == v.column(productField) && c != v.column(partField) || c == v.column(secondNameField) && h.names(productField)
		namesStep := c == v.column(stepField) && !v.numbered() || c == v.column(operationNameWords)
		if v.inUse[c] && !isProduct && !namesStep && c != v.column(materialField) || h.text == "" || v.isEmpty(c) {
			continue
		}
		l := labelColumn{c, h.text, v.role == routingTable && v.variesInParts(c, ids())}
		var meaning string
		switch {
		case c == v.column(materialField):
		case namesStep, v.has(workField) && (h.names(operationNameWords) || h.names(stepField) && !v.some(c, isStep) || l.ofStep && h.among(descriptionWords) && !v.some(c, isNumber)):
			meaning, l.ofStep = label.OperationName, true
		case isProduct, h.names(productField) && !v.has(productField):
			meaning = label.Product
		case h.names(customerWords):
			meaning = label.Customer
		}
		if meaning != "" && !taken[meaning] {
			l.name = meaning
		}
		for n := 2; taken[l.name]; n++ {
			l.name = fmt.Sprintf("%s (%d)", h.text, n)
		}
		taken[l.name], v.labels = true, append(v.labels, l)
	}
}

// isNamedLabel reports whether a column has a place of its own in the paperwork.
func (v *view) isNamedLabel(column int) bool {
	return slices.ContainsFunc(v.labels, func(l labelColumn) bool {
		return l.column == column && slices.Contains([]string{label.Product, label.Customer, label.OperationName}, l.name)
	})
}

// variesInParts is false for a column whose value stands in each part's first row, and is only repeated below.
func (v *view) variesInParts(column int, ids []string) bool {
	first := map[string]string{}
	for k, row := range v.rows() {
		text := row.At(column).Name()
		if earlier, met := first[ids[k]]; !met {
			first[ids[k]] = text
		} else if text != "" && text != earlier {
			return true
		}
	}
	return false
}

// withLabel replaces a label or adds it. The list may be shared, so it is left as it is.
func withLabel(labels []shop.Label, name, text string) []shop.Label {
	at := slices.IndexFunc(labels, func(l shop.Label) bool { return l.Name == name })
	switch {
	case at < 0:
		return append(slices.Clip(labels), shop.Label{Name: name, Text: text})
	case labels[at].Text != text:
		labels = slices.Clone(labels)
		labels[at].Text = text
	}
	return labels
}

func (v *view) addLabels(labels []shop.Label, row table.Row, ofStep bool) []shop.Label {
	for _, l := range v.labels {
		if cell := row.At(l.column); l.ofStep == ofStep && !isBlank(cell) {
			labels = withLabel(labels, l.name, cell.Name())
		}
	}
	return labels
}

// quantityText gives the number of pieces in the form that package label reads, if it is one.
func (s *source) quantityText() string {
	if s == nil {
		return ""
	}
	cell := s.row.At(s.view.column(quantityField))
	if amount, err := s.view.amount(withoutPieces(cell)); err == nil {
		if n, err := s.view.values.Round(amount); err == nil {
			return n.String()
		}
	}
	return cell.Name()
}

// stepLabels describes one step of a part, all of whose options are given.
func (r *reader) stepLabels(part *draft, step []option) (labels []shop.Label) {
	first := step[0]
	v := first.view
	if part.ownNumbers {
		labels = withLabel(labels, label.Operation, first.row.At(v.column(stepField)).Name())
	} else if part.omitted && first.number < 0 { // its place among all the rows, by which a replan knows it again
		labels = withLabel(labels, label.Operation, strconv.Itoa(first.ordinal))
	}
	for _, o := range slices.Backward(step) {
		labels = o.view.addLabels(labels, o.row, true)
	}
	pieces := r.quantitySource(part, first.source).quantityText()
	if a := first.actual; a != nil && a.done > 0 && a.start == nil && !r.KeepProgress {
		pieces = (r.quantity(part, first.source) - a.done).String()
	}
	if pieces != label.Text(part.Labels, label.Quantity) {
		labels = withLabel(labels, label.Quantity, pieces)
	}
	differ := slices.ContainsFunc(step, func(o option) bool { return o.setupTime != first.setupTime })
	for _, o := range step {
		switch {
		case o.setupTime == 0:
		case differ:
			labels = withLabel(labels, label.SetupOn(o.Machine), o.setupTime.String())
		default:
			labels = withLabel(labels, label.Setup, o.setupTime.String())
		}
	}
	return labels
}

// hasOwnNumbers reports whether the sheet numbers the steps other than by their places in the route.
func hasOwnNumbers(steps [][]option) bool {
	for s, step := range steps {
		if n, ok := parseStep(step[0].row.At(step[0].view.column(stepField))); ok && n != shop.Number(s+1)*shop.Unit {
			return true
		}
	}
	return false
}

// readLabels reads the table in which an instance's labels are written. It passes over those of parts and steps
// that are gone, since they change no plan.
func (r *reader) readLabels(t table.Table) {
	v := r.match(t, labelsSchema)
	for _, row := range v.open() {
		draft := r.parts[v.nameAt(row, v.column(partField))]
		if draft == nil || len(draft.Route) == 0 || !v.need(row, labelField) {
			continue
		}
		part, name, text := &r.in.Parts[draft.index], row.At(v.column(labelField)).Name(), row.At(v.column(textField)).Name()
		number, ofStep := parseStep(row.At(v.column(stepField)))
		if !ofStep {
			part.Labels = withLabel(part.Labels, name, text)
		} else if s := slices.Index(draft.numbers, number); s >= 0 {
			detail := part.Detail(s)
			detail.Labels = withLabel(detail.Labels, name, text)
			part.SetDetail(s, detail)
		}
	}
}

// familiesFromLabels gives parts without a family the product, colour or other label by which setups are listed.
func (r *reader) familiesFromLabels() {
	named, votes, best := map[string]bool{}, map[string]int{}, ""
	for _, setup := range r.in.Setups {
		named[setup.From], named[setup.To] = true, true
	}
	for _, part := range r.in.Parts {
		if named[cmp.Or(part.Family, part.ID)] {
			return
		}
		for _, l := range part.Labels {
			if named[l.Text] && l.Text != "" && l.Name != label.Quantity {
				votes[l.Name]++
			}
			if votes[l.Name] > votes[best] {
				best = l.Name
			}
		}
	}
	if best == "" || r.main.has(familyField) {
		return
	}
	r.values.Note(fmt.Sprintf("setups go by each part's %q", best))
	for i, part := range r.in.Parts {
		r.in.Parts[i].Family = cmp.Or(label.Text(part.Labels, best), part.Family)
	}
}
