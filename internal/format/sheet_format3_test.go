package format

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

// needsOf is what outline adds to a step for format 3: "{Ann|Bob for 2}+4!" has operators, a wait, and may not pause.
func needsOf(part *shop.Part, s int) (text string) {
	d := part.Detail(s)
	var lists []string
	for _, with := range part.Options(s) {
		lists = append(lists, strings.Join(with, "|"))
	}
	if with := strings.Join(slices.Compact(lists), ","); with != "" && d.Attended > 0 {
		text = fmt.Sprintf("{%s for %s}", with, d.Attended)
	} else if with != "" {
		text = "{" + with + "}"
	}
	if d.Wait > 0 {
		text += "+" + d.Wait.String()
	}
	if d.Unbroken {
		text += "!"
	}
	return text
}

var needCases = map[string]sheetCase{
	"operators":            {"Job,Machine,Time,Worker\nA,X,4,Ann or Bob\nA,Y,1,\nB,X,2,Bob\n", "A X:4{Ann|Bob} Y:1; B X:2{Bob}"},
	"a row for each":       {"Job,Op,Machine,Time,Bediener\nA,1,X,4,Ann\nA,1,X,6,Bob\nA,1,X,4,Cy\n", "A X:4|X:6{Ann|Cy,Bob}"},
	"numbered like them":   {"Job,Machine,Time,Operator ID\nA,1,4,1\nA,2,1,3\n", "A 1:4{Operator 1} 2:1{3}"},
	"a count is no name":   {"Job,Machine,Time,Operators,Mould\nA,X,4,2,M7\n", "A X:4{M7}"},
	"a setter":             {"Job,Machine,Setup,Time,Setter\nA,X,1,4,Ann\n", "A X:5{Ann for 1}"},
	"attended":             {"Job,Machine,Time (h),Operator,Operator time (min)\nA,X,4,Ann,30\n", "A X:4{Ann for 0.5}"},
	"like operators":       {"Job,Machine,Time,Operator\nA,X,4,Fitter\nA,Y,1,Welding\n[Workers]\nName,Count,Skill\nFitter,2,\nDee,,Welding\nTotal,3,\n", "A X:4{Fitter 1|Fitter 2} Y:1{Dee}"},
	"operators' machines":  {"Job,Machine,Time\nA,X,4\nA,Y,1\nA,Z,1\n[Operators]\nOperator,Machines\nAnn,\"X, Y\"\nBob,Y\n", "A X:4{Ann} Y:1{Ann|Bob} Z:1"},
	"what a machine needs": {"Job,Machine,Time\nA,X,4\nA,Y,1\n[Machines]\nMachine,Operator,Can pause\nX,Ann,yes\nY,,no\n", "A X:4{Ann} Y:1!"},
	"drying":               {"Trocknungszeit (Std.);Auftrag;Maschine;Dauer (Min.)\n1,5;A;X;10\n;A;Y;5\n", "A X:10+90 Y:5"},
	"a step that waits":    {"Job,Machine,Time,Wait\nA,X,3,1\nA,Rack,0,6\nA,Y,1,\n", "A X:3+7 Y:1"},
	"no pause":             {"Job,Machine,Time,Non-preemptive\nA,X,3,TRUE\nA,Y,1,0\n", "A X:3! Y:1"},
	"no preemption":        {"Job,Machine,Time,No preemption\nA,X,3,yes\n", "A X:3!"},
	"drying in a matrix":   {"Job,Paint,Drying\nA,3,4\n", "A Paint:3 Drying:4"},

	"lead time":          {"Job,Machine,Time (h),Vendor,Lead time (days)\nA,X,2,,\nA,,,Galva,2\n", "A X:2 Galva*:48"},
	"vendor of a step":   {"Job,Machine,Time,Supplier\nA,X,2,\nA,Plating,30,Galva\n", "A X:2 Plating*:30"},
	"vendor of material": {"Job,Machine,Time,Supplier,Lead days\nA,X,2,Steelco,9\nA,Y,3,,\n", "A X:2 Y:3"},
	"inside and outside": {"Job,Machine,Time,Subcontracted\nA,Paint,2,no\nB,Paint,30,yes\n", "A Paint:2; B Paint outside*:30"},
	"days among minutes": {"Job,Machine,Qty,Min/pc\nA,X,10,2\nA,Anodise,,1 week\n", "A X:20 Anodise*:10080"},
	"listed as unlimited": {"Job,Machine,Time\nA,Rack,2\nA,Yard,1\n[Machines]\nMachine,Count,Infinite capacity\nRack,,yes\nYard,unlimited,\n",
		"A Rack*:2 Yard*:1"},
}

func TestStepsNeedOperatorsWaitsAndVendors(t *testing.T) { checkSheets(t, Options{}, needCases) }

func TestWhatTheModelLacksGetsAWarningOfItsOwn(t *testing.T) {
	for source, want := range map[string]string{
		"Job,Machine,Time,Send-ahead qty\nA,X,1,5\n":                          `"Send-ahead qty" is not used, but could change the plan`,
		"Job,Machine,Time,Overlap %\nA,X,1,5\n":                               `"Overlap %" is not used, but could change the plan`,
		"Job,Machine,Time,Operator,Fixture\nA,X,1,Ann,F1\n":                   `"Fixture" is not used, but could change the plan`,
		"Job,Machine,Time,Tool\nA,X,1,Drill 8\n":                              `each name under "Tool" serves one step at a time`,
		"Job,Machine,Time,No-wait\nA,X,1,1\n":                                 `"No-wait" is not used, but could change the plan`,
		"Job,Machine,Time,Crew size\nA,X,1,2\n":                               `"Crew size" is not used, but could change the plan`,
		"Job,Machine,Time,Operator\nA,X,1,Ann and Bob\n":                      "only the first is planned",
		"Job,Machine,Time,Lead time\nA,X,1,2\n":                               `"Lead time" in row 2 is not used, but could change the plan`,
		"Job,Machine,Time,Predecessor\nA,X,1,\nA,Y,1,Z\n":                     `"Z" in row 3 is no other step or part`,
		"Job,Machine,Time\nA,X,2\nA,Y,3\nB,X,900\n":                           `row 4 gives "B" a time of 900 on "X", where most steps take 3 or less`,
		"Job,Machine,Time,Setup\nA,X,2,1\nA,,,5\n":                            "row 3 has no machine and no time",
		"Job,Machine,Time\nA,X,1\n[Machines]\nMachine,Hours/week\nX,40\n":     `"Hours/week" is not used, but could change the plan`,
		"Job,Machine,Time\nA,X,1\n[Machines]\nMachine,Hours per day\nX,8\n":   "working hours need the plan's start",
		"Job,Machine,Time\nA,X,1\n[Operators]\nName\nAnn\n":                   "no step needs an operator",
		"Job,Machine,Time\nA,Oven,1\nA,X,1\n[Machines]\nMachine,Count\nX,2\n": `machine "Oven" is not in the table Machines`,
	} {
		wantWarning(t, save(t, "f.csv", source), Options{}, want)
	}
}

// upHours lists when a machine or an operator works in the two weeks from Monday, 25 March 2030: "25 8-16, 26 8-12".
func upHours(in *shop.Instance, id string) string {
	p := must(problem.New(in))
	rules := must(p.Until(14 * 24 * shop.Unit))
	holder := 0
	for rules.Holder(holder) != id {
		holder++
	}
	var spells []string
	for hour, since := 0, -1; hour <= 14*24; hour++ {
		isUp := hour < 14*24 && rules.Uptime(holder, shop.Number(hour)*shop.Unit, shop.Number(hour+1)*shop.Unit) > 0
		if isUp && since < 0 {
			since = hour
		} else if !isUp && since >= 0 {
			from := in.Start.Add(time.Duration(since) * time.Hour)
			spells, since = append(spells, fmt.Sprintf("%d %d-%d", from.Day(), from.Hour(), from.Hour()+hour-since)), -1
		}
	}
	return strings.Join(spells, ", ")
}

func TestCalendarsAsPeopleKeepThem(t *testing.T) {
	const (
		routing = "Job,Machine,Time,Operator\nA,X,1,Ann\nA,Y,1,\n"
		shifts  = "[Shifts]\nDays,From,To\nMon-Tue,8:00,16:00\n"
	)
	options := Options{Values: value.Options{Start: "2030-03-25", TimeUnit: "hours"}}
	for name, c := range map[string]struct{ tables, of, want string }{
		"shifts":               {shifts, "X", "25 8-16, 26 8-16, 1 8-16, 2 8-16"},
		"holidays":             {shifts + "[Public holidays]\nName,Weekday,Date\nPast,Fri,01.03.2030\nFair,Tue,26.03.2030\n", "X", "25 8-16, 1 8-16, 2 8-16"},
		"a bare list":          {shifts + "[Holidays]\n2030-03-26,Fair\n2030-04-01,Easter\n", "X", "25 8-16, 2 8-16"},
		"any heading":          {shifts + "[Holidays]\nWhy,Closed\nFair,2030-03-26\n", "X", "25 8-16, 1 8-16, 2 8-16"},
		"a calendar of days":   {shifts + "[Calendar]\nDate,Working day\n2030-03-25,yes\n2030-03-26,no\n", "X", "25 8-16, 1 8-16, 2 8-16"},
		"a calendar of shifts": {"[Work calendar]\nDay,Start,End\nMon,6:00,7:00\n", "X", "25 6-7, 1 6-7"},
		"ticked days":          {"[Shifts]\nShift,Mon,Tue,Wed,Start,End\nEarly,x,,x,6:00,14:00\n", "X", "25 6-14, 27 6-14, 1 6-14, 3 6-14"},
		"compact holidays":     {shifts + "[Feiertage]\nDatum\n20300326\n", "Ann", "25 8-16, 1 8-16, 2 8-16"},
		"last day included":    {shifts + "[Closures]\nFrom,Until\n2030-03-26,2030-04-01\n", "X", "25 8-16, 2 8-16"},
		"one midnight twice":   {shifts + "[Downtime]\nStart,End\n2030-03-26 00:00,2030-03-26 00:00\n", "X", "25 8-16, 1 8-16, 2 8-16"},
		"up to midnight":       {shifts + "[Downtime]\nStart,End\n2030-03-25 00:00,2030-03-26 00:00\n", "X", "26 8-16, 1 8-16, 2 8-16"},
		"so many days":         {shifts + "[Shutdown]\nStart,Days\n2030-03-26,7\n", "X", "25 8-16, 2 8-16"},
		"hours apart":          {shifts + "[Maintenance]\nMachine,Start date,Start time,End date,End time\nX,2030-03-25,12:00,2030-04-01,10:00\n", "X", "25 8-12, 1 10-16, 2 8-16"},
		"part of a day":        {shifts + "[Downtime]\nDate,Start,End\n2030-03-25,10:00,14:00\n", "Y", "25 8-10, 25 14-16, 26 8-16, 1 8-16, 2 8-16"},
		"a break every week":   {shifts + "[Breaks]\nDay,Start,End\nMon,8:00,12:00\n", "X", "25 12-16, 26 8-16, 1 12-16, 2 8-16"},
		"a dated shift":        {shifts + "2030-03-30,22:00,2:00\n", "X", "25 8-16, 26 8-16, 30 22-26, 1 8-16, 2 8-16"},
		"overtime":             {shifts + "[Overtime]\nMachine,Day,Start,End\nX,Sat,8:00,9:00\nX,2030-03-25,16:00,18:00\n", "X", "25 8-18, 26 8-16, 30 8-9, 1 8-16, 2 8-16, 6 8-9"},
		"others' overtime":     {shifts + "[Overtime]\nMachine,Day,Start,End\nX,Sat,8:00,9:00\n", "Ann", "25 8-16, 26 8-16, 1 8-16, 2 8-16"},
		"an operator's leave":  {shifts + "[Absences]\nEmployee,First day,Last day\nAnn,2030-03-25,2030-03-26\n", "Ann", "1 8-16, 2 8-16"},
		"other languages":      {"[Schichten]\nTage,Beginn,Ende\n\"Mi., Do.\",6:00,14:00\nMo,6:00,7:00\n", "X", "25 6-7, 27 6-14, 28 6-14, 1 6-7, 3 6-14, 4 6-14"},
		"hours of a day":       {"[Shifts]\nDay,Hours\nMon,8\nTue,0\nWed,4\n", "X", "25 0-8, 27 0-4, 1 0-8, 3 0-4"},
		"hours of a machine":   {"[Machines]\nMachine,Capacity (min/day),Days per week\nX,360,1\nY,,\n", "X", "25 0-6, 1 0-6"},
		"dated shifts alone":   {"[Shifts]\nDate,Start,End\n2030-03-26,8:00,12:00\n2030-04-07,8:00,24:00\n", "X", "26 8-12, 7 8-24"},
	} {
		for _, path := range []string{save(t, "f.csv", routing+c.tables), asWorkbook(t, routing+c.tables)} {
			if got := upHours(load(t, path, options), c.of); got != c.want {
				t.Errorf("%s: got %s, want %s", name, got, c.want)
			}
		}
	}
	wantWarning(t, save(t, "f.csv", routing+"[Shifts]\nMachine,Days,Start,End\n,Mon-Fri,8:00,16:00\nY,Sat,8:00,12:00\n"), options, `"Y" works only its own shifts`)
	wantWarning(t, save(t, "f.csv", routing+"[Shifts]\nDate,Start,End\n2030-03-26,8:00,12:00\n"), options, "run out on 2030-03-26 12:00")
	wantWarning(t, save(t, "f.csv", routing+"[Downtime]\nStart,End\n47568,47569\n"), options, "look like a spreadsheet's day numbers")
	wantRefusal(t, save(t, "f.csv", routing+"[Holidays]\nDate\n2030-02-30\n"), options, "row 6, column A", "does not exist")
	wantRefusal(t, save(t, "f.csv", routing+"[Holidays]\nDate\n2030-03-26\n"), Options{}, "needs the plan's start")
}

func TestColumnsTravelAsLabels(t *testing.T) {
	const source = "Item,Op,Operation,Machine,Setup,Min/pc,Drawing,Hint\nP,0010,Cut,X,5,1,D-7,\nP,0030,Turn,Y,9,2,,Go slow\nP,0030,Turn,Z,8,2,,\n" +
		"[Orders]\nOrder,Item,Qty,Client,Price\nW,P,12,=Acme,99\n"
	part := load(t, save(t, "f.csv", source), Options{Ignore: []string{"Price"}}).Parts[0]
	const want = "[{Drawing D-7} {product P} {customer =Acme} {quantity 12}] [{operation 0010} {operation name Cut} {setup 5}] " +
		"[{operation 0030} {operation name Turn} {Hint Go slow} {setup on Y 9} {setup on Z 8}]"
	if got := fmt.Sprint(part.Labels, part.Detail(0).Labels, part.Detail(1).Labels); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// A sheet has one way to say which resources an option has, where an instance has several. So the rules are compared.
func TestSheetsGiveFormat3Back(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for k := range 60 {
		in := shoptest.Workshop(random)
		in.Name, in.Model = "f", shop.ShopModel
		in.Parts[0].Labels = []shop.Label{{Name: "product", Text: " 007"}, {Name: "due", Text: "=1+1"}}
		detail := in.Parts[0].Detail(0)
		detail.Labels = []shop.Label{{Name: "setup", Text: "1.5"}}
		in.Parts[0].SetDetail(0, detail)
		path := filepath.Join(t.TempDir(), "f") + []string{".csv", ".xlsx", "/"}[k%3]
		must(WriteInstance(path, in))
		back := load(t, path, Options{})
		if got, want := meaningOf(back), meaningOf(in); !reflect.DeepEqual(got, want) {
			t.Fatalf("%s: got\n%s\nwant\n%s", path, EncodeInstance(back), EncodeInstance(in))
		}
	}
}

func meaningOf(in *shop.Instance) []any {
	p := must(problem.New(in))
	var options []string
	for o, listed := range p.Options {
		for _, option := range listed {
			options = append(options, fmt.Sprint(o, option, p.Terms[o].Attendance(option), p.Terms[o].Wait, p.Terms[o].Unbroken))
		}
	}
	slices.Sort(options)
	return []any{options, in.Machines, in.Resources, in.Downtime, in.Overtime, in.Parts[0].Labels, in.Parts[0].Detail(0).Labels}
}
