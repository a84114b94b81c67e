// Package replan goes on from a plan when the day has changed. It fixes what has begun, retimes the rest with new work
// put in, and after the search looks for a plan that costs about as little with few changes. Package timing places every step.
package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// none stands for no operation, holder or step.
const none = timing.None

// Efforts, in operations timed. They are counts, so that the outcome does not depend on the machine.
const (
	insertEffort = 500_000
	undoEffort   = 1_500_000
	calmEffort   = 6_000_000 // with undoEffort, one to two seconds of one core
)

// Request says from where to go on.
type Request struct {
	// Earlier is the instance of Plan, the plan that the shop has been following.
	Earlier *shop.Instance
	Plan    shop.Plan
	// Rests is that of the earlier result, if it is a replan.
	Rests map[string][]int
	// Today is the instance as it is now, on the same clock.
	Today *shop.Instance
	// Now is the moment of the replan. What begins within Freeze of it is fixed as well.
	Now, Freeze shop.Number
	// Progress counts the steps of Today's routes, and HandedBack those of Earlier's.
	Progress, HandedBack []Actual
	// OnlyActual says that no step has begun unless its actual times, or those of a later step, show it.
	OnlyActual bool
	// Moment writes a time for a message. Without it, that is the number.
	Moment func(shop.Number) string

	tick shop.Number // divides every time of Today
}

// Job is a replan that is ready for the search.
type Job struct {
	// Instance is today's, with now and the fixed steps.
	Instance *shop.Instance
	// WarmStart holds feasible plans of Instance. The first is the least changed.
	WarmStart []shop.Plan
	Warnings  []string

	baseline *baseline
	record   result.Replan
	effort   int // of the search for few changes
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
	r.tick = problem.TickOf(r.Today)
	shares := r.keepRests()
	h, err := newHistory(r, earlier, times, shares)
	if err != nil {
		return nil, err
	}
	job := &Job{Instance: h.instance(), record: h.record(times)}
	h.freeStranded(job.Instance, &job.record)
	job.Warnings = h.warnings()
	p, err := problem.New(job.Instance)
	if err != nil {
		return nil, err
	}
	job.baseline, job.effort = newBaseline(p, job.record.Previous), min(calmEffort, calmEffort/1000*p.Operations)
	kept, loose := job.baseline.retimed(keepOrder, insertEffort), job.baseline.retimed(giveWay, insertEffort)
	for _, d := range []*draft{kept, kept.compacted(), loose, loose.compacted()} {
		var plan shop.Plan
		if plan, err = d.plan(); err == nil {
			job.WarmStart = append(job.WarmStart, plan)
		}
	}
	if len(job.WarmStart) == 0 {
		return nil, err
	}
	job.record.LeastChanged = job.WarmStart[0]
	return job, nil
}

func (r *Request) check() error {
	if r.Moment == nil {
		r.Moment = shop.Number.String
	}
	switch {
	case r.Earlier.Model == shop.PaperModel || r.Today.Model == shop.PaperModel:
		return fault.Input("the paper model has no timetable to go on from: solve and replan the instance with --model shop")
	case r.Now < r.Earlier.Now:
		return fault.Input("--now is %s, but the plan was made at %s: give a later time, or replan the result before it", r.Moment(r.Now), r.Moment(r.Earlier.Now))
	}
	return r.Today.Validate()
}

func machinesOf(in *shop.Instance, times problem.Outcome) map[string][]string {
	machines := make(map[string][]string, len(in.Parts))
	for i, part := range in.Parts {
		for _, step := range times.Parts[i].Steps {
			machines[part.ID] = append(machines[part.ID], in.Machines[step.Machine].ID)
		}
	}
	return machines
}

func newHistory(r Request, earlier *problem.Problem, times problem.Outcome, shares map[stepOf]float64) (*history, error) {
	h := &history{Request: r, open: r.allOpen(times), shares: shares}
	indexed := timing.Index(h.open)
	latest := max(r.Now+r.Freeze, times.Makespan)
	h.until = max(latest, min(h.lookAhead(latest), indexed.Reach()))
	before, err := earlier.Until(times.Makespan)
	if err != nil {
		return nil, err
	}
	if h.Rules, err = indexed.Until(h.until); err != nil {
		return nil, err
	}
	h.earlier = change.Places(h.open, r.Plan, r.Earlier.Parts...)
	h.load(before, times)
	h.pinGiven()
	h.pinActual(h.rowsByOperation())
	if err := h.faults.Err(); err != nil {
		return nil, err
	}
	h.follow()
	return h, h.faults.Err()
}

// lookAhead returns a time by which work that has begun by another has ended, unless it has no room left.
func (r *Request) lookAhead(latest shop.Number) shop.Number {
	const pauses = 8 // for each unit of work
	var longest, every shop.Number
	for _, down := range r.Today.Downtime {
		latest, every = max(latest, down.End), max(every, down.Every)
	}
	for _, part := range r.Today.Parts {
		for _, step := range part.Route {
			longest = max(longest, step.Time)
		}
	}
	return latest + pauses*(longest+every)
}

// allOpen returns today's instance without its fixed steps. A step that is done may run where it did, even if today's
// route or shop no longer has that machine.
func (r *Request) allOpen(times problem.Outcome) *shop.Instance {
	in := *r.Today
	in.Now, in.Parts, in.Machines = 0, slices.Clone(in.Parts), slices.Clone(in.Machines)
	steps, were := make(map[string][]problem.StepOutcome, len(times.Parts)), make(map[string]*shop.Part, len(times.Parts))
	for i, part := range r.Earlier.Parts {
		steps[part.ID], were[part.ID] = times.Parts[i].Steps, &r.Earlier.Parts[i]
	}
	for i := range in.Parts {
		part := &in.Parts[i]
		planned, machines := steps[part.ID], r.Plan.Machines[part.ID]
		part.Fixed = nil
		for s, t := range change.MatchSteps(part, machines, len(machines), change.Numbers(were[part.ID])) {
			if t == none || planned[t].End > r.Now || change.Offers(part, s, machines[t]) {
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
	if len(h.Plan.With) > 0 {
		previous.With = map[string][]string{}
	}
	for o, earlier := range h.earlier {
		id := h.part(o).ID
		planned := func(ids map[string][]string) string {
			if earlier.IsNew() || len(ids[id]) == 0 {
				return ""
			}
			return ids[id][earlier.Step]
		}
		previous.Operations[id], previous.Machines[id] = append(previous.Operations[id], earlier.Span), append(previous.Machines[id], planned(h.Plan.Machines))
		if previous.With != nil {
			previous.With[id] = append(previous.With[id], planned(h.Plan.With))
		}
	}
	record := result.Replan{Previous: previous, Rests: h.Rests}
	for i, part := range h.Earlier.Parts {
		if part.Due != nil && times.Parts[i].Completion > *part.Due {
			record.LateBefore = append(record.LateBefore, part.ID)
		}
	}
	return record
}
