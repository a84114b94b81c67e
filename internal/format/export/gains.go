package export

import (
	"fmt"
	"strings"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/shop"
)

// FurtherGains says in a sentence or two what more changes than those of a replan's recommended plan would gain, if anything.
func (v *Review) FurtherGains() string {
	r := v.result
	if v.Baseline == nil || r.Replan.Recommended == nil {
		return ""
	}
	advised := v.Plans[shortlist.Recommended(r)]
	changes := func(plan shop.Plan) int {
		_, count := v.Baseline.Compare(plan)
		return count.Total()
	}
	var sentences []string
	tell := func(k int, gain string) {
		count := fmt.Sprint(changes(v.Plans[k]), " changes")
		if count == "1 changes" {
			count = "1 change"
		}
		sentences = append(sentences, fmt.Sprintf("With %s in place of %d, plan %d would %s.", count, changes(advised), k+1, gain))
	}
	cost := shortlist.TotalCost(advised)
	if k := shortlist.Cheapest(r.Front); shortlist.TotalCost(r.Front[k]).Compare(cost) < 0 {
		least := shortlist.TotalCost(r.Front[k])
		tell(k, fmt.Sprintf("cost %s, or %.1f%% less", least, 100*(1-least.Float64()/cost.Float64())))
	}
	if k := shortlist.ShortestCheap(r); r.Front[k].Makespan < advised.Makespan {
		tell(k, fmt.Sprintf("have a makespan of %s, or %s less", r.Front[k].Makespan, advised.Makespan-r.Front[k].Makespan))
	}
	return strings.Join(sentences, " ")
}
