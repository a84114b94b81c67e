package format

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

// outline is sketch with format 2: "A Saw:5@0-5 Mill:4|Drill:6 after B,C". A star marks an unlimited machine.
func outline(in *shop.Instance) string {
	var parts []string
	for _, part := range in.Parts {
		line := part.ID
		for s, step := range part.Route {
			if slices.Contains(in.Machines, shop.Machine{ID: step.Machine, Unlimited: true}) {
				step.Machine += "*"
			}
			line += fmt.Sprintf(" %s:%s", step.Machine, step.Time)
			if s < len(part.Alternatives) {
				for _, other := range part.Alternatives[s] {
					line += fmt.Sprintf("|%s:%s", other.Machine, other.Time)
				}
			}
			line += needsOf(&part, s)
			if s < len(part.Fixed) {
				line += fmt.Sprintf("@%s-%s", part.Fixed[s].Start, part.Fixed[s].End)
			}
		}
		if part.Release != 0 {
			line += " from " + part.Release.String()
		}
		if part.Due != nil {
			line += " due " + part.Due.String()
		}
		if len(part.After) > 0 {
			line += " after " + strings.Join(part.After, ",")
		}
		parts = append(parts, line)
	}
	return strings.Join(parts, "; ")
}

func wantOutline(t *testing.T, path string, options Options, want string) {
	t.Helper()
	if got := outline(load(t, path, options)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSheetsOfferMachinesAndWaitForParts(t *testing.T) {
	const head = "part,machine,time\n"
	for source, want := range map[string]string{
		"part,step,machine,time\nA,2,X,4\nA,1,S,1\nA,2,Y,6\nA,2,Z,0\n":     "A S:1 X:4|Y:6",
		head + "A,X/Y,4\nA,\"Y, Z\",5\nA,X or Z,6\n":                       "A X:4|Y:4 Y:5|Z:5 X:6|Z:6",
		head + "A,X/Y,4\nA,X/Y or Z,5\n[machines]\nmachine\nX/Y\nZ\n":      "A X/Y:4 X/Y:5|Z:5",
		head + "A,L,4\nA,L 2,1\n[machines]\nmachine,count\nL,2\n":          "A L 1:4|L 2:4 L 2:1",
		head + "A,G,4\n[machines]\nmachine,group\nX,G\nY,\nZ,\"H, G\"\n":   "A X:4|Z:4",
		"part,L,S\nA,4,1\n[machines]\nmachine,count\nL,2\nS,\n":            "A L 1:4|L 2:4 S:1",
		"part,machine,time,after\nA,M,1,\"B, C\"\nB,M,1,-\nC,M,1,\n":       "A M:1 after B,C; B M:1; C M:1",
		head + "A,M,1\nB 1,M,1\nC,M,1\n[parts]\npart,after\nA,B 1 + C\n":   "A M:1 after B 1,C; B 1 M:1; C M:1",
		"part,machine,time,after\nA,M,1,B\nA,N,1,C\nB,M,1,\nC,M,1,B\n":     "A M:1 N:1 after B,C; B M:1; C M:1 after B",
		"part,step,machine,time,actual start\nA,1,X,4,\nA,1,Y,6,2\n":       "A Y:6@2-8",
		"part,machine,time,actual start,actual machine\nA,X/Y,4,1,Y\n":     "A Y:4@1-5",
		"part,machine,time,actual start,actual end\nA,M,4,0,9\nA,M,2,,-\n": "A M:4@0-9 M:2",
	} {
		wantOutline(t, save(t, "f.csv", source), Options{}, want)
	}
}

func TestRuleForAGroupHoldsForEachMachine(t *testing.T) {
	in := load(t, save(t, "f.csv", "part,machine,time\nA,L,4\n[machines]\nmachine,count\nL,2\n[downtime]\nmachine,start,end\nL,0,1\n"), Options{})
	if want := []shop.Downtime{{Machine: "L 1", End: shop.Unit}, {Machine: "L 2", End: shop.Unit}}; !reflect.DeepEqual(in.Downtime, want) {
		t.Errorf("got %v", in.Downtime)
	}
}

func TestRunningStepEndsAfterItsUptime(t *testing.T) {
	path := save(t, "f.csv", "part,machine,time,actual start\nA,M,3,2030-03-25 13:00\n[shifts]\ndays,start,end\ndaily,6:00,14:00\n"+
		"[settings]\nnow,2030-03-25 13:30\nstart,2030-03-25 06:00\ntime_unit,hours\n")
	if in := load(t, path, Options{}); outline(in) != "A M:3@7-26" || in.Now != 7500 {
		t.Errorf("got %s, now %s", outline(in), in.Now)
	}
}

const progressHead = "part,machine,time,actual start,actual end,after\n"

func TestContradictoryProgressNamesItsRow(t *testing.T) {
	for rows, want := range map[string]string{
		"A,M,1,5,4\n":            "row 2, column E (actual end): the step ends before it starts",
		"A,M,1,,4\n":             "row 2, column D (actual start): the step has an actual end but no actual start",
		"A,M,1\nA,N,1,3\n":       `row 3, column D (actual start): the step has begun, but part "A" has an earlier one on "M"`,
		"A,M/N,1,3\n":            "row 2, column B (machine): the step has begun, but has several possible machines",
		"A,M,1\nB,N,1,3,,A\n":    `row 3, column D (actual start): part "B" has begun, but comes after "A"`,
		"Axle,M,1\nB,N,1,,,Axl":  `row 3, column F (after): there is no part "Axl" to wait for: did you mean "Axle"?`,
		"A,M,1,,,B\nB,N,1,,,A\n": `"A" after "B" after "A"`,
	} {
		wantRefusal(t, save(t, "f.csv", progressHead+rows), Options{}, want)
	}
}

func TestProgressIsHandedOverWithItsGaps(t *testing.T) {
	var got []Progress
	wantOutline(t, save(t, "f.csv", progressHead+"A,M,1\nA,M,0\nA,M/N,1,3\nB,N,1,,4\n"), Options{Progress: &got}, "A M:1 M:1|N:1; B N:1")
	want := []Progress{
		{Part: "A", Step: 1, Start: new(3 * shop.Unit), Place: "row 4"},
		{Part: "B", Machine: "N", End: new(4 * shop.Unit), Place: "row 5"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestSheetsGiveFormat2Back(t *testing.T) {
	in := awkward()
	in.Now = 1500
	for k := range in.Parts {
		part := &in.Parts[k]
		part.Alternatives = [][]shop.Step{nil, {{Machine: "idle", Time: 7}, {Machine: part.Route[0].Machine, Time: 8}}}
		switch {
		case k < 2:
			part.Fixed = []shop.Span{{Start: 0, End: shop.Number(k)}}
		case k%2 == 0:
			part.After = []string{in.Parts[k-1].ID, in.Parts[k-2].ID}
		default:
			part.After = []string{in.Parts[k-1].ID, in.Parts[k-3].ID}
		}
	}
	slashed := &shop.Instance{
		Name: "f", Model: shop.ShopModel, Machines: []shop.Machine{{ID: "Cut/Weld"}},
		Parts: []shop.Part{{ID: "A", Route: []shop.Step{{Machine: "Cut/Weld", Time: 1}}}},
	}
	for _, in := range []*shop.Instance{in, slashed} {
		for _, ending := range []string{".csv", ".xlsx", "/"} {
			path := filepath.Join(t.TempDir(), "f") + ending
			must(WriteInstance(path, in))
			if back := load(t, path, Options{}); !reflect.DeepEqual(back, in) {
				t.Errorf("%s: got\n%s\nwant\n%s", ending, outline(back), outline(in))
			}
		}
	}
}
