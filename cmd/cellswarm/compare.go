package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/points"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
)

type compareFlags struct {
	referencePoint []string
	referenceFront string
	json           bool
}

func newCompareCommand() *cobra.Command {
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "compare FRONT...",
		Short: "Measure fronts against each other",
		Long: `Compare prints quality indicators of fronts. A FRONT is a result.json, its folder, its front.csv, or a text file of
up to 100,000 points: two or three minimised objectives on each line, apart by spaces, tabs, commas or semicolons,
with or without headings and # comments. Dominated and repeated points are left out.

Each objective is scaled to 0..1 over all fronts, and volume counts up to 1.1; --reference-point turns scaling off.
The target is the non-dominated set of all fronts together, or --reference-front, which then sets the scale too.
The indicators, by their keys in --json:

Higher is better
  hypervolume             the exact volume that the front dominates
  hypervolume_share       that volume over the target's
  coverage                for each front in turn, the share of its points that this one dominates or equals
  quality                 the paper's: the share of the joint non-dominated set, in per cent; common points are split
  diversity               the paper's: the root of the sum of each point's distance to the farthest of its front
Lower is better
  igd                     the mean distance from a point of the target to the nearest of the front
  igd_plus                the same, over only the objectives in which the front's point is worse
  epsilon_additive        the least shift in all objectives after which the front covers the target
  epsilon_multiplicative  the least such factor on raw values; null unless all are above 0
  spacing                 the sample standard deviation of the Manhattan distances to nearest neighbours`,
		Example: "  cellswarm compare ring/result.json star/result.json\n  cellswarm compare points.txt --reference-point 10,10,10 --json",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			fronts, options, err := flags.read(args)
			if err != nil {
				return err
			}
			c := indicator.Compare(fronts, options)
			for f, path := range args {
				c.Fronts[f].File = path
				if c.Fronts[f].Hypervolume == 0 {
					printWarnings(cmd, []string{path + " has no hypervolume: none of its points is below the reference point in every objective"})
				}
			}
			if flags.json {
				encoder := json.NewEncoder(cmd.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(c)
			}
			return printComparison(cmd.OutOrStdout(), c, flags.referenceFront)
		},
	}
	cmd.Flags().StringSliceVar(&flags.referencePoint, "reference-point", nil, "measure raw values, and the hypervolume up to the point `A,B,C`")
	cmd.Flags().StringVar(&flags.referenceFront, "reference-front", "", "take scale and distances from the front in this `FILE`, not from the fronts together")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print JSON, with all digits")
	return cmd
}

func (f compareFlags) read(paths []string) (fronts []indicator.Front, o indicator.Options, err error) {
	read := func(path string) (indicator.Front, error) {
		front, objectives, err := format.ReadPoints(path)
		if err == nil && o.Objectives != 0 && objectives != o.Objectives {
			return nil, fault.Input("%s has %d objectives, and %s has %d: compare fronts of one kind", paths[0], o.Objectives, path, objectives)
		}
		o.Objectives = objectives
		return front, err
	}
	for _, path := range paths {
		front, err := read(path)
		if err != nil {
			return nil, o, err
		}
		fronts = append(fronts, front)
	}
	if f.referenceFront != "" {
		if o.ReferenceFront, err = read(f.referenceFront); err != nil {
			return nil, o, err
		}
	}
	for _, written := range strings.Fields(strings.Join(f.referencePoint, " ")) {
		value, err := strconv.ParseFloat(written, 64)
		if err != nil || !(math.Abs(value) <= points.LargestValue) {
			return nil, o, fault.Input("--reference-point: %q is not a number within ±%g: write a point such as 10,10,10", written, points.LargestValue)
		}
		o.ReferencePoint = append(o.ReferencePoint, value)
	}
	if o.ReferencePoint != nil && len(o.ReferencePoint) != o.Objectives {
		return nil, o, fault.Input("--reference-point has %d values, and the fronts have %d objectives: give one for each", len(o.ReferencePoint), o.Objectives)
	}
	return fronts, o, nil
}

func printComparison(out io.Writer, c indicator.Comparison, referenceFront string) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "\tfront\tpoints\thypervolume\tshare\tIGD+\tepsilon\tspacing\tquality\tdiversity")
	for f, s := range c.Fronts {
		fmt.Fprintf(w, "%d\t%s\t%d\t%.7g\t%.4f\t%.4g\t%.4g\t%.4g\t%.2f%%\t%.4g\n",
			f+1, text.Printable(s.File), s.Points, s.Hypervolume, s.Share, s.IGDPlus, s.Epsilon, s.Spacing, s.Quality, s.Diversity)
	}
	if len(c.Fronts) > 1 {
		fmt.Fprintln(w, "\nCoverage: how much of each column's front the row's front dominates or equals")
		for f := range c.Fronts {
			fmt.Fprintf(w, "\t%d", f+1)
		}
		for f, s := range c.Fronts {
			fmt.Fprintf(w, "\n%d", f+1)
			for _, share := range s.Coverage {
				fmt.Fprintf(w, "\t%.1f%%", 100*share)
			}
		}
		fmt.Fprintln(w)
	}
	scale, target := "raw values", "the joint front"
	if c.ScaleFrom != nil {
		scale = "0 at " + pointText(c.ScaleFrom) + ", 1 at " + pointText(c.ScaleTo)
	}
	if referenceFront != "" {
		target = text.Printable(referenceFront)
	}
	fmt.Fprintf(w, "\nScale: %s\nReference point: %s\n", scale, pointText(c.ReferencePoint))
	fmt.Fprintf(w, "Share, IGD+ and epsilon are measured against %s. Lower is better for IGD+, epsilon and spacing.\n", target)
	return w.Flush()
}

func pointText(point []float64) string {
	values := make([]string, len(point))
	for k, value := range point {
		values[k] = strconv.FormatFloat(value, 'g', 14, 64)
	}
	return strings.Join(values, ",")
}
