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
	})
	objects(e, "parts", in.Parts, e.part)
	objects(e, "transfers", in.Transfers, func(t shop.Transfer) { e.setup(shop.Setup{From: t.From, To: t.To, Time: t.Time}) })
	objects(e, "setups", in.Setups, e.setup)
	objects(e, "downtime", in.Downtime, func(window shop.Downtime) {
		e.textMember("machine", window.Machine)
		e.numberMember("start", window.Start)
		e.numberMember("end", window.End)
	})
	e.raw("\n" + e.indent + "}")
}

func (e *encoder) part(part shop.Part) {
	unless := func(usual shop.Number, name string, n shop.Number) {
		if n != usual {
			e.numberMember(name, n)
		}
	}
	e.textMember("id", part.ID)
	e.textMember("family", part.Family)
	unless(0, "release", part.Release)
	if part.Due != nil {
		e.numberMember("due", *part.Due)
	}
	unless(0, "earliness_cost", part.EarlinessCost)
	unless(shop.Unit, "tardiness_cost", part.TardinessCost)
	unless(0, "move_time", part.MoveTime)
	if len(part.MoveTimes) > 0 {
		e.key("move_time")
		e.raw("{")
		for _, cell := range slices.Sorted(maps.Keys(part.MoveTimes)) {
			e.numberMember(cell, part.MoveTimes[cell])
		}
		e.raw("}")
	}
	if len(part.After) > 0 {
		e.key("after")
		e.texts(part.After)
	}
	e.key("route")
	e.raw("[")
	for s := range part.Route {
		e.comma(" ")
		e.step(&part, s)
	}
	e.raw("]")
}

func (e *encoder) step(part *shop.Part, s int) {
	option := func(step shop.Step) {
		e.textMember("machine", step.Machine)
		e.numberMember("time", step.Time)
	}
	e.raw("{")
	if s < len(part.Alternatives) && len(part.Alternatives[s]) > 0 {
		e.key("options")
		e.raw("[{")
		option(part.Route[s])
		for _, other := range part.Alternatives[s] {
			e.raw("}, {")
			option(other)
		}
		e.raw("}]")
	} else {
		option(part.Route[s])
	}
	if s < len(part.Fixed) {
		e.numberMember("start", part.Fixed[s].Start)
		e.numberMember("end", part.Fixed[s].End)
	}
	e.raw("}")
}

func (e *encoder) setup(setup shop.Setup) {
	e.textMember("machine", setup.Machine)
	e.textMember("from", setup.From)
	e.textMember("to", setup.To)
	e.numberMember("time", setup.Time)
}
