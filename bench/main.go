// Command bench reruns the tables of docs/benchmarks.md, and prints them as Markdown:
//
//	go run ./bench [flags] TABLE...
//
// Every figure comes from the cellswarm binary, which it builds from this checkout and runs as a user would.
package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var tables = map[string]func(*bench){
	"fronts": (*bench).fronts, "scale": (*bench).scale, "ablation": (*bench).ablation, "migration": (*bench).migration,
	"replan": (*bench).replan,
	"pagmo":  (*bench).pagmo, "plot": (*bench).plot, "paper": (*bench).paper,
	"taillard": (*bench).taillard, "due-dates": (*bench).dueDates, "weighted-tardiness": (*bench).weightedTardiness,
	"common-due-date": (*bench).commonDueDate, "setups": (*bench).setups, "factories": (*bench).factories,
	"moves": (*bench).moves, "vast-factory": (*bench).vastFactory, "job-shop-islands": (*bench).jobShopIslands,
	"islands": (*bench).islands, "many-islands": (*bench).manyIslands, "async-islands": (*bench).asyncIslands,
	"kinds": (*bench).kinds, "mechanisms": (*bench).mechanisms,
	"ta": published("ta"), "dmu": published("dmu"), "job-shop-large": published("job-shop-large"), "job-shop-tardiness": published("job-shop-tardiness"),
	"flexible": published("brandimarte", "dauzere-peres", "barnes", "hurink"), "just-in-time": published("just-in-time"),
	"hybrid-flow": published("hybrid-flow"), "dag": published("dag"), "operators": published("operators"), "workers": published("workers"),
}

type bench struct {
	instances, references, public string
	seeds                         int
	only                          string
	binary, work                  string
}

func main() {
	var b bench
	flag.StringVar(&b.instances, "instances", "", "`folder` with small1.json, large1.json, huge1.json, factory400.json and so on (default: the bundled ones)")
	flag.StringVar(&b.references, "references", "", "`folder` with a reference front for each, such as small1.txt (default: the bundled ones)")
	flag.StringVar(&b.public, "public", "", "`folder` with the published benchmarks: see docs/benchmarks.md")
	flag.StringVar(&b.only, "only", "", "the `name` of the one shop to run in the table islands, or of the one study in mechanisms (default: all)")
	flag.IntVar(&b.seeds, "seeds", 3, "runs to take the mean of")
	flag.Parse()
	if flag.NArg() == 0 || b.seeds < 1 || slices.ContainsFunc(flag.Args(), func(name string) bool { return tables[name] == nil }) {
		fmt.Fprintln(os.Stderr, "usage: go run ./bench [flags] TABLE...\ntables:", strings.Join(slices.Sorted(maps.Keys(tables)), ", "))
		flag.PrintDefaults()
		os.Exit(2)
	}
	if b.instances != "" && b.references == "" {
		fmt.Fprintln(os.Stderr, "bench: the bundled fronts belong to the bundled instances: give -references along with -instances")
		os.Exit(2)
	}
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// failure carries an error from must up to run: no table can go on after one.
type failure struct{ error }

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// catch, when deferred, turns a failure back into an error.
func catch(err *error) {
	switch stopped := recover().(type) {
	case nil:
	case failure:
		*err = stopped
	default:
		panic(stopped)
	}
}

func (b *bench) run(names []string) (err error) {
	defer catch(&err)
	b.work = must(os.MkdirTemp("", "cellswarm-bench-"))
	defer os.RemoveAll(b.work)
	b.binary = filepath.Join(b.work, "cellswarm")
	execute(exec.Command("go", "build", "-o", b.binary, "github.com/cellswarm/cellswarm/cmd/cellswarm"))
	for _, name := range names {
		fmt.Printf("\n### %s\n", name)
		tables[name](b)
	}
	return nil
}

func execute(command *exec.Cmd) []byte {
	var complaints strings.Builder
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		check(fmt.Errorf("%s: %w\n%s", command, err, complaints.String()))
	}
	return output
}

func header(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func row(format string, values ...any) { fmt.Printf("| "+format+" |\n", values...) }

// joined formats values as the cells of a row.
func joined(format string, values []float64) string {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = fmt.Sprintf(format, value)
	}
	return strings.Join(cells, " | ")
}
