package format

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

// handBack exports a plan of two parts, sets cells in the first row of the mill's own sheet, and reads it again.
func handBack(t *testing.T, cells map[string]any) (*sheet.Schedule, shop.Plan, error) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	route := []shop.Step{{Machine: "Saw", Time: 20 * shop.Unit}, {Machine: "Mill", Time: 30 * shop.Unit}}
	in := &shop.Instance{Machines: []shop.Machine{{ID: "Saw"}, {ID: "Mill"}}, Parts: []shop.Part{{ID: "007", Route: route}, {ID: "=A1", Route: route}}}
	in.Start, in.TimeUnit = time.Date(2030, 3, 25, 6, 0, 0, 0, time.UTC), time.Minute
	plan := shoptest.Dispatch(rand.New(rand.NewPCG(1, 1)), in)
	p, err := problem.New(in)
	check(err)
	timetable, err := export.New(p, plan)
	check(err)
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	_, err = WritePlan(path, timetable, 1)
	check(err)

	book, err := excelize.OpenFile(path)
	check(err)
	defer book.Close()
	rows, err := book.GetRows("Mill")
	check(err)
	for heading, content := range cells {
		cell, err := excelize.CoordinatesToCellName(1+slices.Index(rows[0], heading), 2)
		check(err)
		check(book.SetCellValue("Mill", cell, content))
	}
	check(book.Save())
	s, warnings, err := ReadSchedule(path, in, Options{})
	if len(warnings) > 0 {
		t.Error(warnings)
	}
	return s, plan, err
}

func TestAnExportedWorkbookComesBackWithItsActualTimes(t *testing.T) {
	s, plan, err := handBack(t, map[string]any{"actual start": time.Date(2030, 3, 25, 7, 30, 0, 0, time.UTC), "actual end": 125.5})
	if err != nil || len(s.Progress) != 1 || len(s.Starts) != 4 {
		t.Fatalf("got %+v, %v", s, err)
	}
	if row := s.Progress[0]; row.Machine != "Mill" || *row.Start != 90*shop.Unit || *row.End != 125_500 || row.Place != `sheet "Mill", row 2` {
		t.Errorf("got %+v", row)
	}
	for step, start := range s.Starts {
		if want := plan.Operations[step.Part][step.Step].Start; start != want {
			t.Errorf("%v starts at %s, want %s", step, start, want)
		}
	}
}

func TestAFaultInAHandedBackPlanNamesItsCell(t *testing.T) {
	for want, cells := range map[string]map[string]any{
		"(actual start): \"7:30\" has no day":  {"actual start": "7:30"},
		"(actual end): the step ends before":   {"actual start": 9, "actual end": 8},
		"(part): the result has no part \"X\"": {"part": "X"},
		"(step): part":                         {"step": 7},
	} {
		if _, _, err := handBack(t, cells); err == nil || !strings.Contains(err.Error(), `sheet "Mill", row 2`) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Whatever comes back in place of a plan, it is read or refused as bad input.
func FuzzReadSchedule(f *testing.F) {
	route := []shop.Step{{Machine: "Saw", Time: 20 * shop.Unit}, {Machine: "Mill", Time: 30 * shop.Unit}}
	in := &shop.Instance{Machines: []shop.Machine{{ID: "Saw"}, {ID: "Mill"}}, Parts: []shop.Part{{ID: "007", Route: route}, {ID: "B", Route: route}}}
	in.Start, in.TimeUnit = time.Date(2030, 3, 25, 6, 0, 0, 0, time.UTC), time.Minute
	path := filepath.Join(f.TempDir(), "plan.csv")
	must(WritePlan(path, must(export.New(must(problem.New(in)), shoptest.Dispatch(rand.New(rand.NewPCG(1, 1)), in))), 1))
	exported := string(must(os.ReadFile(path)))
	f.Add(exported)
	f.Add(strings.Replace(exported, ",,", ",2030-03-25 07:30,125.5", 1))
	f.Fuzz(func(t *testing.T, source string) {
		tables, err := table.ReadCSV(strings.ToValidUTF8(source, ""))
		if err != nil || !sheet.IsSchedule(tables) {
			return
		}
		if _, err := sheet.ReadSchedule(tables, in, new(value.Reader)); err != nil && !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
