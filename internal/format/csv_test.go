package format

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	cleanCSV = "part,step,machine,time,due\nA,1,Säge,2.5,100\nA,2,Mill,150,100\nB,1,Mill,7,\n"
	clean    = "A Säge:2.5 Mill:150 due 100; B Mill:7"

	withFurtherTables = cleanCSV + "[Machines]\nid,cell\nMill,Y\nSäge,X\n[parts],,\njob,family,release\nB,F,5\n[setups]\nmachine,family,setup time\nall,F,3\n" +
		"[transfers]\nfrom cell,to cell,time\nX,Y,4\n[downtime]\nmachine,from,until\nMill,2030-03-25 07:00,90\n" +
		"[shifts]\ndays,start,end\ndaily,6:00,22:00\n[settings]\nstart,25.03.2030 06:00\ntime unit,min\n"
)

var dated = Options{Values: value.Options{Start: "2030-03-25", TimeUnit: "days"}}

func TestFilesAsPeopleSaveThemGiveTheCleanResult(t *testing.T) {
	want := load(t, save(t, "f.csv", cleanCSV), Options{})
	if sketch(want) != clean {
		t.Fatalf("got %s", sketch(want))
	}
	semicolons := strings.NewReplacer(",", ";", ".", ",").Replace(cleanCSV)
	for name, source := range map[string]string{
		"mark and CRLF":     "\uFEFF" + strings.ReplaceAll(cleanCSV, "\n", "\r\n"),
		"code page":         strings.ReplaceAll(cleanCSV, "ä", "\xe4"),
		"semicolons":        semicolons,
		"tabs":              strings.ReplaceAll(semicolons, ";", "\t"),
		"sep line":          "sep=;\r\n" + semicolons,
		"titles and gaps":   "Orders, week 12, plant 3\n;;;;\n\n" + strings.ReplaceAll(semicolons, "\n", "\n;;;;\n") + "Total;;;159,5;\nPrinted on Monday\n",
		"padded":            strings.ReplaceAll(cleanCSV, ",", " , "),
		"float noise":       strings.Replace(cleanCSV, "2.5", "2.4999999999999996", 1),
		"clock":             strings.Replace(cleanCSV, "150", "2:30", 1),
		"Persian":           "قطعه,مرحله,ماشين,زمان,موعد\nA,۱,Säge,۲٫۵,١٠٠\nA,۲,Mill,۲:۳۰,\nB,۱,Mill,۷,\n",
		"unsorted steps":    "part,step,machine,time,due\nA,Op 10,Mill,150,\nB,1,Mill,7,-\nA,Op 9,Säge,2.5,100\n",
		"merged cells":      "part,machine,time,due\nA,Säge,2.5,100\n,Mill,150,\nB,Mill,7,\n",
		"part on its own":   "part,machine,time,due\nA,,,100\n,Säge,2.5\n,Mill,150\nB\n,Mill,7\n",
		"usual names":       ",Note,DUE_DATE,Work Center,Processing Time,Operation No.,Job #\n,5\" pipe,100,Säge,2.5,0010,A\n,,,Mill,150,0020,A\n,,,Mill,7,0010,B\n",
		"units":             "part,machine,Time (min),due_hours\nA,Säge,2.5,1:40\nA,Mill,2.5 h,\nB,Mill,7,\n",
		"row of units":      strings.Replace(cleanCSV, "\n", "\n,-,,min,min\n", 1),
		"repeated headings": strings.Replace(cleanCSV, "B,", "part,step,machine,time,due\nB,", 1),
		"decomposed accent": cleanCSV + "B,2,Sa\u0308ge,0,\n",
		"matrix":            "Times\nPart \\ Machine,Säge,Mill,Total,Who,Due\nA,2.5,150,152.5,Ann,100\nB,-,7,7,Bo,\nTotal,2.5,157\n",
	} {
		t.Run(name, func(t *testing.T) {
			got := load(t, save(t, "f.csv", source), Options{})
			for i := range got.Parts {
				got.Parts[i].Labels, got.Parts[i].Details = nil, nil // further columns travel as labels
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %s", EncodeInstance(got))
			}
		})
	}
}

func TestTablesOfNumbersAreNoBenchmarks(t *testing.T) {
	wantSketch(t, save(t, "f.txt", "job\tmachine\ttime\n1\t1\t5\n2\t1\t6\n"), Options{}, "1 1:5; 2 1:6")
	wantSketch(t, save(t, "f.txt", "job\t1\t2\n1\t1\t5\n2\t0\t6\n"), Options{}, "1 1:1 2:5; 2 2:6")
	wantSketch(t, save(t, "f.txt", "\tM1\tM2\n1\t1\t5\n2\t0\t6\n"), Options{}, "1 M1:1 M2:5; 2 M2:6")
}

func TestMachinesFollowTheRoutes(t *testing.T) {
	in := load(t, save(t, "f.csv", "part,machine,time\nA,Saw,1\nA,M10,1\nB,Saw,1\nB,M9,1\nC,Drill,1\nC,Saw,1\n"), Options{Model: shop.PaperModel})
	if want := []shop.Machine{{ID: "Drill"}, {ID: "Saw"}, {ID: "M9"}, {ID: "M10"}}; !reflect.DeepEqual(in.Machines, want) {
		t.Errorf("got %v", in.Machines)
	}
}

func TestFurtherTables(t *testing.T) {
	got := string(EncodeInstance(load(t, save(t, "f.csv", withFurtherTables), Options{})))
	for _, want := range []string{
		`"start": "2030-03-25 06:00"`, "{\"id\": \"Mill\", \"cell\": \"Y\"},\n", `"family": "F", "release": 5`, `{"to": "F", "time": 3}`,
		`{"from": "X", "to": "Y", "time": 4}`, `{"machine": "Mill", "start": 60, "end": 90}`, `{"start": 960, "end": 1440, "every": 10080}`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s lacks %s", got, want)
		}
	}
}

func TestColumnFlagMapsOtherHeadings(t *testing.T) {
	path := save(t, "f.csv", "Ref,Anlage,Time,Run hours\nA,M,1,2\n")
	wantRefusal(t, path, Options{}, `--column "part=HEADING"`, `"Anlage"`)
	columns := []string{"part=ref", "machine=Anlage", "time=Run hours"}
	wantSketch(t, path, Options{Columns: columns}, "A M:2")
	wantRefusal(t, path, Options{Columns: append(columns, "due=Frist")}, `"Frist"`)
	wantRefusal(t, path, Options{Columns: []string{"mashine=Anlage"}}, `did you mean "machine"?`)
}

func TestAmbiguityIsSettledByTheFileOrAFlag(t *testing.T) {
	const dates = "part,machine,time,due\nA,M,1,04/05/2030\n"
	wantRefusal(t, save(t, "f.csv", dates), dated, "row 2, column D", "--date-order")
	wantSketch(t, save(t, "f.csv", dates+"B,M,1,26/03/2030\n"), dated, "A M:1 due 40; B M:1 due 1")
	wantSketch(t, save(t, "f.csv", dates+"B,M,1,03/26/2030\n"), dated, "A M:1 due 11; B M:1 due 1")
	wantRefusal(t, save(t, "f.csv", dates+"B,M,1,03/26/2030\nC,M,1,26/03/2030\n"), dated, "--date-order")
	monthFirst := dated
	monthFirst.Values.DateOrder = "mdy"
	wantSketch(t, save(t, "f.csv", dates), monthFirst, "A M:1 due 11")

	const numbers = "part;machine;time\nA;M;1.234\n"
	wantRefusal(t, save(t, "f.csv", numbers), Options{}, "--decimal")
	wantSketch(t, save(t, "f.csv", numbers+"B;M;2,5\n"), Options{}, "A M:1234; B M:2.5")
	wantSketch(t, save(t, "f.csv", numbers+"B;M;2.5\n"), Options{}, "A M:1.234; B M:2.5")
	wantSketch(t, save(t, "f.csv", numbers), Options{Values: value.Options{Decimal: "comma"}}, "A M:1234")
}

func TestFaultsOfTablesComeTogetherWithRowAndColumn(t *testing.T) {
	wantRefusal(t, save(t, "f.csv", cleanCSV+"\nC,1,Mill,,\nC,2,Mill,soon,\nA,2,Mill,1,99\nD,1,Mill,2,5,60\n[downtime]\nmachine,start,end\nMil,1,2\n"), Options{},
		"row 6, column D (time): the time is empty",
		`row 7, column D (time): "soon" is not a number`,
		`row 8, column B (step): part "A" already has step 2 in row 3`,
		`row 8, column E (due): part "A" has the due "99" here but "100" in row 2`,
		"row 9, column F: the row has more cells",
		`[downtime], row 12, column A (machine): there is no machine "Mil": did you mean "Mill"?`)
	for source, want := range map[string]string{
		cleanCSV + "C,1,\"Mill,1\nD,1,Mill,1\n": "row 5: a cell opens with a quote",
		cleanCSV + "[settings]\nformat,4\n":     `format "4"`,
		"part,machine,time,Time\nA,M,1,2\n":     "column D (Time): this heading stands twice",
		"part,machine,time\n":                   "no part stands",
		"part,M1\nA,1\nA,2\n":                   "one row per part",
		"part,machine,time\nA,M,0\n":            `row 2: part "A" has no step`,
	} {
		wantRefusal(t, save(t, "f.csv", source), Options{}, want)
	}
}

func TestGuessesAndOmissionsAreWarnedOf(t *testing.T) {
	for source, want := range map[string]string{
		"part,machine,time,Qty\nA,M,1,5\n":                 `"Qty" is not applied`,
		"part,machine,time\nA,Saw,1\nB,SAW,1\n":            `"SAW" in row 3 counts as another than "Saw"`,
		"part,machine,time\nA,S\xe4ge,1\n":                 "windows-1252",
		"part,machine,time,due\nA,M,1,47570\n":             "day numbers",
		"part,machine,time,due\nA,M,1,2030-01-01\n":        "before the plan's start",
		"part,machine,time\nA,M,1\n[setpus]\nto,1\n":       "[setpus] is not used",
		"part,machine,time\nA,M,1\n[setups]\nto,time\nB,1": `no part has the family "B"`,
	} {
		wantWarning(t, save(t, "f.csv", source), dated, want)
	}
	path := save(t, "routing.csv", cleanCSV)
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "setups.csv"), []byte("to,time\nA,x\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	wantWarning(t, path, Options{}, "read without setups.csv")
	wantRefusal(t, filepath.Dir(path), Options{}, "setups.csv, row 2, column B")
}
