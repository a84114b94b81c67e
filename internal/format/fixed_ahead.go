package format

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// warnOfFixedStepsAhead catches a step that is fixed in the future in order to pin it there. Open steps follow all
// fixed ones, so its machine stands idle until then.
func (r reading) warnOfFixedStepsAhead(in *shop.Instance) {
	type fixedStep struct {
		shop.Span
		part string
		step int
	}
	fixed, shortest := map[string][]fixedStep{}, map[string]shop.Number{}
	for i := range in.Parts {
		part := &in.Parts[i]
		for s, span := range part.Fixed {
			fixed[part.Route[s].Machine] = append(fixed[part.Route[s].Machine], fixedStep{span, part.ID, s})
		}
		if len(part.Fixed) == 0 && len(part.After) == 0 && part.Release <= in.Now { // it could start at once
			first := part.Route[0]
			shortest[first.Machine] = min(first.Time, cmp.Or(shortest[first.Machine], first.Time))
		}
	}
	for _, machine := range in.Machines {
		steps, free := fixed[machine.ID], in.Now
		slices.SortFunc(steps, func(a, b fixedStep) int { return cmp.Compare(a.Start, b.Start) })
		for _, f := range steps {
			if wanted := shortest[machine.ID]; wanted > 0 && !machine.Unlimited && f.Start-free >= wanted {
				r.values.Warn(fmt.Sprintf("part %q, step %d is fixed at %s, though it is only %s now, so %q takes no open work before then: "+
					`a step cannot be pinned, so remove its actual times and give the part a release; or, if it has begun, set "now"`,
					f.part, f.step+1, value.FormatMoment(in, f.Start), value.FormatMoment(in, in.Now), machine.ID))
				return
			}
			free = max(free, f.End)
		}
	}
}
