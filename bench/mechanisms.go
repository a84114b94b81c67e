package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A bypass puts statements at the start of a function of the shop model's search. The product so needs no switch for
// each of its mechanisms.
type bypass struct{ file, function, statements string }

type mechanism struct {
	name     string
	bypasses []bypass
}

func without(name, file, function, statements string) mechanism {
	return mechanism{name, []bypass{{file, function, statements}}}
}

func withoutMove(name, file, function string) mechanism {
	return without("Move: "+name, "timetable/"+file, function, "return false")
}

var mechanisms = []mechanism{
	{"Search for rules", []bypass{
		{"shopswarm/rule_search.go", "isOpen", "return len(s.Records) == 0"}, {"shopswarm/rota.go", "rulesAreDue", "return false"},
	}},
	without("Zones", "floor/groups.go", "findZones", "s.Zones = 1; return"),
	without("Triage", "shopswarm/rules.go", "triage", "return nil"),
	without("Booking", "timetable/dispatch.go", "DispatchByZone", "for k := range rules { rules[k][Booking] = 0 }"),
	without("Justification", "timetable/justify.go", "justifyRate", "return 0"),
	without("Forecast", "timetable/settle.go", "firstForecast", "return mostDelays + 1"),
	without("Prices at borders", "timetable/aim.go", "exitCost", "if time <= exit.Deadline { return 0 }"),
	without("Price on setups", "shopswarm/compass.go", "withSetups", "return aim"),
	without("Mix of moves by merit", "timetable/merits.go", "add", "return"),
	without("Moves from costly parts", "timetable/critical.go", "refocus", "return"),
	without("Punctual parts stand firm", "timetable/settle.go", "settle", "firm = false"),
	without("Heat by success", "shopswarm/cooling.go", "endCycle", "return"),
	withoutMove("reinsert", "moves.go", "reinsert"), withoutMove("swap", "moves.go", "swap"),
	withoutMove("unblock", "moves.go", "unblock"), withoutMove("join family", "moves.go", "joinFamily"),
	withoutMove("fill gap", "moves.go", "fillGap"), withoutMove("change option", "moves.go", "changeMachine"),
	withoutMove("shift part", "part_moves.go", "shiftPart"), withoutMove("reinsert part", "part_moves.go", "reinsertPart"),
	withoutMove("overtake", "part_moves.go", "overtake"), withoutMove("to due date", "part_moves.go", "moveToDueDate"),
	withoutMove("nudge", "part_moves.go", "nudge"),
}

// mechanisms leaves out one at a time, and gives the least total cost in percent above that of the whole search.
func (b *bench) mechanisms() {
	shops := []string{"machining1000", "line800", "cells2000", "cells2000-on-time", "assembly1000", "factory2000", "plant300", "workshop400"}
	costs := func(b bench) (means []float64) {
		for _, name := range shops {
			means = append(means, mean(b.overSeeds(func(seed int) float64 {
				return least(b.solve(b.instance(size{name: name}), seed, "--islands", 2, "--iterations", 800, "--front-size", 5).front, totalCost)
			})))
		}
		return means
	}
	header(slices.Concat([]string{"Left out"}, shops)...)
	whole := costs(*b)
	row("Nothing: the cost | %s", joined("%.0f", whole))
	for _, m := range mechanisms {
		if !strings.Contains(m.name, b.only) {
			continue
		}
		lacking := *b
		lacking.binary = b.build(m)
		above := costs(lacking)
		for k := range above {
			above[k] = excess(above[k], whole[k])
		}
		row("%s | %s", m.name, joined("%+.0f%%", above))
	}
}

// build returns a binary that lacks a mechanism.
func (b *bench) build(m mechanism) string {
	replaced := map[string]string{}
	for k, by := range m.bypasses {
		path := must(filepath.Abs(filepath.Join("island", "internal", by.file)))
		replaced[path] = filepath.Join(b.work, fmt.Sprint("bypass", k, ".go"))
		check(os.WriteFile(replaced[path], must(by.apply(path)), 0o644))
	}
	overlay, binary := filepath.Join(b.work, "overlay.json"), filepath.Join(b.work, "lacking")
	check(os.WriteFile(overlay, must(json.Marshal(map[string]any{"Replace": replaced})), 0o644))
	execute(exec.Command("go", "build", "-overlay", overlay, "-o", binary, "github.com/cellswarm/cellswarm/cmd/cellswarm"))
	return binary
}

// apply returns the changed source of a file.
func (by bypass) apply(path string) ([]byte, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, declared := range file.Decls {
		if function, isFunction := declared.(*ast.FuncDecl); isFunction && function.Name.Name == by.function {
			at := files.Position(function.Body.Lbrace).Offset + 1
			return slices.Concat(source[:at], []byte(" "+by.statements+";"), source[at:]), nil
		}
	}
	return nil, fmt.Errorf("%s has no function %s: mend the list of mechanisms", path, by.function)
}
