package shop

import (
	"strings"
	"testing"
)

// gearbox is valid, and uses all that format 2 adds.
func gearbox() *Instance {
	step := func(machine string) []Step { return []Step{{Machine: machine, Time: Unit}} }
	return &Instance{
		Now:      Unit,
		Machines: []Machine{{ID: "Mill"}, {ID: "Lathe"}},
		Parts: []Part{
			{ID: "Box", Route: step("Mill"), After: []string{"Gear", "Shaft"}},
			{ID: "Gear", Route: step("Mill"), Alternatives: [][]Step{step("Lathe")}, After: []string{"Shaft"}},
			{ID: "Shaft", Route: step("Lathe"), Fixed: []Span{{Start: 0, End: 2 * Unit}}},
		},
	}
}

func TestFaultsOfOptionsAssembliesAndFixedSteps(t *testing.T) {
	if err := gearbox().Validate(); err != nil {
		t.Fatal(err)
	}
	const box, gear, shaft = 0, 1, 2
	for want, spoil := range map[string]func(*Instance){
		`cycle, "Box" after "Gear" after "Box"`:            func(in *Instance) { in.Parts[gear].After = []string{"Box"} },
		`cycle, "Gear" after "Gear"`:                       func(in *Instance) { in.Parts[gear].After = []string{"Gear"} },
		`"Gaer", which is not listed: did you mean "Gear"`: func(in *Instance) { in.Parts[box].After[0] = "Gaer" },
		`"Box" has begun, but comes after "Gear"`:          func(in *Instance) { in.Parts[box].Fixed = []Span{{}} },
		`"Gear", step 1 is fixed but has options`:          func(in *Instance) { in.Parts[gear].Fixed = []Span{{}} },
		`"Gear", step 1 lists machine "Mill" twice`:        func(in *Instance) { in.Parts[gear].Alternatives[0][0].Machine = "Mill" },
		`"Gear" names machine "Late"`:                      func(in *Instance) { in.Parts[gear].Alternatives[0][0].Machine = "Late" },
		`"Gear", step 1 takes no time on "Lathe"`:          func(in *Instance) { in.Parts[gear].Alternatives[0][0].Time = 0 },
		`"Box" has alternatives for 2 steps`:               func(in *Instance) { in.Parts[box].Alternatives = make([][]Step, 2) },
		`"Shaft" has 2 fixed steps`:                        func(in *Instance) { in.Parts[shaft].Fixed = make([]Span, 2) },
		`"Shaft", step 1 ends at 2, before its start at 3`: func(in *Instance) { in.Parts[shaft].Fixed[0].Start = 3 * Unit },
		`now is -1`:                    func(in *Instance) { in.Now = -Unit },
		`the paper model has no "now"`: func(in *Instance) { in.Model = PaperModel },
		`"Gear" has options, "after" or fixed steps, which the`: func(in *Instance) { in.Model = PaperModel },
	} {
		in := gearbox()
		spoil(in)
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
