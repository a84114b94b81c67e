package document

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// InstanceJSON returns the instance's canonical form: keys in a fixed order, and defaults left out.
func InstanceJSON(in *shop.Instance) []byte {
	var e encoder
	e.instance(in)
	return append(e.b, '\n')
}

func (e *encoder) instance(in *shop.Instance) {
	e.raw("{")
	e.format(in)
	setting := func(name, s string) {
		e.lineKey(name)
		e.quote(s)
	}
	if in.Name != "" {
		setting("name", in.Name)
	}
	setting("model", string(cmp.Or(in.Model, shop.ShopModel)))
	if !in.Start.IsZero() {
		setting("start", value.FormatDate(in.Start))
	}
	if in.TimeUnit != 0 {
		setting("time_unit", value.FormatUnit(in.TimeUnit))
	}
	if in.Now != 0 {
		e.lineKey("now")
		e.number(in.Now)
	}
	objects(e, "machines", in.Machines, func(machine shop.Machine) {
		e.textMember("id", machine.ID)
		e.textMember("cell", machine.Cell)
		e.flagMember("unlimited", machine.Unlimited)
	})
	objects(e, "resources", in.Resources, func(resource shop.Resource) { e.textMember("id", resource.ID) })
	objects(e, "parts", in.Parts, e.part)
	objects(e, "transfers", in.Transfers, func(t shop.Transfer) { e.setup(shop.Setup{From: t.From, To: t.To, Time: t.Time}) })
	objects(e, "setups", in.Setups, e.setup)
	objects(e, "downtime", in.Downtime, e.window)
	objects(e, "overtime", in.Overtime, func(o shop.Overtime) { e.window(shop.Downtime{Machine: o.Machine, Start: o.Start, End: o.End}) })
	e.raw("\n" + e.indent + "}")
}

func (e *encoder) part(part shop.Part) {
	e.textMember("id", part.ID)
	e.textMember("family", part.Family)
	e.positiveMember("release", part.Release)
	if part.Due != nil {
		e.numberMember("due", *part.Due)
	}
	e.positiveMember("earliness_cost", part.EarlinessCost)
	if part.TardinessCost != shop.Unit {
		e.numberMember("tardiness_cost", part.TardinessCost)
	}
	e.positiveMember("move_time", part.MoveTime)
	if len(part.MoveTimes) > 0 {
		e.key("move_time")
		e.raw("{")
		for _, cell := range slices.Sorted(maps.Keys(part.MoveTimes)) {
			e.numberMember(cell, part.MoveTimes[cell])
		}
		e.raw("}")
	}
	e.textsMember("after", part.After)
	e.labels(part.Labels)
	e.key("route")
	e.raw("[")
	for s := range part.Route {
		e.comma(" ")
		e.step(&part, s)
	}
	e.raw("]")
}

func (e *encoder) step(part *shop.Part, s int) {
	detail := part.Detail(s)
	option := func(step shop.Step, with []string) {
		e.textMember("machine", step.Machine)
		e.numberMember("time", step.Time)
		e.textsMember("with", with)
	}
	e.raw("{")
	if s < len(part.Alternatives) && len(part.Alternatives[s]) > 0 {
		e.key("options")
		e.raw("[")
		for k, step := range slices.Concat(part.Route[s:s+1], part.Alternatives[s]) {
			var own []string
			if k < len(detail.OptionWith) {
				own = detail.OptionWith[k]
			}
			e.comma(" ")
			e.raw("{")
			option(step, own)
			e.raw("}")
		}
		e.raw("]")
		e.textsMember("with", detail.With)
	} else {
		for step, with := range part.Options(s) {
			option(step, with)
		}
	}
	e.positiveMember("attended", detail.Attended)
	e.flagMember("unbroken", detail.Unbroken)
	e.positiveMember("wait", detail.Wait)
	if s < len(part.Fixed) {
		e.numberMember("start", part.Fixed[s].Start)
		e.numberMember("end", part.Fixed[s].End)
	}
	e.labels(detail.Labels)
	e.raw("}")
}

func (e *encoder) labels(labels []shop.Label) {
	if len(labels) == 0 {
		return
	}
	e.key("labels")
	e.raw("{")
	for _, label := range labels {
		e.key(label.Name)
		e.quote(label.Text)
	}
	e.raw("}")
}

func (e *encoder) window(window shop.Downtime) {
	e.textMember("machine", window.Machine)
	e.numberMember("start", window.Start)
	e.numberMember("end", window.End)
	e.positiveMember("every", window.Every)
}

func (e *encoder) setup(setup shop.Setup) {
	e.textMember("machine", setup.Machine)
	e.textMember("from", setup.From)
	e.textMember("to", setup.To)
	e.numberMember("time", setup.Time)
}
