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

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/tune"
)

// raceDisplay logs each drop, and draws a bar on a terminal or else logs each round.
type raceDisplay struct {
	console *console
	budget  time.Duration
	done    chan struct{}
	ticking sync.WaitGroup

	mutex    sync.Mutex
	latest   tune.Progress
	since    time.Time // when that came
	recalled int
}

// showRace keeps the bar moving between trials, which can take minutes, until stop is called.
func showRace(c *console, budget time.Duration) *raceDisplay {
	d := &raceDisplay{console: c, budget: budget, done: make(chan struct{}), since: time.Now()}
	d.ticking.Go(func() {
		for {
			d.draw()
			select {
			case <-d.done:
				return
			case <-time.After(time.Second / 2):
			}
		}
	})
	return d
}

func (d *raceDisplay) stop() {
	close(d.done)
	d.ticking.Wait()
	d.console.draw("")
}

func (d *raceDisplay) update(p tune.Progress) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	log := d.console.log
	if p.Shortfall != "" {
		log.Warn("the budget is too small for a sound race. " + p.Shortfall)
	}
	for _, name := range p.Dropped {
		log.Info("dropped", "candidate", name, "round", p.Round)
	}
	if p.Dropped != nil {
		return
	}
	d.latest, d.since = p, time.Now()
	if p.Recalled {
		d.recalled++
		return
	}
	if d.recalled > 0 {
		log.Info("resumed", "earlier_trials", d.recalled)
		d.recalled = 0
	}
	if d.console.columns() == 0 && p.Done == p.Trials {
		log.Info("finished "+stageOf(p), "number", p.Round, "contenders", p.Contenders, "spent", p.Spent.Round(time.Second).String(),
			"percent", int(100*d.fraction(p.Spent)))
	}
}

func (d *raceDisplay) draw() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.console.columns() == 0 {
		return
	}
	p, spent := d.latest, d.latest.Spent+time.Since(d.since)
	text := fmt.Sprintf(" %3.0f%% %s", 100*d.fraction(spent), spent.Round(time.Second))
	if p.Trials > 0 {
		text += fmt.Sprintf("  %s %d, trial %d of %d  %s left", stageOf(p), p.Round, p.Done, p.Trials, counted(p.Contenders, "candidate"))
	}
	d.console.drawProgress(d.fraction(spent), text)
}

func (d *raceDisplay) fraction(spent time.Duration) float64 {
	return min(1, spent.Seconds()/d.budget.Seconds())
}

func stageOf(p tune.Progress) string {
	if p.Confirming {
		return "fresh seed"
	}
	return "round"
}

// trialLog passes on each message of the trials' coordinators once, such as that they wait for a worker.
// It leaves out that nothing can migrate or a setting does not apply, which the race has said where it is news.
func trialLog(log *slog.Logger) *slog.Logger {
	return slog.New(onceHandler{log.Handler(), new(sync.Map)})
}

type onceHandler struct {
	slog.Handler
	seen *sync.Map
}

func (h onceHandler) Handle(ctx context.Context, record slog.Record) error {
	said := strings.HasPrefix(record.Message, "nothing can migrate") || strings.Contains(record.Message, archipelago.NotApplied)
	if _, again := h.seen.LoadOrStore(record.Message, nil); again || said {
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
		fmt.Fprintf(w, "%s; ± is the %s interval.\n\n", o.Scoring(), o.Confidence())
	}
	for _, d := range o.Duels {
		fmt.Fprintf(w, "%q against %q on %s: %s, p = %.2g, %s\n",
			o.Ranking[0].Name, d.Rival, counted(d.Gain.Count, "fresh seed"), d.Gain.Signed(), d.P, d.Finding())
	}
	fmt.Fprintf(w, "%s\nWrote %s, and beside it tuning.html, ranking.csv and trials.csv\n", o.Verdict(), filepath.Join(dir, "best.yaml"))
	return w.Flush()
}
