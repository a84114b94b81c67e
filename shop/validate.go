package shop

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

const useShopModel = "use --model shop"

// Validate returns the instance's faults, up to ten at once, each with its place and the next step.
func (in *Instance) Validate() error {
	if err := in.checkSize(); err != nil {
		return err
	}
	v := validator{in: in, machineAt: map[string]int{}, resources: map[string]bool{}, cells: map[string]bool{}}
	if in.Model != "" && in.Model != PaperModel && in.Model != ShopModel {
		v.Add("unknown model %q: %s", in.Model, fault.Suggest(string(in.Model), []string{"paper", "shop"}))
	}
	if in.TimeUnit < 0 {
		v.Add("the time unit is negative: give one such as 1m")
	}
	v.machines()
	v.resourceList()
	v.parts()
	v.assemblies()
	v.transfers()
	v.setups()
	v.calendars()
	if in.Model == PaperModel && len(in.Transfers)+len(in.Setups)+len(in.Downtime) > 0 {
		v.Add("the paper model has no transfers, setups or downtime: remove them, or %s", useShopModel)
	}
	isUnlimited := func(machine Machine) bool { return machine.Unlimited }
	if in.Model == PaperModel && (len(in.Overtime)+len(in.Resources) > 0 || slices.ContainsFunc(in.Machines, isUnlimited)) {
		v.Add("the paper model has no overtime, resources or unlimited machines: remove them, or %s", useShopModel)
	}
	v.value(place{"instance", in.Name}, "now", in.Now)
	if in.Model == PaperModel && in.Now != 0 {
		v.Add("the paper model has no \"now\": remove it, or %s", useShopModel)
	}
	return v.Err()
}

func (in *Instance) checkSize() error {
	if len(in.Machines) == 0 || len(in.Parts) == 0 {
		return fault.Input("the instance has %d machines and %d parts: list at least one of each", len(in.Machines), len(in.Parts))
	}
	operations := 0
	for i := range in.Parts {
		for s := range in.Parts[i].Route {
			for _, with := range in.Parts[i].Options(s) {
				operations += max(1, len(with))
			}
		}
	}
	if in.Model == PaperModel { // where every part passes every machine
		operations = max(operations, len(in.Parts)*len(in.Machines))
	}
	return cmp.Or(
		limits.Check("parts", len(in.Parts), limits.Parts),
		limits.Check("machines", len(in.Machines), limits.Machines),
		limits.Check("resources", len(in.Resources), limits.Resources),
		limits.Check("operations", operations, limits.Operations),
		limits.Check("transfers", len(in.Transfers), limits.Rules),
		limits.Check("setups", len(in.Setups), limits.Rules),
		limits.Check("downtime windows", len(in.Downtime), limits.Windows),
		limits.Check("overtime windows", len(in.Overtime), limits.Windows),
	)
}

// place names an entry of the instance in a message, by its id or its number.
type place struct {
	kind string
	name any
}

func (p place) String() string { return fmt.Sprintf("%s %#v", p.kind, p.name) }

type validator struct {
	fault.List
	in        *Instance
	machineAt map[string]int
	resources map[string]bool
	cells     map[string]bool
}

func (v *validator) machines() {
	for i, machine := range v.in.Machines {
		if _, twice := v.machineAt[machine.ID]; twice {
			v.Add("machine %q is listed twice: give each machine its own id", machine.ID)
		} else if machine.ID == "" {
			v.Add("machine %d has no id: give it one", i+1)
		}
		v.machineAt[machine.ID] = i
		v.cells[machine.CellName()] = true
	}
}

func (v *validator) parts() {
	seen := map[string]bool{}
	for i, part := range v.in.Parts {
		if seen[part.ID] {
			v.Add("part %q is listed twice: give each part its own id", part.ID)
		} else if part.ID == "" {
			v.Add("part %d has no id: give it one", i+1)
		}
		seen[part.ID] = true
		at := place{"part", part.ID}
		v.route(at, part.Route)
		v.alternatives(at, part)
		v.fixedSteps(at, part)
		v.details(at, part)
		v.labels(at, part.Labels)
		if v.in.Model == PaperModel && len(slices.Concat(part.Alternatives...))+len(part.After)+len(part.Fixed) > 0 {
			v.Add("%s has options, \"after\" or fixed steps, which the paper model lacks: remove them, or %s", at, useShopModel)
		}
		if part.Due != nil {
			v.value(at, "due", *part.Due)
		}
		v.value(at, "earliness_cost", part.EarlinessCost)
		v.value(at, "tardiness_cost", part.TardinessCost)
		v.value(at, "release", part.Release)
		v.value(at, "move_time", part.MoveTime)
		for _, cell := range slices.Sorted(maps.Keys(part.MoveTimes)) {
			v.cell(at, cell)
			v.value(at, "move_time", part.MoveTimes[cell])
		}
		if part.MoveTime != 0 && len(part.MoveTimes) > 0 {
			v.Add("%s has a move time for all cells and move times per cell: keep one of the two", at)
		}
		if v.in.Model == PaperModel && (part.Release != 0 || part.Family != "" && part.Family != part.ID) {
			v.Add("%s has a release or a family, which the paper model lacks: remove it, or %s", at, useShopModel)
		}
	}
}

func (v *validator) route(at place, route []Step) {
	if len(route) == 0 {
		v.Add("%s has no step with a time above 0: add one, or remove the part", at)
	}
	previous := -1
	for i, step := range route {
		v.value(at, "time", step.Time)
		if step.Time == 0 {
			v.Add("%s, step %d takes no time: remove the step", at, i+1)
		}
		if !v.machine(at, step.Machine) {
			continue
		}
		position := v.machineAt[step.Machine]
		if v.in.Model == PaperModel && position <= previous {
			v.Add("%s visits %q after %q, but the paper model takes machines once each, in their listed order: %s",
				at, step.Machine, v.in.Machines[previous].ID, useShopModel)
			return
		}
		previous = position
	}
}

func (v *validator) transfers() {
	times := map[Transfer]Number{}
	for i, transfer := range v.in.Transfers {
		at := place{"transfer", i + 1}
		v.cell(at, transfer.From)
		v.cell(at, transfer.To)
		v.value(at, "time", transfer.Time)
		key := Transfer{From: transfer.From, To: transfer.To}
		if earlier, twice := times[key]; twice && earlier != transfer.Time {
			v.Add("%s gives %q to %q a second time, %s after %s: keep one", at, key.From, key.To, transfer.Time, earlier)
		}
		times[key] = transfer.Time
	}
}

func (v *validator) setups() {
	times := map[Setup]Number{}
	for i, setup := range v.in.Setups {
		at := place{"setup", i + 1}
		if setup.Machine != "" {
			v.machine(at, setup.Machine)
		}
		if setup.To == "" {
			v.Add("%s has no \"to\": name the family that it prepares for", at)
		}
		v.value(at, "time", setup.Time)
		key := Setup{Machine: setup.Machine, From: setup.From, To: setup.To}
		if earlier, twice := times[key]; twice && earlier != setup.Time {
			v.Add("%s gives the same change to %q a second time, %s after %s: keep one", at, key.To, setup.Time, earlier)
		}
		times[key] = setup.Time
	}
}

func (v *validator) value(at place, key string, n Number) {
	if n < 0 {
		v.Add("%s: %s is %s: give a value of 0 or more", at, key, n)
	} else if n > limits.Value*Unit {
		v.Add("%s: %s is %s, above the limit of %d: use a larger unit", at, key, n, int64(limits.Value))
	}
}

func (v *validator) machine(at place, id string) bool {
	_, known := v.machineAt[id]
	if !known {
		v.Add("%s names machine %q, which is not listed: %s", at, id, fault.Among(id, v.machineAt))
	}
	return known
}

func (v *validator) cell(at place, name string) {
	if !v.cells[name] {
		v.Add("%s names cell %q, which has no machine: %s", at, name, fault.Among(name, v.cells))
	}
}
