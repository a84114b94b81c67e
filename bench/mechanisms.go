package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
)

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

// A study leaves out mechanisms from runs which all lack those in always.
type study struct {
	name string
	effort
	always     []bypass
	subjects   []subject
	mechanisms []mechanism
}

// subject is a bundled shop, or a published one if its name has a folder.
type subject struct {
	name       string
	isMakespan bool
	flags      []any
}

var shopsInPieces = []subject{
	{name: "machining1000"}, {name: "line800"}, {name: "cells2000"}, {name: "line800-on-time"},
	{name: "assembly1000"}, {name: "factory2000"}, {name: "plant300"}, {name: "workshop400"},
}

// firstRulesOnly keeps the luck of the search for rules out of a comparison.
var firstRulesOnly = []bypass{
	{"shopswarm/rule_search.go", "isOpen", "return len(s.Records) == 0"}, {"shopswarm/rota.go", "rulesAreDue", "return false"},
}

var studies = []study{
	{"First plans", effort{1, 1000}, nil, shopsInPieces, []mechanism{
		{"Search for rules", firstRulesOnly},
		without("Zones", "floor/groups.go", "findZones", "s.Zones = 1; return"),
		without("Triage", "shopswarm/rules.go", "triage", "return nil"),
		without("Booking", "timetable/dispatch.go", "DispatchByZone", "for k := range rules { rules[k][Booking] = 0 }"),
	}},
	{"Annealing in pieces", effort{1, 800}, firstRulesOnly, shopsInPieces, []mechanism{
		without("Justification", "timetable/justify.go", "justifyRate", "return 0"),
		without("Forecast", "timetable/settle.go", "firstForecast", "return mostDelays + 1"),
		without("Mix of moves by merit", "timetable/merits.go", "add", "return"),
		without("Moves from costly parts", "timetable/critical.go", "refocus", "return"),
		without("Oscillation", "shopswarm/cooling.go", "oscillate", "return aim"),
		withoutMove("reinsert", "moves.go", "reinsert"), withoutMove("unblock", "moves.go", "unblock"),
		withoutMove("fill gap", "moves.go", "fillGap"), withoutMove("change option", "moves.go", "changeMachine"),
		withoutMove("reinsert part", "part_moves.go", "reinsertPart"), withoutMove("overtake", "part_moves.go", "overtake"),
	}},
	{"Teams", effort{4, 200}, firstRulesOnly, shopsInPieces, []mechanism{
		without("Prices at borders", "timetable/aim.go", "exitCost", "if time <= exit.Deadline { return 0 }"),
	}},
	{"Small shops", effort{1, 300}, nil, []subject{
		{name: "factory40"}, {name: "plant40"}, {"large6", false, []any{"--model", "shop"}}, {name: "job-shop-tardiness/la29_f1.3.txt"},
		{"job-shop/ta23.txt", true, nil}, {"hybrid-flow/781.txt", true, nil}, {"dag/DAFJS21.txt", true, nil},
		{"operators/la40.txt", true, []any{"--operators", 10}},
	}, []mechanism{
		without("Tabu search", "shopswarm/descents.go", "tabuShare", "return 0"),
		without("Annealing of orders", "shopswarm/shorteners.go", "newShorteners", "return s"),
		without("Pool and relinking", "shopswarm/descents.go", "poolSize", "return 1"),
	}},
	{"Due dates", effort{1, 100}, nil, []subject{{name: "just-in-time/loose-equal_10x10_1.txt"}, {name: "job-shop-tardiness/la38_f1.3.txt"}}, []mechanism{
		withoutMove("nudge", "part_moves.go", "nudge"),
		without("Punctual parts stand firm", "timetable/settle.go", "settle", "firm = false"),
		without("Annealing of the graph", "shopswarm/descents.go", "onlyTardinessCounts", "return false"),
	}},
	{"Setups", effort{1, 400}, firstRulesOnly, []subject{{name: "line800"}}, []mechanism{
		without("Price on setups", "shopswarm/compass.go", "withSetups", "return aim"), withoutMove("join family", "moves.go", "joinFamily"),
	}},
	{"Long runs", effort{1, 5000}, firstRulesOnly, []subject{{name: "machining1000"}, {name: "cells2000"}, {name: "plant300"}, {name: "factory400"}}, []mechanism{
		without("Heat by success", "shopswarm/cooling.go", "endCycle", "return"),
	}},
	{"Special shops", effort{1, 600}, nil, []subject{
		{"due-dates/50x20_1", false, []any{"--model", "shop"}}, {"job-shop-large/tai_100_100_1.txt", true, nil}, {name: "machining6000"},
	}, []mechanism{
		without("Start as a flow shop", "shopswarm/flowshop.go", "newFlowShop", "return nil"),
		without("Moves of alike parts", "timetable/part_moves.go", "alikePart", "return 0, false"),
		without("Windows of tabu search", "shopswarm/windows.go", "cutWindows", "return k.cutSide(t)"),
		without("Annealing in a slow opening", "shopswarm/rule_search.go", "isSlow", "return false"),
	}},
}

// mechanisms leaves out one at a time, and gives the least cost or makespan in percent above that of the whole search.
func (b *bench) mechanisms() {
	for _, s := range studies {
		if !strings.Contains(s.name, b.only) {
			continue
		}
		columns := []string{s.name + ": left out"}
		for _, shop := range s.subjects {
			columns = append(columns, strings.TrimSuffix(filepath.Base(shop.name), ".txt"))
		}
		header(columns...)
		whole := b.outcomes(s, nil, 0)
		row("Nothing | %s", joined("%.0f", whole))
		compare := func(name string, lacking []float64) {
			for k := range lacking {
				lacking[k] = math.Round(10*excess(lacking[k], whole[k])) / 10
			}
			row("%s | %s", name, joined("%+g", lacking))
		}
		compare("Nothing, other seeds", b.outcomes(s, nil, b.seeds))
		for _, m := range s.mechanisms {
			compare(m.name, b.outcomes(s, m.bypasses, 0))
		}
	}
}

// outcomes returns the mean for each subject of a study, over the seeds after those to skip.
func (b *bench) outcomes(s study, bypasses []bypass, skip int) []float64 {
	lacking, means := *b, make([]float64, len(s.subjects))
	lacking.binary = b.build(slices.Concat(s.always, bypasses))
	var group errgroup.Group
	group.SetLimit(cpu.Cores())
	for k, shop := range s.subjects {
		path, measure := b.locate(shop.name), totalCost
		if shop.isMakespan {
			measure = makespan
		}
		flags := slices.Concat([]any{"--islands", s.islands, "--iterations", s.iterations, "--front-size", 5}, shop.flags)
		group.Go(func() (err error) {
			defer catch(&err)
			means[k] = mean(b.overSeeds(func(seed int) float64 { return least(lacking.solve(path, skip+seed, flags...).front, measure) }))
			return nil
		})
	}
	check(group.Wait())
	return means
}

func (b *bench) locate(name string) string {
	if strings.Contains(name, "/") {
		return b.in("")(name)
	}
	return b.instance(size{name: name})
}
