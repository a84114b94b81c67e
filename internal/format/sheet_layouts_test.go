package format

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

var inMinutes = Options{Values: value.Options{Start: "2030-03-25", TimeUnit: "minutes"}}

// sheetCase is a text table, with further ones under titles such as [orders], and the outline of its instance.
type sheetCase struct{ source, want string }

// checkSheets reads each case as text, and as a workbook in which numbers are numbers.
func checkSheets(t *testing.T, options Options, cases map[string]sheetCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			wantOutline(t, save(t, "f.csv", c.source), options, c.want)
			wantOutline(t, asWorkbook(t, c.source), options, c.want)
		})
	}
}

func asWorkbook(t testing.TB, source string) string {
	tables := must(table.ReadCSV(source))
	for _, sheet := range tables {
		for _, row := range sheet.Rows {
			for c, cell := range row.Cells {
				if n, isNumber := value.Plain(cell.Text); isNumber && n.String() == cell.Text {
					row.Cells[c].Kind = table.Number
				}
			}
		}
	}
	path := filepath.Join(t.TempDir(), "f.xlsx")
	must(writeTables(path, tables))
	return path
}

func saveFolder(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

var layoutCases = map[string]sheetCase{
	"matrix with other numbers":  {"Job,Ready time,Press,Unit price,Oven,Total minutes,Lot size,Drawing no\nA,3,4,99,5,9,70,1234\n", "A Press:4 Oven:5 from 3"},
	"matrix with units":          {"Job,Cutting (min),Machining (min)\nA,4,5\n", "A Cutting (min):4 Machining (min):5"},
	"matrix, order and product":  {"Part,Order,Press,Oven\nX,W1,1,2\nX,W2,3,4\n", "W1 Press:1 Oven:2; W2 Press:3 Oven:4"},
	"matrix with a footer":       {"Job,Press,Oven\nA,1,2\nSetup time,7,7\n", "A Press:1 Oven:2"},
	"matrix of alternatives":     {"Job,Operation,M1,M2\nA,1,3,4\nA,2,-,5\n", "A M1:3|M2:4 M2:5"},
	"listed machine named Setup": {"Job,Setup,Move\nA,1,2\n[machines]\nmachine\nSetup\nMove\n", "A Setup:1 Move:2"},
	"no names":                   {"M1,M2\n3,4\n5,6\n", "P1 M1:3 M2:4; P2 M1:5 M2:6"},
	"names under any heading":    {"Widget,M1,M2\n7,3,4\n", "7 M1:3 M2:4"},
	"pairs":                      {"Job,Machine 1,Time 1,Machine 2,Time 2,Due\nA,Y,3,X,4,9\nB,X,5,,,\n", "A Y:3 X:4 due 9; B X:5"},
	"pairs with setups":          {"Order,Qty,Op1 machine,Op1 setup,Op1 time per piece,Op2 machine,Op2 setup,Op2 time per piece\nA,10,Y,5,1,X,7,2\n", "A Y:15 X:27"},
	"pairs without numbers":      {"Job,Machine,Time,Machine,Time\nA,Y,3,X,4\n", "A Y:3 X:4"},
	"short pairs":                {"Job,M1,T1,M2,T2\nA,2,3,1,4\n", "A 2:3 1:4"},
	"pairs of alternatives":      {"Job,Op,Machine 1,Time 1,Machine 2,Time 2\nA,1,Y,3,X,4\nA,2,X,5,,\n", "A Y:3|X:4 X:5"},
	"parts in columns":           {"Order,A,B\nPress,1,2\nOven,3,4\nDeadline,8,9\n", "A Press:1 Oven:3 due 8; B Press:2 Oven:4 due 9"},
	"labels last":                {"B,A,Remarks,Job\n,-,,\n2,1,x,Press\n9,8,,Due\n", "B Press:2 due 9; A Press:1 due 8"},
	"pairs in any order":         {"Time 2,Machine 2,Job,Time 1,Machine 1\n4,X,A,3,Y\n", "A Y:3 X:4"},
	"no names, units below":      {"M1,M2\n-,-\n3,4\n", "P1 M1:3 M2:4"},
	"machines in the corner":     {"Week 3\nMachine,A,B\nPress,1,2\nOven,3,4\n", "A Press:1 Oven:3; B Press:2 Oven:4"},
	"numbered both ways":         {",J1,J2\nM1,1,2\nM2,3,4\n", "J1 M1:1 M2:3; J2 M1:2 M2:4"},
	"one machine":                {"Job,Duration,Weight,Deadline\nA,4,2,9\nB,5,1,\n", "A Machine:4 due 9; B Machine:5"},
	"one machine, in columns":    {"Job,1,2\nProcessing time,4,5\nDue date,9,7\n", "1 Machine:4 due 9; 2 Machine:5 due 7"},
	"machine orders and times":   {",O1,O2\nA,5,6\nB,7,8\n[Machines Sequence]\n,O1,O2\nB,X,Y\nA,Y,X\n", "A Y:5 X:6; B X:7 Y:8"},
	"orders known by content":    {"Job,Op 1,Op 2\nA,1,0\nB,0,1\n[Sheet2]\nJob,M1,M2\nA,5,6\nB,7,8\n", "A 1:6 0:5; B 0:7 1:8"},
	"alternative machine":        {"Job,Machine,Alt. machine,Time\nA,X,Y,4\nA,Y,,1\n", "A X:4|Y:4 Y:1"},
	"count under Machines":       {"Job,Machine,Time\nA,X,4\n[Work centers]\nWork center,Machines\nX,2\n", "A X 1:4|X 2:4"},
}

func TestLayouts(t *testing.T) { checkSheets(t, Options{}, layoutCases) }

var timeCases = map[string]sheetCase{
	"setup and pieces":        {"Order,Machine,Qty,Setup,Time per piece\nA,X,40,10,0.25\nA,Y,,5,2\n", "A X:20 Y:85"},
	"fewer pieces later":      {"Order,Machine,Qty,Cycle time\nA,X,40,1\nA,Y,38 pcs,1\n", "A X:40 Y:38"},
	"rounding comes last":     {"Order,Machine,Qty,Setup (min),Run time (s/pc)\nA,X,6000,1,0.0125\n", "A X:135"},
	"time per hundred":        {"Order,Machine,Qty,Hours per 100 pcs\nA,X,250,2\n", "A X:5"},
	"rate":                    {"Order,Machine,Qty,Rate (units/h)\nA,X,100,40\n", "A X:2.5"},
	"time for the order":      {"Order,Machine,Qty,Duration\nA,X,100,40\n", "A X:40"},
	"total without quantity":  {"Order,Machine,Time per piece,Total time\nA,X,2,40\n", "A X:40"},
	"total has its setup":     {"Order,Machine,Setup,Total time\nA,X,5,40\n", "A X:40"},
	"setup that is a name":    {"Order,Machine,Setup,Time\nA,X,red,40\n", "A X:40"},
	"column of units":         {"Order,Machine,Time,UoM\nA,X,1.5,HR\nA,Y,90,sec\n", "A X:90 Y:1.5"},
	"one unit for two":        {"Order,Machine,Setup,Time,Unit\nA,X,1,2,h\nA,Y,1,2,min\n", "A X:180 Y:3"},
	"unit of the quantity":    {"Order,Machine,Time,Quantity,Unit\nA,X,7,2,m\nA,Y,1,2,kg\n", "A X:7 Y:1"},
	"minutes and seconds":     {"Order,Machine,Duration [m:ss]\nA,X,1:15\nA,Y,0:01:30\n", "A X:1.25 Y:1.5"},
	"time of day beside":      {"Order,Time,Machine,Run time\nA,14:00,X,12\n", "A X:12"},
	"no time, no part":        {"Order,Machine,Time,After\nA,X,3,\nB,X,0,A\nC,X,1,B\n", "A X:3; C X:1 after A"},
	"two orders of a product": {"Part,Shop order,Machine,Time\nP,1,X,1\n,,Y,2\nP,2,X,3\n,,Y,4\n", "1 X:1 Y:2; 2 X:3 Y:4"},
	"order numbers":           {"Part,Order,Machine,Time\nP,501,X,1\nP,501,Y,2\nP,502,X,3\n", "501 X:1 Y:2; 502 X:3"},
	"order of steps":          {"Part,Order,Machine,Time\nP,2,X,1\nP,1,Y,2\nQ,1,X,3\n", "P Y:2 X:1; Q X:3"},
	"products of an order":    {"Order,Item,Machine,Time\nW,P,X,1\nW,Q,X,2\nV,P,X,3\n", "W/P X:1; W/Q X:2; V/P X:3"},
	"one order each":          {"Part,Order no,Machine,Time\nP,W1,X,1\nQ,W1,X,2\n", "P X:1; Q X:2"},
	"predecessor steps":       {"Job,Op,Machine,Time,Predecessor\n1,1,X,1,\n2,1,X,1,\n2,2,Y,1,1\n", "1 X:1; 2 X:1 Y:1"},
	"predecessor parts":       {"Job,Op,Machine,Time,Predecessor\n1,1,X,1,\n2,1,X,1,1\n2,2,Y,1,\n", "1 X:1; 2 X:1 Y:1 after 1"},
	"routes by product": {
		"Item,Op,Machine,Setup,Time,Due\nP,1,X,5,2,99\nP,2,Y,0,1,\nQ,1,X,0,1,\n[Production orders]\nOrder,Item,Qty,Due,After\nW1,P,10,50,\nW2,P,1,,W1\nW3,P,0,,\n",
		"W1 X:25 Y:10 due 50; W2 X:7 Y:1 due 99 after W1"},
	"orders without names":  {"Product,Machine,Time\nP,X,2\nQ,X,1\n[Demand]\nProduct,Qty\nP,10\nP,3\n", "P X:20; P #2 X:6"},
	"numbered products":     {"Product,Machine,Time\n1,X,2\n2,X,1\n[Orders]\nOrder,Product\n1,2\n2,2\n", "1 X:1; 2 X:1"},
	"routes by order":       {"Order,Machine,Time/pc\nW1,X,2\nW2,X,1\n[Orders]\nPart,Order,Qty\nP,W1,5\nQ,W2,7\n", "W1 X:10; W2 X:7"},
	"product with a matrix": {"Product,X,Y\nP,2,3\n[Orders]\nOrder,Product,Qty\nW1,P,10\n", "W1 X:20 Y:30"},
}

func TestTimesAndOrders(t *testing.T) { checkSheets(t, Options{}, timeCases) }

func TestHeadingsOfOtherLanguages(t *testing.T) {
	cases := map[string]sheetCase{}
	for language, headings := range map[string]string{
		"de": "Auftrags-Nr.;Vorgang;Arbeitsplatz;Menge;Rüstzeit (Std.);Stückzeit (Min.);Liefertermin",
		"fr": "N° OF;Opération;Poste de charge;Quantité;Temps de réglage (heures);Temps unitaire;Date de livraison",
		"es": "Nº de pedido;Operación;Máquina;Cantidad;Tiempo de preparación (horas);Tiempo por pieza;Fecha de entrega",
		"pt": "Ordem de produção;Operação;Centro de trabalho;Qtde;Tempo de setup (h);Tempo unitário;Prazo",
		"it": "Commessa;Fase;Macchina;Quantità;Attrezzaggio (ore);Tempo ciclo;Scadenza",
		"tr": "İŞ EMRİ NO;Operasyon;İş Merkezi;Miktar;HAZIRLIK SÜRESİ (saat);Birim süre (dk);Teslim Tarihi",
		"ru": "Номер заказа;Операция;Станок;Кол-во;Время наладки, ч;Время, мин/шт;Срок",
		"zh": "订单号;工序;设备;数量;准备时间（小时）;单件工时（分钟）;交期",
		"fa": "شماره سفارش;مرحله;دستگاه;تعداد;زمان آماده\u200cسازی (ساعت);زمان هر قطعه;تاریخ تحویل",
	} {
		cases[language] = sheetCase{headings + "\nA;20;Y;10;1;2;90\nA;10;X;10;0;3;90\n", "A X:30 Y:80 due 90"}
	}
	checkSheets(t, inMinutes, cases)
}

func TestExportsOfERPSystems(t *testing.T) {
	const want = "A X:30 Y:80 due 1440"
	checkSheets(t, inMinutes, map[string]sheetCase{
		"SAP": {"Order,Material,Sequence,Activity,Work Center,Operation Quantity,Unit,Base Quantity,Setup,Unit,Machine Time,Unit,Basic finish date\n" +
			"A,P,0,0020,Y,10,PC,100,1,H,200,MIN,26.03.2030\nA,P,0,0010,X,10,PC,100,0,MIN,5,H,26.03.2030\n", want},
		"Odoo": {"Work Order,Work Center,Manufacturing Order,Product,Quantity,Expected Duration,Deadline\n" +
			"Cut,X,A,P,10,30.0,2030-03-26 00:00:00\nGlue,Y,A,P,10,80.0,2030-03-26 00:00:00\n", want},
		"ERPNext": {"ID,Work Order,Production Item,Operation,Sequence Id,Workstation,For Quantity,Time Required (In Mins),Expected Delivery Date\n" +
			"JC2,A,P,Glue,2,Y,10,80,2030-03-26\nJC1,A,P,Cut,1,X,10,30,2030-03-26\n", want},
		"Business Central": {"Prod. Order No.,Routing No.,Operation No.,Type,No.,Work Center No.,Input Quantity,Setup Time,Run Time,Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,Due Date\n" +
			"A,R,10,Work Center,X,X,10,0,3,HOURS,MINUTES,3/26/2030\nA,R,20,Work Center,Y,Y,10,1,2,HOURS,MINUTES,3/26/2030\n", want},
	})
}

func TestDatesOfOtherForms(t *testing.T) {
	const head = "Order,Machine,Time,Due\n"
	checkSheets(t, inMinutes, map[string]sheetCase{
		"without marks": {head + "A,X,1,20300327\nB,X,1,\n", "A X:1 due 2880; B X:1"},
		"large times":   {head + "A,X,1,20300327\nB,X,1,20307777\n", "A X:1 due 20300327; B X:1 due 20307777"},
		"Solar Hijri":   {head + "A,X,1,۱۴۰۹/۰۱/۰۷ ۰۱:۰۰\nB,X,1,14090106\n", "A X:1 due 2940; B X:1 due 1440"},
		"hour of due":   {head + "A,X,1,2030-03-25\nB,X,1,2030-03-25 00:00\n[settings]\ndue_hour,17:00\n", "A X:1 due 1020; B X:1 due 0"},
	})
	in := load(t, save(t, "f.csv", head+"A,X,1,+20300327\n"), inMinutes)
	path := filepath.Join(t.TempDir(), "f.xlsx")
	must(WriteInstance(path, in))
	wantOutline(t, path, Options{}, "A X:1 due 20300327")
}

func TestOrdersOfOneProductShareItsSetups(t *testing.T) {
	in := load(t, save(t, "f.csv", "Product,Machine,Time\nP,X,2\n[Orders]\nOrder,Product\nW1,P\nW2,P\n[Setups]\nto,time\nP,9\n"), Options{})
	if in.Parts[0].Family != "P" || in.Parts[1].Family != "P" {
		t.Errorf("got %s", EncodeInstance(in))
	}
}

func TestSheetsWithoutOneRightReadingAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"Order,Item code,Customer no\n1,77,88\n":                                 "there are no times",
		"Order,Anlage,Time\nA,X,1\nB,Y,2\n":                                      `no column is headed "machine" among "Anlage"`,
		"Order,Machine,Time,Unit\nA,X,1,h\nA,Y,1,shift\n":                        `row 3, column D (Unit): "shift" is not a unit`,
		"Order,Machine,Time/pc,Qty\nA,X,1,many\n":                                `row 2, column D (Qty): "many" is not a number`,
		"Order,Machine,Time/pc,Qty\nA,X,999999999,999999999\n":                   "above the limit",
		"Job,A,B\nPress,1,x\nDue,8,9\n":                                          `row 2 (Press), column C: "x" is not a number`,
		"Product,Machine,Time\nPin,X,2\n[Orders]\nOrder,Product\nW,Pin\nV,Pim\n": `row 6, column B (Product): there is no route for part "Pim"`,
		"[Times]\n,O1,O2\nA,5,6\n[Machine order]\n,O1,O2\nB,X,Y\n":               `has no row for "A"`,
		",O1,O2\nA,5,6\n[Machine order]\n,O1,O2\nA,X,\n":                         "has no machine for this time",
	} {
		wantRefusal(t, save(t, "f.csv", source), Options{}, want)
	}
}

func TestEveryUnusedColumnIsNamedTheMeaningfulFirst(t *testing.T) {
	others := strings.Fields("Aa Bb Cc Dd Ee Ff Gg Hh Ii Jj Kk Ll")
	path := save(t, "f.csv", "Order,Machine,Time,"+strings.Join(others, ",")+",Queue time\nA,X,1"+strings.Repeat(",1", len(others)+1)+"\n")
	_, warnings, _ := ReadInstance(path, Options{})
	if len(warnings) != 2 || !strings.Contains(warnings[0], `"Queue time" is not used, but could change the plan`) ||
		!strings.Contains(warnings[1], `"`+strings.Join(others, `", "`)+`"`) {
		t.Errorf("got %q", warnings)
	}
}

func TestSummarySaysWhatWasRead(t *testing.T) {
	var summary []string
	load(t, save(t, "f.csv", "Auftrag,Work center,Qty,Setup,Min/pc,Due\nA,X/Y,4,1,2,9\nB,X,1,0,1,\n"), Options{Summary: &summary})
	got := strings.Join(summary, "\n")
	for _, want := range []string{
		"2 parts (1 with a due date), 2 operations (1 with a choice of machines), 2 machines: X, Y",
		`"Auftrag" as part, "Work center" as machine, "Qty" as quantity, "Setup" as setup, "Min/pc" as time, "Due" as due`,
		`a step takes "Setup" + "Qty" × "Min/pc"`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s\nlacks %s", got, want)
		}
	}
}

func TestNeighboursAreNamedOnlyIfTheyWouldAdd(t *testing.T) {
	dir := saveFolder(t, map[string]string{"today.csv": cleanCSV, "last-orders.csv": "part,machine,time\nZ,M,1\n"})
	if _, warnings, err := ReadInstance(filepath.Join(dir, "today.csv"), Options{}); len(warnings) > 0 || err != nil {
		t.Errorf("got %q, %v", warnings, err)
	}
}

func TestTemplateShowsQuantitiesAlternativesAndAssemblies(t *testing.T) {
	const want = "Shaft Saw:20 Lathe:60 Mill 1:30|Mill 2:30 due 170; Flange Saw:15 Lathe:45 due 150; " +
		"Bracket Saw:25 Mill 1:50|Mill 2:60 due 120; Gearbox Bench:30 due 300 after Shaft,Flange"
	for _, ending := range []string{".xlsx", ".csv", ".yaml"} {
		path := filepath.Join(t.TempDir(), "shop"+ending)
		if err := WriteTemplate(path); err != nil {
			t.Fatal(err)
		}
		if in, warnings, err := ReadInstance(path, Options{}); err != nil || len(warnings) > 0 || outline(in) != want || in.Model != shop.ShopModel {
			t.Errorf("%s: got %+v, %q, %v", ending, in, warnings, err)
		}
	}
}
