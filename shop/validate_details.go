package shop

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func (v *validator) resourceList() {
	for i, resource := range v.in.Resources {
		_, isMachine := v.machineAt[resource.ID]
		switch {
		case resource.ID == "":
			v.Add("resource %d has no id: give it one", i+1)
			continue
		case v.resources[resource.ID]:
			v.Add("resource %q is listed twice: give each resource its own id", resource.ID)
		case isMachine:
			v.Add("resource %q has the id of a machine: rename one of the two", resource.ID)
		}
		v.resources[resource.ID] = true
	}
}

func (v *validator) details(at place, part Part) {
	if len(part.Details) > len(part.Route) {
		v.Add("%s has details for %d steps, but a route of %d: remove the rest", at, len(part.Details), len(part.Route))
		return
	}
	for s, detail := range part.Details {
		step := stepOf{at, s}
		if v.in.Model == PaperModel && detail.changesPlans() {
			v.Add(`%s has "with", "attended", "wait" or "unbroken", which the paper model lacks: remove it, or %s`, step, useShopModel)
			return
		}
		v.value(at, "attended", detail.Attended)
		v.value(at, "wait", detail.Wait)
		v.labels(step, detail.Labels)
		options := 0
		for range part.Options(s) {
			options++
		}
		if len(detail.OptionWith) > options {
			v.Add("%s has resources for %d options, but only %d options: remove the rest", step, len(detail.OptionWith), options)
		}
		v.with(step, detail.With)
		for _, with := range detail.OptionWith {
			v.with(step, with)
		}
	}
}

type stepOf struct {
	part place
	step int
}

func (s stepOf) String() string { return fmt.Sprintf("%s, step %d", s.part, s.step+1) }

func (v *validator) with(at stepOf, ids []string) {
	for _, id := range ids {
		_, isMachine := v.machineAt[id]
		switch {
		case v.resources[id]:
		case isMachine:
			v.Add("%s is to run with %q, which is a machine: name an operator or a tool from the resources", at, id)
		case len(v.resources) == 0:
			v.Add(`%s is to run with %q, but the instance has no resources: list it under "resources"`, at, id)
		default:
			v.Add("%s names resource %q, which is not listed: %s", at, id, fault.Among(id, v.resources))
		}
	}
}

func (v *validator) labels(at fmt.Stringer, labels []Label) {
	names := make([]string, len(labels))
	for k, label := range labels {
		names[k] = label.Name
	}
	slices.Sort(names)
	for k, name := range names {
		if name == "" {
			v.Add("%s has a label without a name: give it one", at)
		} else if k > 0 && name == names[k-1] {
			v.Add("%s has the label %q twice: keep one", at, name)
		}
	}
}

func (v *validator) calendars() {
	for i, window := range v.in.Downtime {
		at := place{"downtime", i + 1}
		v.window(at, window.Machine, window.Start, window.End)
		v.value(at, "every", window.Every)
	}
	for i, window := range v.in.Overtime {
		v.window(place{"overtime", i + 1}, window.Machine, window.Start, window.End)
	}
}

func (v *validator) window(at place, owner string, start, end Number) {
	_, isMachine := v.machineAt[owner]
	switch {
	case owner == "" || isMachine || v.resources[owner]:
	case len(v.resources) == 0:
		v.machine(at, owner)
	default:
		known := make(map[string]bool, len(v.machineAt)+len(v.resources))
		for id := range v.machineAt {
			known[id] = true
		}
		for id := range v.resources {
			known[id] = true
		}
		v.Add("%s names %q, which is neither a machine nor a resource: %s", at, owner, fault.Among(owner, known))
	}
	v.value(at, "start", start)
	v.value(at, "end", end)
	if end < start {
		v.Add("%s ends at %s, before its start at %s: swap the two", at, end, start)
	}
}
