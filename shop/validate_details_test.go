package shop

import (
	"strings"
	"testing"
)

// toolroom is valid, and uses all that format 3 adds.
func toolroom() *Instance {
	return &Instance{
		Machines:  []Machine{{ID: "Mill"}, {ID: "Plater", Unlimited: true}},
		Resources: []Resource{{ID: "Setter"}, {ID: "Apprentice"}},
		Downtime:  []Downtime{{Machine: "Setter", Start: 8 * Unit, End: 24 * Unit, Every: 24 * Unit}},
		Overtime:  []Overtime{{Machine: "Setter", Start: 8 * Unit, End: 10 * Unit}},
		Parts: []Part{{
			ID:           "Die",
			Labels:       []Label{{Name: "Quantity", Text: "12"}},
			Route:        []Step{{Machine: "Mill", Time: 2 * Unit}, {Machine: "Plater", Time: Unit}},
			Alternatives: [][]Step{{{Machine: "Mill", Time: 3 * Unit}}},
			Details: []Detail{
				{With: []string{"Setter"}, OptionWith: [][]string{nil, {"Apprentice"}}, Attended: Unit, Unbroken: true},
				{Wait: Unit},
			},
		}},
	}
}

func TestFaultsOfResourcesCalendarsAndDetails(t *testing.T) {
	if err := toolroom().Validate(); err != nil {
		t.Fatal(err)
	}
	first := func(in *Instance) *Detail { return &in.Parts[0].Details[0] }
	for want, spoil := range map[string]func(*Instance){
		`resource "Setter" is listed twice`:          func(in *Instance) { in.Resources[1].ID = "Setter" },
		`resource "Mill" has the id of a machine`:    func(in *Instance) { in.Resources[1].ID = "Mill" },
		`resource 2 has no id`:                       func(in *Instance) { in.Resources[1].ID = "" },
		`"Seter", which is not listed: did you mean`: func(in *Instance) { first(in).With[0] = "Seter" },
		`step 1 is to run with "Mill", which is a`:   func(in *Instance) { first(in).OptionWith[1][0] = "Mill" },
		`but the instance has no resources`:          func(in *Instance) { in.Resources = nil },
		`step 1 has resources for 3 options`:         func(in *Instance) { first(in).OptionWith = make([][]string, 3) },
		`lists machine "Mill" twice`:                 func(in *Instance) { *first(in) = Detail{} },
		`attended is -1`:                             func(in *Instance) { first(in).Attended = -Unit },
		`wait is -1`:                                 func(in *Instance) { first(in).Wait = -Unit },
		`has details for 3 steps`:                    func(in *Instance) { in.Parts[0].Details = make([]Detail, 3) },
		`step 1 has the label "Name" twice`:          func(in *Instance) { first(in).Labels = []Label{{Name: "Name"}, {Name: "Name"}} },
		`"Die" has a label without a name`:           func(in *Instance) { in.Parts[0].Labels[0].Name = "" },
		`downtime 1: every is -1`:                    func(in *Instance) { in.Downtime[0].Every = -Unit },
		`overtime 1 ends at 0`:                       func(in *Instance) { in.Overtime[0].End = 0 },
		`nor a resource: did you mean "Setter"`:      func(in *Instance) { in.Overtime[0].Machine = "Seter" },
		`the paper model has no overtime`:            func(in *Instance) { in.Model = PaperModel },
		`"unbroken", which the paper model lacks`:    func(in *Instance) { in.Model = PaperModel },
	} {
		in := toolroom()
		spoil(in)
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
