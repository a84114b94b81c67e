package main

import (
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	// iterationTime turns --time into iterations. It is not measured, so that a race is the same on every machine.
	iterationTime   = 5 * time.Millisecond
	usualIterations = 60
	mostCores       = 4096
	mostEffort      = 1_000_000_000
)

// trialLength holds the flags of tune that say how long a trial is.
type trialLength struct {
	cores, iterations, effort int
	time                      time.Duration
}

func (l *trialLength) addFlags(flags *pflag.FlagSet) {
	flags.IntVar(&l.cores, "cores", 0, "race for a machine or cluster of this many cores, each of which does the same iterations")
	flags.IntVar(&l.iterations, "iterations", usualIterations, "with --cores: iterations on each core")
	flags.DurationVar(&l.time, "time", 0, "with --cores: the length of your runs, taken as 200 iterations a second")
	flags.IntVar(&l.effort, "effort", 480, "islands times iterations, for each trial")
}

// resolve returns the cores, or 0, and the effort of a trial that uses them all. The environment and the config file
// may hold a time or iterations for solve, so those yield to the command line, and count only with --cores.
func (l *trialLength) resolve(flags *pflag.FlagSet, faults *fault.List) (cores, effort int) {
	names := []string{"iterations", "time", "effort"}
	var typed []string
	flags.Visit(func(flag *pflag.Flag) { typed = append(typed, flag.Name) })
	given := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(typed, name) })
	switch {
	case l.cores < 0 || l.cores > mostCores:
		faults.Add("cores is %d: use 1 to %d", l.cores, mostCores)
		return 0, 0
	case len(given) > 1:
		faults.Add("--%s each set the length of a trial: give one of them", strings.Join(given, " and --"))
	case len(given) == 1 && given[0] != "effort" && l.cores == 0:
		faults.Add("--%s is for each core: add --cores, or give the total as --effort", given[0])
	case len(given) == 0:
		given = append(slices.DeleteFunc(names, func(name string) bool { return !flags.Changed(name) }), "iterations")
	}
	if l.cores == 0 || given[0] == "effort" {
		if least := max(1, l.cores); l.effort < least || l.effort > mostEffort {
			faults.Add("effort is %d: use %d to %d", l.effort, least, mostEffort)
		}
		return l.cores, l.effort
	}
	most := mostEffort / l.cores
	if given[0] == "time" {
		if longest := time.Duration(most) * iterationTime; l.time < iterationTime || l.time > longest {
			faults.Add("time is %s: use %s to %s", l.time, iterationTime, longest)
		}
		return l.cores, l.cores * int(l.time/iterationTime)
	}
	if l.iterations < 1 || l.iterations > most {
		faults.Add("iterations is %d: use 1 to %d", l.iterations, most)
	}
	return l.cores, l.cores * l.iterations
}
