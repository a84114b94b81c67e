package format

import (
	"fmt"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// describe sums an instance up in a line, by which a planner can see that it was read as meant.
func describe(in *shop.Instance) string {
	const mostNamed = 50
	var operations, choices, fixed, due, waiting int
	for _, part := range in.Parts {
		operations, fixed, waiting = operations+len(part.Route), fixed+len(part.Fixed), waiting+min(len(part.After), 1)
		for _, others := range part.Alternatives {
			choices += min(len(others), 1)
		}
		if part.Due != nil {
			due++
		}
	}
	var names []string
	for _, m := range in.Machines[:min(len(in.Machines), mostNamed)] {
		names = append(names, plainName(m.ID))
	}
	if len(in.Machines) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(in.Machines)-mostNamed))
	}
	return fmt.Sprintf("%s%s, %s%s, %s: %s",
		counted(len(in.Parts), "part"), details(share{due, "with a due date"}, share{waiting, "after others"}),
		counted(operations, "operation"), details(share{choices, "with a choice of machines"}, share{fixed, "fixed"}),
		counted(len(in.Machines), "machine"), strings.Join(names, ", "))
}

// plainName quotes a name only if it would not show as one in a list.
func plainName(name string) string {
	if quoted := value.Quote(name); quoted != `"`+name+`"` || strings.Contains(name, ",") {
		return quoted
	}
	return name
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

type share struct {
	count int
	what  string
}

func details(shares ...share) string {
	var said []string
	for _, s := range shares {
		if s.count > 0 {
			said = append(said, fmt.Sprintf("%d %s", s.count, s.what))
		}
	}
	if len(said) == 0 {
		return ""
	}
	return " (" + strings.Join(said, ", ") + ")"
}
