package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// replanFlags say from which plan and from what moment to go on.
type replanFlags struct {
	now, freeze, progress string
	choice                export.Choice
	onlyActual            bool
}

func addReplanFlags(cmd *cobra.Command) *replanFlags {
	f, flags := new(replanFlags), cmd.Flags()
	flags.StringVar(&f.now, "now", "", "the present `TIME`: a number in the instance's unit, a length such as 6h since its start, or a date")
	flags.StringVar(&f.freeze, "freeze", "0", "also fix what begins within this `LENGTH` of now, such as 30 or 2h")
	flags.StringVar(&f.choice.Plan, "plan", "", "the plan that the shop has followed: its `NUMBER`, or least-changed (default: the one handed back, or the recommended)")
	flags.StringVar(&f.progress, "progress", "", "an exported plan, as a `FILE` with actual starts and ends filled in")
	flags.BoolVar(&f.onlyActual, "only-actual", false, "count a step as begun only if actual times show it, whatever the plan says")
	return f
}

// request reads the earlier result, and whatever else the arguments name.
func (f *replanFlags) request(c *console, args []string, input *inputFlags) (*replan.Request, error) {
	earlier, err := format.ReadResult(args[0])
	if err != nil {
		return nil, err
	}
	if earlier.Instance.Model == shop.PaperModel {
		return nil, fault.Input("%s is a result of the paper model, which has no timetable to go on from: solve the instance with --model shop, and replan that", args[0])
	}
	r := &replan.Request{Earlier: earlier.Instance, Today: earlier.Instance, OnlyActual: f.onlyActual}
	if earlier.Replan != nil {
		r.Rests = earlier.Replan.Rests
	}
	options := input.options // an exported plan is not written as the instance was
	if recalled := input.recall(earlier.Run.Reading); len(recalled) > 0 && len(args) > 1 {
		c.log.Info("an instance is read as before, with " + strings.Join(recalled, " "))
	}
	options.Values.DateOrder = input.options.Values.DateOrder
	handedBack, from, err := f.readFiles(c, r, args[1:], options, input.options)
	if err != nil {
		return nil, err
	}
	if err := shareClock(r); err != nil {
		return nil, err
	}
	k, err := f.choice.Among(earlier)
	if err != nil {
		return nil, err
	}
	if handedBack != nil {
		r.HandedBack = actuals(from, handedBack.Progress)
		k, err = f.exportedPlan(c, earlier, k, handedBack, from)
		if err != nil {
			return nil, err
		}
	}
	r.Plan = shortlist.Plans(earlier)[k]
	if err := f.readTimes(c, r, options.Values); err != nil {
		return nil, err
	}
	c.log.Info(fmt.Sprintf("going on from plan %d of %s", k+1, args[0]))
	return r, nil
}

// readFiles reads today's instance into the request, and returns the plan that was handed back, if any, with its path.
func (f *replanFlags) readFiles(c *console, r *replan.Request, paths []string, ofPlans, options format.Options) (s *sheet.Schedule, from string, err error) {
	read := func(path string) (*sheet.Schedule, error) {
		s, warnings, err := format.ReadSchedule(path, r.Earlier, ofPlans)
		warnOf(c, warnings)
		return s, err
	}
	if f.progress != "" {
		s, err = read(f.progress)
		if err != nil {
			return nil, "", err
		}
		if s == nil {
			return nil, "", fault.Input("--progress %s is no exported plan: give the file that export wrote, or give an instance after RESULT", f.progress)
		}
	}
	if len(paths) == 0 {
		return s, f.progress, nil
	}
	second, err := read(paths[0])
	switch {
	case err != nil:
		return nil, "", err
	case second != nil && s != nil:
		return nil, "", fault.Input("%s and %s are both exported plans: give one of them", paths[0], f.progress)
	case second != nil:
		return second, paths[0], nil
	}
	var progress []format.Progress
	options.Progress, options.Model = &progress, cmp.Or(options.Model, shop.ShopModel)
	today, err := readAloud(c, paths[0], options)
	r.Today, r.Progress = today, actuals(paths[0], progress)
	return s, f.progress, err
}

// shareClock gives today's instance the start and the time unit of the earlier one, and refuses others.
func shareClock(r *replan.Request) error {
	was, today := r.Earlier, *r.Today
	switch {
	case was.TimeUnit != 0 && today.TimeUnit != 0 && was.TimeUnit != today.TimeUnit:
		return fault.Input("today's instance counts time in units of %s, but the plan in units of %s: give it the plan's time_unit",
			value.FormatUnit(today.TimeUnit), value.FormatUnit(was.TimeUnit))
	case !was.Start.IsZero() && !today.Start.IsZero() && value.FormatDate(was.Start) != value.FormatDate(today.Start):
		return fault.Input("today's instance starts at %s, but the plan at %s: keep the plan's start, and give the present as --now",
			value.FormatDate(today.Start), value.FormatDate(was.Start))
	}
	today.Start, today.TimeUnit = cmp.Or(today.Start, was.Start), cmp.Or(today.TimeUnit, was.TimeUnit)
	r.Today, r.Moment = &today, func(at shop.Number) string { return value.FormatMoment(&today, at) }
	return nil
}

func actuals(path string, progress []format.Progress) (rows []replan.Actual) {
	for _, p := range progress {
		row := replan.Actual{Part: p.Part, Step: p.Step, Machine: p.Machine, Start: p.Start, End: p.End, Place: path + ": " + p.Place}
		if p.Quantity > 0 {
			row.Done = min(1, float64(p.Done)/float64(p.Quantity))
		}
		rows = append(rows, row)
	}
	return rows
}

// exportedPlan returns the plan whose starts a schedule shows. The chosen plan wins a tie, and stands if the user has named it.
func (f *replanFlags) exportedPlan(c *console, r *result.Result, chosen int, s *sheet.Schedule, path string) (int, error) {
	plans := shortlist.Plans(r)
	agreeing := func(k int) (count int) {
		for at, start := range s.Starts {
			if spans := plans[k].Operations[at.Part]; at.Step < len(spans) && spans[at.Step].Start == start {
				count++
			}
		}
		return count
	}
	best, most := chosen, agreeing(chosen)
	for k := 0; k < len(plans) && most < len(s.Starts) && f.choice.Plan == ""; k++ {
		if count := agreeing(k); count > most {
			best, most = k, count
		}
	}
	switch {
	case most == len(s.Starts):
	case 2*most <= len(s.Starts) && f.choice.Plan == "":
		return 0, fault.Input("%s shows no plan of this result: give the result that it was exported from, or name a plan with --plan", path)
	default:
		c.log.Warn(fmt.Sprintf(`%s: the column "start" differs from plan %d for %s; only actual times are read`, path, best+1, counted(len(s.Starts)-most, "step")))
	}
	return best, nil
}

// readTimes reads --now and --freeze by the instance's clock. Without --now, today's instance may say what time it is.
func (f *replanFlags) readTimes(c *console, r *replan.Request, options value.Options) error {
	values, err := value.NewReader(options)
	if err != nil {
		return err
	}
	values.Start, values.Unit = cmp.Or(r.Earlier.Start, r.Today.Start, values.Start), cmp.Or(r.Earlier.TimeUnit, r.Today.TimeUnit, values.Unit)
	dated := !values.Start.IsZero() && values.Unit != 0
	switch {
	case f.now == "" && r.Today.Now > r.Earlier.Now:
		r.Now = r.Today.Now
	case f.now == "" && dated:
		return fault.Input(`say what time it is, as in --now "%s"`, value.FormatDate(values.Start.Add(6*time.Hour)))
	case f.now == "":
		return fault.Input("say what time it is, as in --now 360, counted as the plan's times are")
	case dated && value.IsClock(f.now):
		return fault.Input(`--now %s has no day: write the date too, as in "%s %s"`, f.now, values.Start.Format(time.DateOnly), f.now)
	default:
		r.Now, err = values.Moment(f.now, 0)
	}
	if err := cmp.Or(err, value.InRange(r.Now)); err != nil {
		return fault.Input("--now: %w", err)
	}
	r.Freeze, err = values.Duration(f.freeze, 0)
	if err := cmp.Or(err, value.InRange(r.Freeze)); err != nil {
		return fault.Input("--freeze: %w", err)
	}
	warnOf(c, values.Warnings())
	return nil
}
