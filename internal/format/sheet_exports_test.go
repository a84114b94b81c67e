package format

import (
	"fmt"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

var exportCases = map[string]sheetCase{
	"status of each row":   {"Job,Machine,Time,State\nA,X,1,Released\nB,X,2,CLOSED\nC,X,3,Done\nC,Y,4,\n", "A X:1; C Y:4"},
	"status of the order":  {"Job,Machine,Time,Order status\nA,X,1,Completed\n,Y,2,\nB,X,3,Open\n,Y,4,\n", "B X:3 Y:4"},
	"two statuses":         {"Job,Machine,Time,Job status,Op status\nA,X,1,Open,Complete\nA,Y,2,Open,Ready\nB,X,3,Void,Ready\n", "A Y:2"},
	"status in codes":      {"Auftrag;Arbeitsplatz;Dauer;Systemstatus\nA;X;1;REL PRT\nB;X;2;REL TECO\nC;X;3;storniert\n", "A X:1"},
	"status as yes and no": {"Job,Machine,Time,Active,Done\nA,X,1,yes,no\nB,X,2,no,no\nC,X,3,yes,TRUE\n", "A X:1"},
	"other yes and no":     {"Job,Machine,Time,Late,Started,External ID,Contractor\nA,X,1,no,no,e1,Acme\nB,X,2,yes,no,e2,Acme\n", "A X:1; B X:2"},
	"tools of no use":      {"Job,Machine,Time\nA,X,1\n[Tools]\nDiameter,Price\n4,9\n", "A X:1"},
	"done, with history":   {"Job,Machine,Time,Status,Actual start\nA,X,1,Done,2\nA,Y,2,,\n", "A X:1@2-3 Y:2"},
	"closed component":     {"Job,Machine,Time,Status,After\nA,X,1,Closed,\nB,X,2,,A\n", "B X:2"},
	"closed in a matrix":   {"Job,M1,M2,Status\nA,1,2,Closed\nB,3,4,Open\n", "B M1:3 M2:4"},
	"closed order":         {"Item,Machine,Time\nP,X,2\n[Orders]\nOrder,Item,Qty,Status,After\nA,Gone,1,Shipped,\nB,P,3,Open,A\n", "B X:6"},
	"closed among parts":   {"Order,Machine,Time\nA,X,2\nB,X,1\n[Orders]\nOrder,Status\nA,annulé\nB,ouvert\nC,soldé\n", "B X:1"},

	"row for each material":  {"Order,Material,Machine,Time\nA,Bar,X,5\nA,Clip,X,5\nA,Glue,Y,2\nB,Bar,X,1\n", "A X:5 Y:2; B X:1"},
	"components and amounts": {"Item,Op,Machine,Time,Component,Qty\nP,1,X,5,Bar,2\nP,1,X,5,Clip,8\nP,2,X,5,Bar,1\n", "P X:5 X:5"},
	"materials as products":  {"Order,Material,Op,Machine,Time\nA,P,1,X,5\nA,Q,1,X,6\n", "P X:5; Q X:6"},
	"priority as steps":      {"Item,Priority,Machine,Time\nP,2,X,5\nP,1,Y,6\n", "P Y:6 X:5"},
	"partial list":           {"Job,Machine,Time\nA,Oven,1\nA,X,1\n[Machines]\nMachine,Count\nX,2\n", "A Oven:1 X 1:1|X 2:1"},

	"branches by number": {"Job,Op,Machine,Time,Predecessors,Due\nA,10,X,1,,9\nA,20,Y,2,10,\nA,30,Z,3,10,\nA,40,X,4,\"10, 20, 30\",\nA,50,Y,5,,\n",
		"A/10 X:1; A/20 Y:2 after A/10; A/30 Z:3 after A/10; A X:4 Y:5 due 9 after A/20,A/30"},
	"branches by machine": {"Job,Seq,Station,Time,Predecessor stations\nA,1,X,1,\nA,1,Y,2,\nA,2,Z,3,X|Y\n", "A/X X:1; A/Y Y:2; A Z:3 after A/X,A/Y"},
	"steps of other parts": {"Key,Job,Machine,Time,Depends on\nk1,A,X,1,\nk2,A,Y,2,k1\nk3,B,X,3,\nk4,B,Z,4,k3;k1\n",
		"A/k1 X:1; A Y:2 after A/k1; B/k3 X:3; B Z:4 after B/k3,A/k1"},
	"against the rows": {"Job,Task,Machine,Time,Predecessor\nA,Paint,Y,2,Cut\nA,Cut,X,1,\n", "A X:1 Y:2"},
	"a milestone":      {"Job,Op,Machine,Time,Pred\nA,1,X,1,\nA,2,Y,0,1\nA,3,Z,3,2\n", "A X:1 Z:3"},
	"branches by product": {"Item,Op,Machine,Time,Predecessor\nP,1,X,1,\nP,2,Y,1,\nP,3,Z,1,1+2\n[Orders]\nOrder,Item,Qty,After\nA,P,2,\nB,P,1,A\n",
		"A/1 X:2; A/2 Y:2; A Z:2 after A/1,A/2; B/1 X:1 after A; B/2 Y:1 after A; B Z:1 after A,B/1,B/2"},

	"fixed time":           {"Job,Machine,Qty,Fixed time,Variable time\nA,X,10,5,2\nA,Y,,30,\n", "A X:25 Y:30"},
	"either time":          {"Job,Machine,Qty,Duration,Duration per unit\nA,X,10,,2\nA,Y,10,30,\n", "A X:20 Y:30"},
	"both, by product":     {"Item,Machine,Duration,Duration per unit\nP,X,5,2\n[Orders]\nOrder,Item,Qty\nA,P,10\n", "A X:25"},
	"pieces done":          {"Job,Machine,Qty,Setup,Min/pc,Qty completed\nA,X,10,5,2,10\nA,Y,10,5,2,4\nA,Z,10,5,2,0\n", "A Y:17 Z:25"},
	"pieces done, running": {"Job,Machine,Qty,Time per piece,Qty done,Actual start\nA,X,10,2,4,0\n[Settings]\nnow,30\n", "A X:20@0-42"},
}

func TestExportsAreReadAsMeant(t *testing.T) { checkSheets(t, Options{}, exportCases) }

func TestPiecesDoneAreHandedOver(t *testing.T) {
	var got []Progress
	wantOutline(t, save(t, "f.csv", "Job,Machine,Qty,Time per piece,Good qty\nA,X,10,2,4\n"), Options{Progress: &got}, "A X:20")
	if want := []Progress{{Part: "A", Machine: "X", Done: 4 * shop.Unit, Quantity: 10 * shop.Unit, Place: "row 2"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestSettingsStandForFlags(t *testing.T) {
	const source = "Ticket,Machine,Span,Qty,Prio,Due,Hold,Bonus\nA,X,1:30,2,1,02/01/2030,,1\nB,X,1:00,1,2,,yes,1\nC,X,0:30,4,3,,,1\n[Settings]\n" +
		"start,01/01/2030\ntime_unit,minutes\ndate-order,dmy\ncolumn,part=Ticket\ncolumn,time=Span\nclock,mm:ss\ntime per,piece\npriority,Lowest\nskip,Hold=yes\nignore,Bonus\n"
	path := save(t, "f.csv", source)
	if in := load(t, path, Options{}); outline(in) != "A X:3 due 1440; C X:2" || in.Parts[0].TardinessCost != 3*shop.Unit {
		t.Errorf("got %s", EncodeInstance(in))
	}
	wantOutline(t, path, Options{TimePer: "order"}, "A X:1.5 due 1440; C X:0.5")
	wantRefusal(t, save(t, "f.csv", cleanCSV+"[Settings]\npriority,top\n"), Options{}, "column B", "use highest or lowest")

	dir := saveFolder(t, map[string]string{"week.csv": "Job,Machine,Time\n\xc2\xe0\xeb,X,1\n", "next.csv": cleanCSV, "settings.csv": "setting,value\nencoding,windows-1251\nsheet,week\n"})
	wantOutline(t, filepath.Clean(dir), Options{}, "Вал X:1")
}

func TestChangeoversAsGridsAndUnderOtherHeadings(t *testing.T) {
	const routing, want = "Job,Machine,Time (min),Colour\nA,X,1,S\nB,X,1,M\n", "[{ S M 30} { M S 60}]"
	for tables, want := range map[string]string{
		"[Setups]\n,S,M\nS,-,30\nM,60,-\n":                                 want,
		"[Rüstmatrix]\nWeek 12\nvon/nach (h),S,M\nS,,0.5\nM,1,\n":          want,
		"[Setup matrix]\nto\\from,M,S\nM,x,30\nS,60,x\n":                   want,
		"[Setups]\nMachine,From,S,M\nX,S,,30\nX,M,60,\n":                   "[{X S M 30} {X M S 60}]",
		"[Sheet3]\nColour to,Colour from,Changeover (h)\nM,S,0.5\nS,M,1\n": want,
		"[Changeovers]\nPrevious item,Next item,Minutes\nS,M,30\nM,S,60\n": want,
	} {
		for _, path := range []string{save(t, "f.csv", routing+tables), asWorkbook(t, routing+tables)} {
			if in := load(t, path, Options{}); fmt.Sprint(in.Setups) != want || in.Parts[1].Family != "M" {
				t.Errorf("%s: got %v for the family %q", tables, in.Setups, in.Parts[1].Family)
			}
		}
	}
}

func TestExportsThatCannotBePlannedAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"Job,Deadline,Model,Cavities,Skids\nA,9,ab,2,3\n":                   "there are no times and no machines",
		"Job,Op,Machine,Time,Predecessor\nA,1,X,1,\nA,2,X,1,3\nA,3,Y,1,2\n": "wait for each other in a circle",
		"Job,Machine,Time,Status\nA,X,1,closed\n":                           "every row is left out",
		"Job,Machine,Time\nA,Lath,1\n[Machines]\nMachine,Count\nLathe,2\n":  "add it to the table Machines, or else use one of",
		"Job,Machine,Time,Wait\nA,X,,2\nA,Y,1,\n":                           "the time is empty",
		"Job,Worker,Time\nA,Ann,1\nB,Bob,1\n":                               `no column is headed "machine"`,
		"Job,Machine,Time,Unbroken\nA,X,1,yes\nA,Y,1,maybe\n":               `row 3, column D (Unbroken): "maybe" is neither yes nor no`,
	} {
		wantRefusal(t, save(t, "f.csv", source), Options{}, want)
	}
}
