package shop

import (
	"strings"
	"testing"
)

func TestDecimalsPrintExactly(t *testing.T) {
	for want, got := range map[string]string{
		"0": Number(0).String(), "0.6": (100 + 200 + Number(300)).String(), "-0.005": Number(-5).String(), "120": (120 * Unit).String(),
		"0.000001":                     CostOf(1, 1).String(),
		"1000000000000000000000000.25": CostOf(1e12*Unit, 1e12*Unit).Add(CostOf(Unit/2, Unit/2)).String(),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestValidateNamesThePlaceAndTheNextStep(t *testing.T) {
	for want, spoil := range map[string]func(*Instance){
		`part "A" names machine "lath", which is not listed: did you mean "lathe"?`: func(in *Instance) { in.Parts[0].Route[0].Machine = "lath" },
		`part "A" visits "lathe" after "mill", but the paper model`:                 func(in *Instance) { in.Parts[0].Route = []Step{{"mill", 1}, {"lathe", 1}} },
		`part "A" visits "mill" after "mill"`:                                       func(in *Instance) { in.Parts[0].Route[0].Machine = "mill" },
		`part "A" has a release or a family, which the paper model lacks`:           func(in *Instance) { in.Parts[0].Release = 1 },
		"no transfers, setups or downtime: remove them, or use --model shop":        func(in *Instance) { in.Downtime = []Downtime{{End: 1}} },
		`part "A": time is -1: give a value of 0 or more`:                           func(in *Instance) { in.Parts[0].Route[0].Time = -Unit },
		"above the limit of 1000000000000":                                          func(in *Instance) { in.Parts[0].Due = new(2e12 * Unit) },
		`part "A" is listed twice`:                                                  func(in *Instance) { in.Parts = append(in.Parts, in.Parts[0]) },
		`part "A" has no step`:                                                      func(in *Instance) { in.Parts[0].Route = nil },
		"downtime 1 ends at 1, before its start at 2":                               func(in *Instance) { in.Downtime = []Downtime{{Machine: "", Start: 2 * Unit, End: Unit}} },
		"list at least one of each":                                                 func(in *Instance) { in.Parts = nil },
	} {
		in := &Instance{Model: PaperModel, Machines: []Machine{{ID: "lathe"}, {ID: "mill"}}, Parts: []Part{{ID: "A", Route: []Step{{"lathe", 1}, {"mill", 1}}}}}
		if err := in.Validate(); err != nil {
			t.Fatal(err)
		}
		spoil(in)
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
