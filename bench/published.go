package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

// record is a file's best known value. docs/benchmarks.md names the sources.
type record struct {
	file string
	best float64
}

// excess is that over a best known value, in percent. Where that is 0, each unit counts as 100%.
func excess(found, best float64) float64 { return 100 * (found - best) / max(best, 1) }

// gap is the mean excess.
func (b *bench) gap(instance string, budget time.Duration, measure func(pareto.Vector) float64, best float64, flags ...any) float64 {
	return mean(b.overSeeds(func(seed int) float64 {
		return excess(least(b.solve(instance, seed, append(flags, "--time", budget)...).front, measure), best)
	}))
}

func (b *bench) gapsOf(records []record, locate func(file string) string, measure func(pareto.Vector) float64) {
	header("Instance", "Best known", "Found", "Gap")
	var gaps []float64
	for _, r := range records {
		gap := b.gap(locate(r.file), 10*time.Second, measure, r.best)
		row("%s | %.0f | %.0f | %.2f%%", r.file, r.best, r.best*(1+gap/100), gap)
		gaps = append(gaps, gap)
	}
	row("**Mean** | | | **%.2f%%**", mean(gaps))
}

func (b *bench) in(folder string) func(file string) string {
	if b.public == "" {
		check(errors.New("this table needs the published files: give their folder with -public"))
	}
	return func(file string) string { return filepath.Join(b.public, folder, file) }
}

func (b *bench) taillard() {
	header("Parts × machines", "Time", "Mean gap", "Best known reached")
	var all []float64
	for number := 1; number <= generate.TaillardCount; number++ {
		in, best := generate.Taillard(number)
		budget := time.Duration(len(in.Parts)*len(in.Machines)) * 2 * time.Millisecond
		if all = append(all, b.gap(b.save("taillard", in), budget, makespan, float64(best))); number%10 == 0 {
			row("%d × %d | %s | %.3f%% | %d of 10", len(in.Parts), len(in.Machines), budget, mean(all[number-10:]), reached(all[number-10:]))
		}
	}
	row("**All** | | **%.3f%%** | %d of %d", mean(all), reached(all), len(all))
}

func reached(gaps []float64) int {
	return len(slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return gap > 0 }))
}

func (b *bench) dueDates() {
	b.gapsOf([]record{{"50x20_1", 38007}, {"50x20_2", 12832}, {"50x20_3", 17839}, {"100x20_1", 466420}, {"100x20_2", 358602}},
		b.in("due-dates"), tardiness)
}

// numbers hands out the whole numbers of a file, in order.
type numbers struct {
	path string
	left []string
}

func numbersIn(path string) *numbers {
	return &numbers{path, strings.Fields(string(must(os.ReadFile(path))))}
}

func (n *numbers) next() int {
	if len(n.left) == 0 {
		check(fmt.Errorf("%s ends too soon", n.path))
	}
	value := must(strconv.Atoi(n.left[0]))
	n.left = n.left[1:]
	return value
}

func (n *numbers) amount() shop.Number { return shop.Number(n.next()) * shop.Unit }

// flowLine has parts that visit all machines in order, and as yet no times.
func flowLine(model shop.Model, parts, machines int) *shop.Instance {
	in := &shop.Instance{Model: model, Parts: make([]shop.Part, parts)}
	var route []shop.Step
	for j := range machines {
		in.Machines, route = append(in.Machines, shop.Machine{ID: fmt.Sprint("M", j+1)}), append(route, shop.Step{Machine: fmt.Sprint("M", j+1)})
	}
	for i := range in.Parts {
		in.Parts[i] = shop.Part{ID: fmt.Sprint("P", i+1), Route: slices.Clone(route)}
	}
	return in
}

// wt100 reads 125 instances, each 100 times, 100 weights and 100 due dates, and their best known tardiness.
func (b *bench) wt100() (instances []*shop.Instance, best []float64) {
	file, records := numbersIn(b.in("single-machine")("wt100.txt")), numbersIn(b.in("single-machine")("wtbest100b.txt"))
	for range 125 {
		in := flowLine(shop.PaperModel, 100, 1)
		for _, set := range []func(*shop.Part){
			func(p *shop.Part) { p.Route[0].Time = file.amount() },
			func(p *shop.Part) { p.TardinessCost = file.amount() },
			func(p *shop.Part) { p.Due = new(file.amount()) },
		} {
			for i := range in.Parts {
				set(&in.Parts[i])
			}
		}
		instances, best = append(instances, in), append(best, float64(records.next()))
	}
	return instances, best
}

func (b *bench) weightedTardiness() {
	instances, best := b.wt100()
	var gaps []float64
	for k := 0; k < len(instances); k += 5 { // one of each kind
		gaps = append(gaps, b.gap(b.save("wt100", instances[k]), 2*time.Second, tardiness, best[k]))
	}
	header("Instances", "Mean gap", "Worst gap", "Best known reached")
	row("wt100 | %.4f%% | %.3f%% | %d of %d", mean(gaps), slices.Max(gaps), reached(gaps), len(gaps))
}

// commonDueDate gives each instance four due dates: a share h of its total time.
func (b *bench) commonDueDate() {
	header("Instances", "h = 0.2", "0.4", "0.6", "0.8", "Mean")
	for _, parts := range []int{20, 50} {
		name := fmt.Sprint("sch", parts)
		file, bounds := numbersIn(b.in("single-machine")(name+".txt")), numbersIn(b.in("single-machine")("bench.txt"))
		for bounds.next() != parts { // each size heads its 40 bounds
			for range 40 {
				bounds.next()
			}
		}
		count, gaps := file.next(), make([]float64, 4)
		for range count {
			in, total := flowLine(shop.ShopModel, file.next(), 1), shop.Number(0)
			for i := range in.Parts {
				part := &in.Parts[i]
				part.Route[0].Time, part.EarlinessCost, part.TardinessCost = file.amount(), file.amount(), file.amount()
				total += part.Route[0].Time / shop.Unit
			}
			for h := range gaps {
				for i := range in.Parts {
					in.Parts[i].Due = new(total * shop.Number(h+1) / 5 * shop.Unit)
				}
				gaps[h] += b.gap(b.save(name, in), time.Second, totalCost, float64(bounds.next())) / float64(count)
			}
		}
		row("%s | %s | **%.2f%%**", name, joined("%.2f%%", gaps), mean(gaps))
	}
}

// setups reads the times part by part, and then for each machine a matrix of setups whose row is the part before.
func (b *bench) setups() {
	b.gapsOf([]record{{"1.txt", 1330}, {"121.txt", 1567}, {"361.txt", 2065}}, func(name string) string {
		file := numbersIn(b.in("setups")(name))
		in := flowLine(shop.ShopModel, file.next(), file.next())
		for _, part := range in.Parts {
			for j := range part.Route {
				part.Route[j].Time = file.amount()
			}
		}
		for _, machine := range in.Machines {
			for _, from := range in.Parts {
				for _, to := range in.Parts {
					in.Setups = append(in.Setups, shop.Setup{Machine: machine.ID, From: from.ID, To: to.ID, Time: file.amount()})
				}
			}
		}
		return b.save("setups", in)
	}, makespan)
}
