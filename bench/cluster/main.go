//go:build linux

// Command cluster measures a cluster of real processes on loopback, and prints tables in Markdown.
//
//	go build ./cmd/cellswarm && go run ./bench/cluster [-tables NAME,...] [-time 20s] [INSTANCE...]
//
//	scaling   how the work of an async run grows with workers
//	speedup   how much sooner two workers end a sync run, against what two cores allow
//	costs     what messaging and checkpoints cost
//	sizes     what a run of many islands takes
//	traffic   the bytes that workers move for each second of search, the end of the run included
//	link      what a slow link costs
//	crowd     whether every last report of 256 islands comes in
//	capacity  what the load of 256 cores costs broker and coordinator, and how many they could feed
//
// Without instances it generates two. The first instance serves all tables, the others only that of costs.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

var (
	program = flag.String("cellswarm", "./cellswarm", "the program to measure")
	wanted  = flag.String("tables", "scaling,costs,sizes", "the tables to print")
	budget  = flag.Duration("time", 20*time.Second, "of each run")
	rounds  = flag.Int("rounds", 3, "of the table speedup")
	modes   = flag.String("modes", "async,sync", "of the tables costs, traffic and capacity")

	scratch string // a folder that is deleted at the end
)

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(instances []string) error {
	dir, err := os.MkdirTemp("", "cellswarm-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	scratch = dir
	if len(instances) == 0 {
		for _, size := range [][3]int{{50, 40, 8}, {500, 50, 10}} {
			in := generate.Paper(size[0], size[1], size[2], 1)
			path := filepath.Join(dir, in.Name+".json")
			if err := os.WriteFile(path, format.EncodeInstance(in), 0o600); err != nil {
				return err
			}
			instances = append(instances, path)
		}
	}
	tables := map[string]func([]string) error{
		"scaling": scaling, "costs": costs, "sizes": sizes, "speedup": speedup, "traffic": traffic, "link": link, "crowd": crowd, "capacity": capacity,
	}
	for name := range strings.SplitSeq(*wanted, ",") {
		if tables[name] == nil {
			return fmt.Errorf("there is no table %q: use one of %v", name, slices.Sorted(maps.Keys(tables)))
		}
		if err := tables[name](instances); err != nil {
			return err
		}
	}
	return nil
}

// scaling counts iterations, which are equal amounts of work; evaluations are not. If workers search all the
// time and yet do less each, the machine's cores are holding each other up.
func scaling(instances []string) error {
	fmt.Println("| One-core workers | Iterations a second | Against one | Time spent searching |\n|---|---|---|---|")
	var alone float64
	for workers := 1; workers <= 2; workers++ {
		m, err := measure(trial{instance: instances[0], mode: "async", workers: workers, islands: 2})
		if err != nil {
			return err
		}
		rate := m.worker["iterations_total"] / m.seconds
		if workers == 1 {
			alone = rate
		}
		searching := m.worker["search_seconds_total"] / m.seconds / float64(workers)
		fmt.Printf("| %d | %.0f | %.2f× | %.1f%% |\n", workers, rate, rate/alone, 100*searching)
	}
	return nil
}

// costs gives all processor time that is not search as a share of the search, start-up and output included, and the
// share of the run in which the worker's slot did not search. It has one worker, so the machine must have a core to spare.
func costs(instances []string) error {
	fmt.Println("\n| Instance | Mode | Worker | Coordinator | Broker | Sum | Slot not searching |\n|---|---|---|---|---|---|---|")
	for _, instance := range instances {
		for mode := range strings.SplitSeq(*modes, ",") {
			m, err := measure(trial{instance: instance, mode: mode, workers: 1, islands: 2})
			if err != nil {
				return err
			}
			fmt.Printf("| %s | %s |", filepath.Base(instance), mode)
			search, sum := m.worker["search_seconds_total"], 0.0
			for _, seconds := range []float64{m.workerCPU - search, m.coordinator.cpu, m.broker.cpu} {
				sum += seconds
				fmt.Printf(" %.1f%% |", 100*seconds/search)
			}
			fmt.Printf(" %.1f%% | %.1f%% |\n", 100*sum/search, 100*(1-search/m.seconds))
		}
	}
	return nil
}

func sizes(instances []string) error {
	fmt.Println("\n| Islands on two cores | Coordinator CPU | Coordinator memory | Broker CPU | Broker memory | Stored per island | Traffic per island |\n|---|---|---|---|---|---|---|")
	for _, islands := range []int{16, 64, 256} {
		m, err := measure(trial{instance: instances[0], mode: "async", workers: 2, islands: islands})
		if err != nil {
			return err
		}
		each := 1e3 * float64(islands)
		fmt.Printf("| %d | %.1f%% of a core | %.0f MB | %.1f%% of a core | %.0f MB | %.0f kB | %.1f kB/s |\n", islands,
			100*m.coordinator.cpu/m.seconds, m.coordinator.peak/1e6, 100*m.broker.cpu/m.seconds, m.broker.peak/1e6,
			m.stored/each, (m.sent+m.received)/each/m.seconds)
	}
	return nil
}
