package shop

import "iter"

// Detail is what a step has besides its machines and times. All but Labels belongs to the shop model alone.
type Detail struct {
	// With names the resources of which the plan picks one. A fixed step has the first.
	With []string
	// OptionWith gives options lists of their own, which replace With unless they are empty: first that of Route[s],
	// then those of its alternatives. It may be shorter. A machine may recur among the options with other resources.
	OptionWith [][]string
	// Attended, if above 0, is how much of the work needs the resource, from its start. Otherwise all of it does.
	Attended Number
	// Wait passes after the step's end, downtime or not, before the part travels on or is complete.
	Wait Number
	// Unbroken says that the work may not pause.
	Unbroken bool

	Labels []Label
}

// Label is a piece of text for the paperwork, such as a product, a quantity or a customer. It changes no plan.
// The labels of one part or step keep their order, and have different names.
type Label struct{ Name, Text string }

// Detail returns that of step s, which is the zero value where Details is short.
func (p *Part) Detail(s int) Detail {
	if s < len(p.Details) {
		return p.Details[s]
	}
	return Detail{}
}

// SetDetail sets that of step s, and lengthens Details only if there is something to hold.
func (p *Part) SetDetail(s int, d Detail) {
	if s >= len(p.Details) {
		if !d.changesPlans() && len(d.Labels) == 0 {
			return
		}
		p.Details = append(p.Details, make([]Detail, s+1-len(p.Details))...)
	}
	p.Details[s] = d
}

// Options yields Route[s] and then its alternatives, each with the resources of which it needs one.
func (p *Part) Options(s int) iter.Seq2[Step, []string] {
	return func(yield func(Step, []string) bool) {
		detail := p.Detail(s)
		if !yield(p.Route[s], detail.with(0)) || s >= len(p.Alternatives) {
			return
		}
		for k, other := range p.Alternatives[s] {
			if !yield(other, detail.with(k+1)) {
				return
			}
		}
	}
}

func (d *Detail) with(option int) []string {
	if option < len(d.OptionWith) && len(d.OptionWith[option]) > 0 {
		return d.OptionWith[option]
	}
	return d.With
}

func (d *Detail) changesPlans() bool {
	return len(d.With)+len(d.OptionWith) > 0 || d.Attended != 0 || d.Wait != 0 || d.Unbroken
}
