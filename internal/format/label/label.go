// Package label names the labels that sheets give to orders and steps, and that the paperwork has a place for.
package label

import (
	"cmp"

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
