package format

import (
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
	"done, with history":   {"Job,Machine,Time,Status,Actual start\nA,X,1,Done,2\nA,Y,2,,\n", "A X:1@2-3 Y:2"},
	"closed component":     {"Job,Machine,Time,Status,After\nA,X,1,Closed,\nB,X,2,,A\n", "B X:2"},
	"closed in a matrix":   {"Job,M1,M2,Status\nA,1,2,Closed\nB,3,4,Open\n", "B M1:3 M2:4"},
	"closed order":         {"Item,Machine,Time\nP,X,2\n[Orders]\nOrder,Item,Qty,Status,After\nA,Gone,1,Shipped,\nB,P,3,Open,A\n", "B X:6"},
	"closed among parts":   {"Order,Machine,Time\nA,X,2\nB,X,1\n[Orders]\nOrder,Status\nA,annulé\nB,ouvert\nC,soldé\n", "B X:1"},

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
