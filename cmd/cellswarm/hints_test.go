package main

import (
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/shop"
)

// hintCase is a file that leaves something open, or a folder of files that each begin with a line "-- NAME".
type hintCase struct {
	source string
	flags  string // that are given from the start
	// follow holds, by each flag that the messages must name, the instance that giving it leads to.
	follow map[string]string
	// edit holds, by each piece of advice on the file itself, the edited file and its instance.
	edit map[string][2]string
}

var hintCases = map[string]hintCase{
	"time of a piece": {source: "Order,Machine,Time,Qty\nA,X,2,10\n", follow: map[string]string{"--time-per piece": "A X:20"}},
	"time of the order": {source: "Product,Machine,Time\nP,X,2\n[orders]\nOrder,Product,Qty\nA,P,10\n",
		follow: map[string]string{"--time-per order": "A X:2"}},
	"unknown quantity": {source: "Order,Machine,Min/pc,Wanted\nA,X,2,10\n", follow: map[string]string{`--column "quantity=HEADING"|Wanted`: "A X:20"}},
	"two quantities": {source: "Order,Machine,Min/pc,Qty,Lot size\nA,X,2,10,5\n",
		follow: map[string]string{`--column "quantity=Lot size"`: "A X:10", `--column "base quantity=Lot size"`: "A X:4"}},
	"quantity of a route": {source: "Product,Machine,Time,Qty\nP,X,2,4\n[orders]\nOrder,Product,Qty\nA,P,10\n",
		follow: map[string]string{`--column "base quantity=Qty"`: "A X:5"}},
	"two times": {source: "Order,Machine,Time,\"Duration, min\"\nA,X,2,3\n",
		follow: map[string]string{`--column "time=Time"`: "A X:2", `--column "time=Duration min"`: "A X:3"}},
	"a time by another name":     {source: "Order,Machine,Duration,Welding time\nA,X,2,3\n", follow: map[string]string{`--column "time=Welding time"`: "A X:3"}},
	"a due date by another name": {source: "Order,Machine,Duration,Customer due\nA,X,2,3\n", follow: map[string]string{`--column "due=Customer due"`: "A X:2 due 3"}},
	"a further time":             {source: "Order,Machine,Duration,Labor hours\nA,X,2,3\n", follow: map[string]string{`--column "time=Labor hours"`: "A X:3"}},
	"operations as work orders": {source: "Manufacturing Order,Work Order,Work Center,Length\nA,Cut,X,1\nA,Glue,Y,2\nB,Cut,X,3\n",
		follow: map[string]string{`--column "time=HEADING"|Length`: "A X:1 Y:2; B X:3"}},
	"minutes and seconds": {source: "Order,Machine,Expected Duration\nA,X,1:30\n",
		follow: map[string]string{"--clock mm:ss": "A X:1.5", "--clock hh:mm": "A X:90"}},
	"clock under minutes": {source: "Order,Machine,Time (min)\nA,X,1:30\n", follow: map[string]string{"--clock mm:ss": "A X:1.5"}},
	"mixed units": {source: "Order,Machine,Time,Unit,Due\nA,X,30,min,2\nA,Y,1,h,\n",
		follow: map[string]string{"--time-unit| hours": "A X:0.5 Y:1 due 2"},
		edit:   map[string][2]string{"put their unit in the heading": {"Order,Machine,Time,Unit,Due (h)\nA,X,30,min,2\nA,Y,1,h,\n", "A X:30 Y:60 due 120"}}},
	"steps or parts": {source: "Order,Item,Machine,Time\nW,P,X,1\nW,Q,Y,2\n",
		follow: map[string]string{`--column "part=Order"`: "W X:1 Y:2", `--column "part=Order+Item"`: "W/P X:1; W/Q Y:2"}},
	"one step twice": {source: "Part,Ticket,Op,Machine,Time\nP,a,1,X,1\nP,b,1,X,2\n", follow: map[string]string{`--column "part=HEADING"|Ticket`: "a X:1; b X:2"}},
	"results or costs": {source: "Order,Machine,Time,Earliness,Tardiness\nA,X,1,2,3\n",
		follow: map[string]string{`--column "tardiness cost=Tardiness"`: "A X:1 late 3", `--column "earliness cost=Earliness"`: "A X:1 early 2"}},
	"priority": {source: "Order,Machine,Time,Priority\nA,X,1,1\nB,X,1,3\n",
		follow: map[string]string{"--priority highest": "A X:1; B X:1 late 3", "--priority lowest": "A X:1 late 3; B X:1"}},
	"priority in words": {source: "Order,Machine,Time,Prio\nA,X,1,High\nB,X,1,low\n",
		follow: map[string]string{"--priority highest": "A X:1 late 3; B X:1", "--priority lowest": "A X:1 late 3; B X:1"}},
	"planned dates": {source: "Order,Machine,Time,Planned start,Planned end\nA,X,1,4,9\n",
		follow: map[string]string{`--column "release=Planned start"`: "A X:1 from 4", `--column "due=Planned end"`: "A X:1 due 9"}},
	"bare date": {source: "Order,Machine,Time,Due\nA,X,1,2030-03-25\n", flags: "--start 2030-03-25 --time-unit hours",
		follow: map[string]string{"--due-hour 24:00": "A X:1 due 24"}},
	"date without marks": {source: "Order,Machine,Time,Due\nA,X,1,20300326\n",
		follow: map[string]string{`--start "2030-03-25 06:00" --time-unit minutes`: "A X:1 due 1080"},
		edit:   map[string][2]string{"put its unit in the heading": {"Order,Machine,Time (s),Due (s)\nA,X,1,20300326\n", "A X:1 due 20300326"}}},
	"move time of a step": {source: "Order,Machine,Time,Move time\nA,X,1,2\nA,Y,1,3\n",
		follow: map[string]string{`--ignore "Move time"`: "A X:1 Y:1"},
		edit: map[string][2]string{`"Move times" (part, cell, time)`: {
			"Order,Machine,Time,cell\nA,X,1,c\nA,Y,1,d\n[Move times]\npart,cell,time\nA,d,2\n", "A X:1 Y:1 into d 2"}}},
	"waiting for steps": {source: "Order,Machine,Time,After\nA,X,1,10\n", follow: map[string]string{`--ignore "After"`: "A X:1"}},
	"one machine or more": {source: "Order,Colour,Time\nA,red,1\nB,blue,2\n",
		follow: map[string]string{"--layout one-machine": "A Machine:1; B Machine:2", `--column "machine=HEADING"|Colour`: "A red:1; B blue:2"}},
	"times under machines": {source: "Order,Cutting time,Machining time\nA,1,2\n",
		follow: map[string]string{`--machines| "Cutting time,Machining time"`: "A Cutting time:1 Machining time:2"}},
	"machine named as a measure": {source: "Order,Press,Size\nA,1,2\n", follow: map[string]string{`--machines "Press"| --machines Size`: "A Press:1 Size:2"}},
	"odd machine":                {source: "Order,M1,M2,Bonus\nA,1,2,3\n", follow: map[string]string{`--ignore "Bonus"`: "A M1:1 M2:2"}},
	"setup in a matrix":          {source: "Order,X,Y,Z,Setup\nA,1,0,2,10\n", follow: map[string]string{`--column "setup=Setup"`: "A X:11 Z:12"}},
	"rows or columns": {source: "Job,A,B\nM1,1,2\nM2,3,4\n",
		follow: map[string]string{"--layout job-rows": "M1 A:1 B:2; M2 A:3 B:4", "--layout machine-rows": "A M1:1 M2:3; B M1:2 M2:4"}},
	"no names":              {source: "Press,Oven\n1,2\n3,4\n", follow: map[string]string{"--layout job-rows": "P1 Press:1 Oven:2; P2 Press:3 Oven:4"}},
	"steps or alternatives": {source: "Order,Machine,Time\nA,X,1\nA,Y,2\n", follow: map[string]string{"--layout parallel": "A X:1|Y:2"}},
	"flow or alternatives":  {source: "Order,X,Y\nA,1,2\n", follow: map[string]string{"--layout parallel": "A X:1|Y:2"}},
	"times by step or by machine": {source: "Job,M1,M2\nA,5,6\n[Machine order]\nJob,M1,M2\nA,2,1\n",
		follow: map[string]string{"--layout times-by-step": "A 2:5 1:6", "--layout times-by-machine": "A 2:6 1:5"}},
	"capacity": {source: "Order,Machine,Time\nA,X,1\n[machines]\nMachine,Capacity\nX,2\n", follow: map[string]string{`--column "count=Capacity"`: "A X 1:1|X 2:1"}},
	"name with a slash": {source: "Order,Machine,Time\nA,Cut/Weld,1\n",
		edit: map[string][2]string{"list it in a table Machines": {"Order,Machine,Time\nA,Cut/Weld,1\n[Machines]\nmachine\nCut/Weld\n", "A Cut/Weld:1"}}},
	"begun on some machine": {source: "Order,Machine,Time,Actual start\nA,X or Y,1,0\n",
		edit: map[string][2]string{`a column "actual machine"`: {"Order,Machine,Time,Actual start,actual machine\nA,X or Y,1,0,Y\n", "A Y:1"}}},
	"two weeks": {source: "-- week 1.csv\nOrder,Machine,Time\nA,X,1\n-- old orders.csv\nOrder,Machine,Time\nB,X,2\n",
		follow: map[string]string{`--sheet "week 1"`: "A X:1", `--sheet "old orders"`: "B X:2"}},
	"a second routing": {source: "Order,Machine,Time\nA,X,1\n[next]\nOrder,Machine,Time\nB,X,2\n", follow: map[string]string{`--sheet "next"`: "B X:2"}},
	"unnamed orders":   {source: "Item,Machine,Time\nP,X,2\n[Sheet2]\nOrder,Item,Qty\nA,P,3\n", follow: map[string]string{`--sheet "orders=Sheet2"`: "A X:6"}},
	"unnamed machines": {source: "Item,Machine,Time\nP,X,2\n[park]\nMachine,Count\nX,2\n", follow: map[string]string{`--sheet "TABLE=park"|machines`: "P X 1:2|X 2:2"}},
	"status on hold":   {source: "Order,Machine,Time,Status\nA,X,1,On hold\nB,X,2,Open\n", follow: map[string]string{`--skip "Status=On hold"`: "B X:2"}},
	"materials or products": {source: "Order,Material,Machine,Time\nW,P,X,1\nW,Q,X,1\n",
		follow: map[string]string{`--column "part=Order+Material"`: "W/P X:1; W/Q X:1"}},
	"materials by another name": {source: "Order,Stock code,Machine,Time\nW,P,X,1\nW,Q,X,1\n", follow: map[string]string{`--column "material=Stock code"`: "W X:1"}},
	"a time added once":         {source: "Order,Machine,Min/pc,Qty,Handling (min)\nA,X,2,10,3\n", follow: map[string]string{`--column "fixed time=Handling (min)"`: "A X:23"}},
	"unknown machines":          {source: "Order,Due,Style,Kiln,Dipper\nA,9,ab,1,2\n", follow: map[string]string{`--machines "Kiln,Dipper"`: "A Kiln:1 Dipper:2 due 9"}},
	"table of other data":       {source: "Item,Machine,Time\nP,X,2\n[maintenance]\nWho,Phone\nAnn,1\n", follow: map[string]string{`--ignore "maintenance"`: "P X:2"}},
}

func TestFollowingEachHintGivesTheRightInstance(t *testing.T) {
	for name, c := range hintCases {
		t.Run(name, func(t *testing.T) {
			path := saveSource(t, c.source)
			_, said := readWith(t, path, c.flags)
			for hint, want := range c.follow {
				printed, own, _ := strings.Cut(hint, "|") // what follows a bar is the user's own: it fills a blank, or is added
				flags := strings.NewReplacer("HEADING", own, "TABLE", own).Replace(printed)
				if flags == printed {
					flags += own
				}
				if got, then := readWith(t, path, c.flags+" "+flags); !strings.Contains(said, printed) || got != want {
					t.Errorf("after\n%s\n%s gave %q, not %q\n%s", said, flags, got, want, then)
				}
			}
			for hint, edit := range c.edit {
				if got, then := readWith(t, saveSource(t, edit[0]), c.flags); !strings.Contains(said, hint) || got != edit[1] {
					t.Errorf("after\n%s\n%q gave %q, not %q\n%s", said, hint, got, edit[1], then)
				}
			}
		})
	}
}

func TestFollowingTheHintToAFolder(t *testing.T) {
	const routes, orders = "Product,Machine,Time\nP,X,2\n", "-- orders.csv\nOrder,Product,Qty\nA,P,3\n"
	for _, c := range []struct{ folder, file, flags string }{
		{orders + "-- routing.csv\n" + routes, "routing.csv", ""},
		{orders + "-- routing.csv\n" + routes, "orders.csv", ""},
		{orders + "-- new.csv\n" + routes + "-- routing.csv\nProduct,Machine,Time\nP,X,9\n", "new.csv", `--sheet "new"`},
	} {
		dir := saveSource(t, c.folder)
		_, said := readWith(t, filepath.Join(dir, c.file), "")
		if got, _ := readWith(t, dir, c.flags); !strings.Contains(said, "give the folder "+dir) || !strings.Contains(said, c.flags) || got != "A X:6" {
			t.Errorf("%s: after\n%s\nthe folder gave %q", c.file, said, got)
		}
	}
}

func saveSource(t *testing.T, source string) string {
	dir := t.TempDir()
	path, files := dir, strings.Split(source, "-- ")[1:]
	if len(files) == 0 {
		path, files = filepath.Join(dir, "f.csv"), []string{"f.csv\n" + source}
	}
	for _, file := range files {
		name, content, _ := strings.Cut(file, "\n")
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return path
}

// readWith takes flags as they are typed. It returns the instance in a line, and all that a user would be told.
func readWith(t *testing.T, path, flags string) (instance, said string) {
	cmd := new(cobra.Command)
	input := addInputFlags(cmd)
	shell := csv.NewReader(strings.NewReader(strings.TrimSpace(flags)))
	shell.Comma = ' '
	args, _ := shell.Read() // no flags make no record
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	var summary []string
	input.options.Summary = &summary
	in, warnings, err := format.ReadInstance(path, input.options)
	if err != nil {
		return "", err.Error()
	}
	var parts []string
	for _, part := range in.Parts {
		parts = append(parts, partLine(part))
	}
	return strings.Join(parts, "; "), strings.Join(append(summary, warnings...), "\n")
}

func partLine(part shop.Part) string {
	line := part.ID
	add := func(applies bool, format string, args ...any) {
		if applies {
			line += fmt.Sprintf(format, args...)
		}
	}
	for s, step := range part.Route {
		add(true, " %s:%s", step.Machine, step.Time)
		if s < len(part.Alternatives) {
			for _, other := range part.Alternatives[s] {
				add(true, "|%s:%s", other.Machine, other.Time)
			}
		}
	}
	add(part.Release != 0, " from %s", part.Release)
	add(part.Due != nil, " due %s", part.Due)
	add(part.EarlinessCost != 0, " early %s", part.EarlinessCost)
	add(part.TardinessCost != shop.Unit, " late %s", part.TardinessCost)
	for _, cell := range slices.Sorted(maps.Keys(part.MoveTimes)) {
		add(true, " into %s %s", cell, part.MoveTimes[cell])
	}
	return line
}
