// Package label names the labels that sheets give to orders and steps, and that the paperwork has a place for.
package label

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// The labels with a meaning. Any other has the name of the column that it came from.
const (
	Product       = "product"
	Quantity      = "quantity"
	Customer      = "customer"
	Operation     = "operation" // its number in the planner's own system
	OperationName = "operation name"
	// Setup is how much of a step's time is setup, in the instance's unit.
	Setup = "setup"
)

// SetupOn takes the place of Setup where a step's machines differ in it.
func SetupOn(machine string) string { return Setup + " on " + machine }

// Text returns the label of this name, or "".
func Text(labels []shop.Label, name string) string {
	for _, l := range labels {
		if l.Name == name {
			return l.Text
		}
	}
	return ""
}

// Of returns the label of step s, or else that of its part, or "".
func Of(part *shop.Part, s int, name string) string {
	return cmp.Or(Text(part.Detail(s).Labels, name), Text(part.Labels, name))
}

// QuantityOf returns the pieces that step s makes, or 0 if that is not known.
func QuantityOf(part *shop.Part, s int) shop.Number { return number(Of(part, s, Quantity)) }

// SetupOf returns how much of the time of step s on a machine is setup.
func SetupOf(part *shop.Part, s int, machine string) shop.Number {
	labels := part.Detail(s).Labels
	if len(labels) == 0 {
		return 0
	}
	return number(cmp.Or(Text(labels, SetupOn(machine)), Text(labels, Setup)))
}

func number(text string) shop.Number {
	if n, isNumber := value.Plain(text); isNumber {
		return max(n, 0)
	}
	return 0
}

func isSetup(l shop.Label) bool { return l.Name == Setup || strings.HasPrefix(l.Name, SetupOn("")) }

// HasSetups reports whether some step's time includes a setup.
func HasSetups(in *shop.Instance) bool {
	return slices.ContainsFunc(in.Parts, func(part shop.Part) bool {
		return slices.ContainsFunc(part.Details, func(d shop.Detail) bool { return slices.ContainsFunc(d.Labels, isSetup) })
	})
}

// Names lists those of an instance's labels, other than setups: first the ones with a meaning, then the others as they come.
func Names(in *shop.Instance) (known, others []string) {
	met := map[string]bool{}
	all := []string{Product, Quantity, Operation, OperationName, Customer}
	note := func(labels []shop.Label) {
		for _, l := range labels {
			if !met[l.Name] && !isSetup(l) && !slices.Contains(all, l.Name) {
				others = append(others, l.Name)
			}
			met[l.Name] = true
		}
	}
	for _, part := range in.Parts {
		note(part.Labels)
		for _, detail := range part.Details {
			note(detail.Labels)
		}
	}
	return slices.DeleteFunc(all, func(name string) bool { return !met[name] }), others
}

// planHeading matches those of an exported plan's own columns, and of the ones that are filled in on it.
var planHeading = regexp.MustCompile(`(?i)^(?:machine|cell|part|step|start|end|time|setup|run|operator|wait|status|due|travel|completion|earliness|tardiness|` +
	`(?:start|end|setup|due|completion)[ _]date|(?:part|operator|actual|setup|waited|early|late)_.*|actual .*|started|finished)$`)

// Heading returns that of a label's column in an exported plan, which must not pass for one of the plan's own.
func Heading(name string) string {
	if planHeading.MatchString(name) {
		return name + " as given"
	}
	return name
}
