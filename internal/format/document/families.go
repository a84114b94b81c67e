package document

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// warnOfUnusedFamilies catches setups that a misspelling has put out of force.
func (d *instanceDecoder) warnOfUnusedFamilies(in *shop.Instance) {
	if len(in.Setups) == 0 || len(in.Parts) == 0 {
		return
	}
	families, byLowerCase := map[string]bool{"": true}, map[string]string{}
	for _, part := range in.Parts {
		family := cmp.Or(part.Family, part.ID)
		families[family], byLowerCase[strings.ToLower(strings.TrimSpace(family))] = true, family
	}
	var unused []string
	for _, setup := range in.Setups {
		for _, family := range []string{setup.From, setup.To} {
			if families[family] {
				continue
			}
			families[family] = true
			if meant, found := byLowerCase[strings.ToLower(strings.TrimSpace(family))]; found {
				d.values.Warn(fmt.Sprintf("no part has the family %s, so its setups have no effect: did you mean %s?", value.Quote(family), value.Quote(meant)))
			} else {
				unused = append(unused, value.Quote(family))
			}
		}
	}
	const mostNamed = 8
	if len(unused) > mostNamed {
		unused = append(unused[:mostNamed], fmt.Sprintf("any of %d more", len(unused)-mostNamed))
	}
	if len(unused) > 0 {
		d.values.Warn(fmt.Sprintf("no part has the family %s, so those setups have no effect: check the spelling", strings.Join(unused, " or ")))
	}
}
