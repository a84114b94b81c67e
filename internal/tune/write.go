package tune

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/format/table"
)

// Write writes best.yaml, ranking.csv, trials.csv and tuning.html into a folder.
func (o *Outcome) Write(dir string) error {
	write := func(name string, fill func(io.Writer) error) error {
		return atomicfile.Write(filepath.Join(dir, name), fill)
	}
	return errors.Join(
		write("best.yaml", o.writeBest),
		write("ranking.csv", func(w io.Writer) error { return table.WriteCSV(w, ',', o.rankingTable()) }),
		write("trials.csv", func(w io.Writer) error { return table.WriteCSV(w, ',', o.trialTable()) }),
		write("tuning.html", o.writePage),
	)
}

// tuned is the part of config.Settings that a race can change, under the keys of a config file.
type tuned struct {
	Islands           int             `yaml:"islands,omitempty"`
	Algorithm         string          `yaml:"algorithm"`
	Population        int             `yaml:"population,omitempty"`
	Without           []string        `yaml:"without,omitempty,flow"`
	Mix               []config.Island `yaml:"mix,omitempty,flow"`
	Topology          string          `yaml:"topology"`
	Edges             [][2]int        `yaml:"edges,omitempty,flow"`
	Emigrants         string          `yaml:"emigrants"`
	Replacement       string          `yaml:"replacement"`
	Migrants          int             `yaml:"migrants"`
	MigrationInterval int             `yaml:"migration-interval"`
	AdaptiveInterval  bool            `yaml:"adaptive-interval"`
	TeamSize          int             `yaml:"team-size"`
}

func (o *Outcome) writeBest(w io.Writer) error {
	s := o.Best().Settings
	settings, err := yaml.Marshal(tuned{
		s.Islands, s.Algorithm, s.Population, s.Without, s.Mix,
		s.Topology, s.Edges, s.Emigrants, s.Replacement, s.Migrants, s.MigrationInterval, s.AdaptiveInterval, s.TeamSize,
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "# %s\n# Use it with: cellswarm solve INSTANCE --config best.yaml\n%s", o.Verdict(), settings)
	return err
}

func whole[N int | int64 | uint64](n N) table.Cell {
	return table.Cell{Text: fmt.Sprint(n), Kind: table.Number}
}

func decimal(x float64) table.Cell {
	return table.Cell{Text: strconv.FormatFloat(x, 'f', 4, 64), Kind: table.Number}
}

// cells returns the mean and the ends of its interval, as far as there are values for them.
func (e Estimate) cells() []table.Cell {
	cells := make([]table.Cell, 3)
	if e.Count >= 1 {
		cells[0] = decimal(e.Mean)
	}
	if e.Count >= 2 {
		cells[1], cells[2] = decimal(e.Mean-e.Margin), decimal(e.Mean+e.Margin)
	}
	return cells
}

func (o *Outcome) rankingTable() table.Table {
	t := table.Headed("Ranking", strings.Fields("rank candidate rounds score score_low score_high gain gain_low gain_high status")...)
	for k, s := range o.Ranking {
		t.Add(slices.Concat([]table.Cell{whole(k + 1), table.Name(s.Name), whole(s.Score.Count)},
			s.Score.cells(), s.Gain.cells(), []table.Cell{table.Name(s.Status())})...)
	}
	return t
}

func (o *Outcome) trialTable() table.Table {
	r := o.race
	t := table.Headed("Trials", strings.Fields("stage round instance seed candidate islands iterations evaluations seconds plans score")...)
	add := func(stage string, rounds []*round) {
		for k, played := range rounds {
			for c, run := range played.trials {
				if s := r.settings(c, played); run != nil {
					t.Add(table.Name(stage), whole(k+1), table.Name(r.Instances[played.instance].Name), whole(s.Seed),
						table.Name(r.Candidates[c].Name), whole(s.Islands), whole(s.Iterations),
						whole(run.Evaluations), decimal(run.Seconds), whole(len(run.Front)), decimal(run.score))
				}
			}
		}
	}
	add("race", r.rounds)
	add("confirmation", r.confirmation)
	return t
}
