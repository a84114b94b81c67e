package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"text/tabwriter"
	"time"

	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/tune"
)

// showRace returns a function that logs each drop, and draws a bar on a terminal or else logs each round.
func showRace(c *console, budget time.Duration) func(tune.Progress) {
	recalled := 0
	return func(p tune.Progress) {
		for _, name := range p.Dropped {
			c.log.Info("dropped", "candidate", name, "round", p.Round)
		}
		if p.Recalled {
			recalled++
		}
		if p.Recalled || p.Dropped != nil {
			return
		}
		if recalled > 0 {
			c.log.Info("resumed", "earlier_trials", recalled)
			recalled = 0
		}
		stage, spent := "round", p.Spent.Round(time.Second)
		if p.Confirming {
			stage = "fresh seed"
		}
		if c.columns() > 0 {
			c.drawProgress(min(1, p.Spent.Seconds()/budget.Seconds()),
				fmt.Sprintf(" %s  %s %d, trial %d of %d  %s left", spent, stage, p.Round, p.Done, p.Trials, counted(p.Contenders, "candidate")))
		} else if p.Done == p.Trials {
			c.log.Info("finished "+stage, "number", p.Round, "contenders", p.Contenders, "spent", spent.String())
		}
	}
}

// trialLog passes on each message of the trials' coordinators once, such as that they wait for a worker.
// It leaves out that nothing can migrate, which the race has said of those candidates where it is news.
func trialLog(log *slog.Logger) *slog.Logger {
	return slog.New(onceHandler{log.Handler(), new(sync.Map)})
}

type onceHandler struct {
	slog.Handler
	seen *sync.Map
}

func (h onceHandler) Handle(ctx context.Context, record slog.Record) error {
	if _, again := h.seen.LoadOrStore(record.Message, nil); again || strings.HasPrefix(record.Message, "nothing can migrate") {
		return nil
	}
	return h.Handler.Handle(ctx, record)
}

func printOutcome(out io.Writer, o *tune.Outcome, dir string) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if o.Rounds > 0 {
		fmt.Fprintln(w, "candidate\trounds\tscore\tgain over the default\tstatus")
		for _, s := range o.Ranking {
			fmt.Fprintf(w, "%s\t%d\t%s\t%s\t%s\n", text.Printable(s.Name), s.Score.Count, s.Score, s.Gain.Signed(), s.Status())
		}
		fmt.Fprintf(w, "A score is the hypervolume, in per cent of that of all trials together; ± is the %s interval.\n\n", o.Confidence())
	}
	for _, d := range o.Duels {
		fmt.Fprintf(w, "%q against %q on %s: %s, p = %.2g, %s\n",
			o.Ranking[0].Name, d.Rival, counted(d.Gain.Count, "fresh seed"), d.Gain.Signed(), d.P, d.Finding())
	}
	fmt.Fprintf(w, "%s\nWrote %s, and beside it tuning.html, ranking.csv and trials.csv\n", o.Verdict(), filepath.Join(dir, "best.yaml"))
	return w.Flush()
}
