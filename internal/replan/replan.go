// Package replan goes on from a plan when the day has changed. It fixes what has begun, retimes the rest with new work
// put in, and after the search takes back every change that has gained nothing.
package replan

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Efforts, in operations timed. They are counts, so that the outcome does not depend on the machine.
const (
	insertEffort = 500_000
	undoEffort   = 2_000_000
)

// Request says from where to go on.
type Request struct {
	// Earlier is the instance of Plan, the plan that the shop has been following.
	Earlier *shop.Instance
	Plan    shop.Plan
	// Today is the instance as it is now.
	Today *shop.Instance
	// Now is the moment of the replan. What begins within Freeze of it is fixed as well.
	Now, Freeze shop.Number
	// Progress counts the steps of Today's routes, and HandedBack those of Earlier's.
	Progress, HandedBack []Actual
	// OnlyActual says that no step has begun unless its actual times, or those of a later step, show it.
	OnlyActual bool
}

// Job is a replan that is ready for the search.
type Job struct {
	// Instance is today's, with now and the fixed steps.
	Instance *shop.Instance
	// WarmStart holds feasible plans of Instance. The first is the least changed.
	WarmStart []shop.Plan
	Warnings  []string

	baseline *Baseline
	record   result.Replan
}

// Prepare works out the instance to solve and the plans to start from.
func Prepare(r Request) (*Job, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	earlier, err := problem.New(r.Earlier)
	if err != nil {
		return nil, err
	}
	times, err := earlier.Timetable(r.Plan)
	if err != nil {
		return nil, fault.Input("the plan to go on from is infeasible: %w", err)
	}
	r.Plan.Machines = machinesOf(r.Earlier, times)
	h, err := newHistory(r, earlier, times)
	if err != nil {
		return nil, err
	}
	job := &Job{Instance: h.instance(r.Today), Warnings: h.warnings(), record: h.record(times)}
	p, err := problem.New(job.Instance)
	if err != nil {
		return nil, err
	}
	job.baseline = NewBaseline(p, job.record.Previous)
	kept, loose := job.baseline.retimed(keepOrder, insertEffort), job.baseline.retimed(giveWay, insertEffort)
	for _, d := range []*draft{kept, kept.compacted(), loose, loose.compacted()} {
		plan, err := d.plan()
		if err != nil {
			return nil, err
		}
		job.WarmStart = append(job.WarmStart, plan)
	}
	job.record.LeastChanged = job.WarmStart[0]
	return job, nil
}

func (r *Request) check() error {
	was, is := r.Earlier, r.Today
	switch {
	case was.Model == shop.PaperModel || is.Model == shop.PaperModel:
		return fault.Input("the paper model has no timetable to go on from: solve and replan the instance with --model shop")
	case was.TimeUnit != 0 && is.TimeUnit != 0 && was.TimeUnit != is.TimeUnit:
		return fault.Input("today's instance counts time in units of %s, but the plan in units of %s: give it the plan's time_unit",
			value.FormatUnit(is.TimeUnit), value.FormatUnit(was.TimeUnit))
	case !was.Start.IsZero() && !is.Start.IsZero() && value.FormatDate(was.Start) != value.FormatDate(is.Start):
		return fault.Input("today's instance starts at %s, but the plan at %s: keep the plan's start, and give the present as --now",
			value.FormatDate(is.Start), value.FormatDate(was.Start))
	case r.Now < was.Now:
		return fault.Input("--now is %s, but the plan was made at %s: give a later time, or replan the result before it", r.moment(r.Now), r.moment(was.Now))
	}
	today := *is
	today.Start, today.TimeUnit = cmp.Or(is.Start, was.Start), cmp.Or(is.TimeUnit, was.TimeUnit)
	r.Today = &today
	return nil
}

func (r *Request) moment(at shop.Number) string { return value.FormatMoment(r.Today, at) }

func machinesOf(in *shop.Instance, times problem.Outcome) map[string][]string {
	machines := make(map[string][]string, len(in.Parts))
	for i, part := range in.Parts {
		for _, step := range times.Parts[i].Steps {
			machines[part.ID] = append(machines[part.ID], in.Machines[step.Machine].ID)
		}
	}
	return machines
}

func newHistory(r Request, earlier *problem.Problem, times problem.Outcome) (*history, error) {
	p, err := problem.New(r.allOpen(times))
	if err != nil {
		return nil, err
	}
	h := &history{Baseline: NewBaseline(p, r.Plan), Request: r}
	h.load(earlier, times)
	h.pinGiven(r.Today)
	h.pinActual(h.rowsByOperation())
	if err := h.faults.Err(); err != nil {
		return nil, err
	}
	h.follow()
	return h, h.faults.Err()
}

// allOpen returns today's instance without its fixed steps. A step that is done may run where it did, even if today's
// route or shop no longer has that machine.
func (r *Request) allOpen(times problem.Outcome) *shop.Instance {
	in := *r.Today
	in.Now, in.Parts, in.Machines = 0, slices.Clone(in.Parts), slices.Clone(in.Machines)
	steps := make(map[string][]problem.StepOutcome, len(times.Parts))
	for i, part := range r.Earlier.Parts {
		steps[part.ID] = times.Parts[i].Steps
	}
	for i := range in.Parts {
		part := &in.Parts[i]
		planned, machines := steps[part.ID], r.Plan.Machines[part.ID]
		part.Fixed = nil
		for s, t := range matchSteps(part, machines, len(machines)) {
			if t == none || planned[t].End > r.Now || offers(part, s, machines[t]) {
				continue
			}
			others := make([][]shop.Step, len(part.Route))
			copy(others, part.Alternatives)
			others[s] = append(slices.Clip(others[s]), shop.Step{Machine: machines[t], Time: planned[t].Time})
			part.Alternatives = others
			if !slices.ContainsFunc(in.Machines, func(m shop.Machine) bool { return m.ID == machines[t] }) {
				in.Machines = append(in.Machines, r.Earlier.Machines[planned[t].Machine])
			}
		}
	}
	return &in
}

// record restates the earlier plan for today's routes.
func (h *history) record(times problem.Outcome) result.Replan {
	previous := shop.Plan{
		Makespan: times.Makespan, Earliness: times.Earliness, Tardiness: times.Tardiness,
		Operations: map[string][]shop.Span{}, Machines: map[string][]string{},
	}
	for o, earlier := range h.earlier {
		id, machine := h.part(o).ID, ""
		if !earlier.isNew() {
			machine = h.Plan.Machines[id][earlier.step]
		}
		previous.Operations[id], previous.Machines[id] = append(previous.Operations[id], earlier.Span), append(previous.Machines[id], machine)
	}
	record := result.Replan{Previous: previous}
	for i, part := range h.Earlier.Parts {
		if part.Due != nil && times.Parts[i].Completion > *part.Due {
			record.LateBefore = append(record.LateBefore, part.ID)
		}
	}
	return record
}

// Finish turns the result of a search on Instance into that of the replan. It takes back needless changes, beginning
// with the plans that are likeliest to be chosen, and lets the least changed plan win a tie.
func (j *Job) Finish(r *result.Result) error {
	record := j.record
	r.Replan = &record
	done := make([]bool, len(r.Front))
	const firstPlans, loading = 4, 8 // the first few plans share the effort; loading one costs as much as timing it so often
	for left := undoEffort; left > 0 && slices.Contains(done, false); {
		k := nextToUndo(r, done)
		tidied, work, err := j.baseline.undo(r.Front[k], undoEffort/firstPlans)
		if err != nil {
			return err
		}
		r.Front[k], done[k] = tidied, true
		left -= work + loading*j.baseline.Operations
	}
	r.Front = j.fewestChanges(append([]shop.Plan{record.LeastChanged}, r.Front...))
	return nil
}

func nextToUndo(r *result.Result, done []bool) int {
	next := shortlist.Recommended(r)
	if !done[next] {
		return next
	}
	for k, plan := range r.Front {
		if !done[k] && (done[next] || shortlist.TotalCost(plan).Compare(shortlist.TotalCost(r.Front[next])) < 0) {
			next = k
		}
	}
	return next
}

// fewestChanges returns the front of the plans. Of several with the same objectives it keeps the first with the fewest changes.
func (j *Job) fewestChanges(plans []shop.Plan) (front []shop.Plan) {
	slices.SortStableFunc(plans, shortlist.Compare)
	changes := func(plan shop.Plan) int {
		_, count := j.baseline.Compare(plan)
		return count.Total()
	}
	for _, plan := range plans {
		rival := slices.IndexFunc(front, func(other shop.Plan) bool { return shortlist.Covers(other, plan) })
		switch {
		case rival == none:
			front = append(front, plan)
		case shortlist.Compare(front[rival], plan) == 0 && changes(plan) < changes(front[rival]):
			front[rival] = plan
		}
	}
	return front
}
