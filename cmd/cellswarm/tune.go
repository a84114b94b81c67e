package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/tune"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

const largestSpace = 1 << 20

type tuneFlags struct {
	race       tune.Options
	base       config.Settings
	space, out string
	length     trialLength
	broker     *config.Broker
	input      *inputFlags
	logs       *logFlags
}

func newTuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune INSTANCE...",
		Short: "Race migration and search settings, and write the best",
		Long: `Race settings against each other on the same instances and seeds, and drop the losers. With --cores and
--time or --iterations, each trial is the run that so many cores would do; otherwise all get the same total --effort.
The leader wins only if it also beats the default on fresh seeds; the default is what the flags for settings say.

The folder gets best.yaml, which --config reads, tuning.html, ranking.csv and trials.csv. The same command resumes
an interrupted race, and a larger --budget extends one. With --nats, the trials run on that broker's workers.`,
		Example: `  cellswarm tune monday.xlsx tuesday.xlsx --budget 10m --out tuned
  cellswarm tune shop.json --cores 16 --time 5s --score cost --budget 1h --out tuned
  cellswarm tune shop.json --space space.yaml --islands 32 --effort 3200 --budget 1h --out tuned
  cellswarm solve shop.json --config tuned/best.yaml`,
		Args: cobra.MinimumNArgs(1),
	}
	f, flags := &tuneFlags{base: config.Default()}, cmd.Flags()
	flags.SortFlags = false
	flags.DurationVar(&f.race.Budget, "budget", 0, "time for all trials, such as 10m, with those before an interruption (required)")
	flags.StringVar(&f.out, "out", "", "`folder` for the outcome and for resuming (required)")
	flags.StringVar(&f.space, "space", "", "YAML `file` of the candidates (default: about a dozen that each change one setting)")
	f.length.addFlags(flags)
	flags.StringVar(&f.race.Score, "score", tune.Scores[0], "what ranks a trial: its front's hypervolume, or cost, the least earliness plus tardiness")
	offer(cmd, "score", tune.Scores...)
	flags.Float64Var(&f.race.Alpha, "alpha", 0.05, "significance level")
	flags.IntVar(&f.race.Parallel, "parallel", 1, "trials at a time, for more cores than a trial has islands")
	settings := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	settings.SortFlags = false
	f.base.AddFlags(settings)
	settings.Lookup("islands").Usage = "number of populations (default: one for each of --cores, or else 8)"
	settings.VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(tune.Budgets, flag.Name) {
			flags.AddFlag(flag)
		}
	})
	offerPolicies(cmd)
	f.broker, f.input, f.logs = addBrokerFlags(cmd), addInputFlags(cmd), addLogFlags(cmd)
	cmd.RunE = f.run
	return cmd
}

func (f *tuneFlags) run(cmd *cobra.Command, paths []string) error {
	c, err := f.logs.console(cmd, false)
	if err != nil {
		return err
	}
	if err := f.check(cmd.Flags()); err != nil {
		return err
	}
	if err := f.readCandidates(); err != nil {
		return err
	}
	if err := f.readInstances(c.log, paths); err != nil {
		return err
	}
	warnings, err := f.race.Prepare()
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		c.log.Warn(warning)
	}
	if err := f.openJournal(c.log); err != nil {
		return err
	}
	defer f.race.Journal.Close()

	f.race.Solve = f.solver(c.log)
	ctx, stop := interruptible(cmd)
	defer stop()
	if err := f.awaitCluster(ctx); err != nil {
		return err
	}
	length := []any{"effort", f.race.Effort}
	if cores := f.race.Cores; cores > 0 {
		length = []any{"cores", cores, "iterations", f.race.Effort / cores}
	}
	c.log.Info("racing", slices.Concat([]any{"candidates", len(f.race.Candidates)}, length, []any{"budget", f.race.Budget.String()})...)
	display := showRace(c, f.race.Budget)
	f.race.Progress = display.update
	outcome, err := tune.Run(ctx, f.race)
	display.stop()
	if err != nil {
		return err
	}
	if err := outcome.Write(f.out); err != nil {
		return err
	}
	return printOutcome(cmd.OutOrStdout(), outcome, f.out)
}

func (f *tuneFlags) check(flags *pflag.FlagSet) error {
	var faults fault.List
	if f.race.Budget <= 0 {
		faults.Add("there is no budget: give one such as --budget 10m")
	}
	if f.out == "" {
		faults.Add("there is no folder for the outcome: name one with --out")
	}
	if !(f.race.Alpha > 0 && f.race.Alpha < 1) {
		faults.Add("alpha is %v: use a level between 0 and 1, such as 0.05", f.race.Alpha)
	}
	f.race.Cores, f.race.Effort = f.length.resolve(flags, &faults)
	if f.race.Parallel < 1 {
		faults.Add("parallel is %d: use 1 or more", f.race.Parallel)
	}
	return faults.Err()
}

func (f *tuneFlags) readCandidates() error {
	f.base.Islands = cmp.Or(f.base.Islands, f.race.Cores)
	if f.space == "" {
		f.race.Candidates = tune.DefaultSpace(f.base, f.race.Cores)
		return nil
	}
	return format.ParseFile(f.space, largestSpace, func(source string) (err error) {
		f.race.Candidates, err = tune.ParseSpace(source, f.base)
		return err
	})
}

func (f *tuneFlags) readInstances(log *slog.Logger, paths []string) error {
	for _, path := range paths {
		in, warnings, err := format.ReadInstance(path, f.input.options)
		if err != nil {
			return err
		}
		for _, warning := range warnings {
			log.Warn(warning)
		}
		if _, err := problem.New(in); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		f.race.Instances = append(f.race.Instances, in)
	}
	return nil
}

func (f *tuneFlags) openJournal(log *slog.Logger) error {
	build, err := tune.ThisBuild()
	if err != nil {
		log.Warn("the program cannot read its own file to tell its build, so this race cannot be resumed", "cause", err)
		build = rand.Text()
	}
	f.race.Journal, err = tune.OpenJournal(f.out, build)
	if err == nil && f.race.Journal.Outdated > 0 {
		log.Warn("the folder holds trials of another build of cellswarm, which are not reused", "trials", f.race.Journal.Outdated)
	}
	return err
}

func (f *tuneFlags) solver(log *slog.Logger) tune.Solver {
	if f.broker.URL == "" {
		cpu.SpareThread()
		return cellswarm.Solve
	}
	options := coordinator.Options{Broker: *f.broker, Remove: true, Logger: trialLog(log)}
	return func(ctx context.Context, in *shop.Instance, s config.Settings) (*result.Result, error) {
		return coordinator.Run(ctx, in, s, options)
	}
}

// awaitCluster has the smallest run done there, so that the wait for a broker and a worker costs no budget.
func (f *tuneFlags) awaitCluster(ctx context.Context) error {
	if f.broker.URL == "" {
		return nil
	}
	smallest := config.Default()
	smallest.Islands, smallest.Iterations = 1, 1
	_, err := f.race.Solve(ctx, f.race.Instances[0], smallest)
	return err
}
