package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// newestFormat is the highest format that a table of settings may declare.
const newestFormat = 3

// setting is a row of the table of settings. Most have the name of a flag, which overrides them.
type setting struct {
	name string
	set  func(r *reader, text string) error
}

// knownSettings are taken in this order, since the first say how later ones are written.
var knownSettings = []setting{
	{"format", checkFormat},
	{"encoding", func(r *reader, text string) error { r.notes.Encoding = text; return nil }},
	{"date_order", func(r *reader, text string) error { return r.values.SetDateOrder(strings.ToLower(text)) }},
	{"decimal", func(r *reader, text string) error { return r.values.SetDecimal(strings.ToLower(text)) }},
	{"name", func(r *reader, text string) error { r.in.Name = text; return nil }},
	{"model", setModel},
	{"start", func(r *reader, text string) error { return r.values.SetStart(text) }},
	{"time_unit", func(r *reader, text string) error { return r.values.SetUnit(text) }},
	{"due_hour", func(r *reader, text string) error { return r.values.SetDueHour(text) }},
	{"now", nil}, // these two wait until the time unit is known
	{"hours_per_day", nil},
	{"time_per", wordOption(func(o *Options) *string { return &o.TimePer })},
	{"clock", wordOption(func(o *Options) *string { return &o.Clock })},
	{"priority", wordOption(func(o *Options) *string { return &o.Priority })},
	{"layout", wordOption(func(o *Options) *string { return &o.Layout })},
	{"column", listOption(func(o *Options) *[]string { return &o.Columns })},
	{"sheet", listOption(func(o *Options) *[]string { return &o.Sheets })},
	{"ignore", listOption(func(o *Options) *[]string { return &o.Ignore })},
	{"skip", listOption(func(o *Options) *[]string { return &o.Skip })},
	{"machines", setMachines},
}

var settingAliases = map[string]string{"planstart": "start", "unit": "time_unit"}

func checkFormat(_ *reader, text string) error {
	if n, _ := value.Plain(text); n < shop.Unit || n > newestFormat*shop.Unit || n%shop.Unit != 0 {
		return fmt.Errorf("this file has format %s, but this cellswarm reads formats up to %d: install a newer cellswarm", value.Quote(text), newestFormat)
	}
	return nil
}

func setModel(r *reader, text string) error {
	r.in.Model = shop.Model(keyOf(text))
	if r.in.Model != shop.PaperModel && r.in.Model != shop.ShopModel {
		return fmt.Errorf("unknown model %s: use paper or shop", value.Quote(text))
	}
	return nil
}

func setMachines(r *reader, text string) error {
	if len(r.Machines) == 0 {
		r.Machines = splitList(text, choiceSeparators[1:2], nothingKnown)
	}
	return nil
}

func wordOption(at func(*Options) *string) func(*reader, string) error {
	return func(r *reader, text string) error {
		var alone Options
		*at(&alone) = strings.ToLower(text)
		*at(&r.Options) = cmp.Or(*at(&r.Options), *at(&alone))
		_, err := alone.settle()
		return err
	}
}

// listOption puts the row before what the flags give, so that those have the last word.
func listOption(at func(*Options) *[]string) func(*reader, string) error {
	return func(r *reader, text string) error {
		var alone Options
		*at(&alone) = []string{text}
		*at(&r.Options) = slices.Concat(*at(&alone), *at(&r.Options))
		_, err := alone.settle()
		return err
	}
}

// readSettings reads rows of a name and a value. A row without a value sets nothing.
func (r *reader) readSettings(t table.Table) {
	v := &view{reader: r, table: t}
	takes := make([][]func(), len(knownSettings))
	for _, row := range t.Rows {
		c := firstFilled(row)
		name, text := row.At(c).Name(), v.nameAt(row, c+1)
		k := slices.IndexFunc(knownSettings, func(s setting) bool { return sameName(s.name, cmp.Or(settingAliases[keyOf(name)], name)) })
		switch {
		case text == "" || keyOf(text) == "value" && keyOf(name) != "name":
		case k < 0:
			v.fail(row, c, "unknown setting %s: %s", value.Quote(name), fault.Suggest(name, settingNames()))
		case knownSettings[k].name == "hours_per_day":
			hours := &view{reader: r, table: t, headings: append(make([]heading, c+1), heading{text: name, unit: time.Hour})}
			r.readHours = append(r.readHours, func() { hours.addDailyHours(row, c+1, "") })
		case knownSettings[k].name == "now":
			r.readNow = func() { r.in.Now = v.numberAt(row, c+1, startField) }
		default:
			takes[k] = append(takes[k], func() { v.report(row, c+1, knownSettings[k].set(r, text)) })
		}
	}
	for _, take := range slices.Concat(takes...) {
		take()
	}
}

func settingNames() (names []string) {
	for _, s := range knownSettings {
		names = append(names, s.name)
	}
	return names
}
