package setups

import (
	"fmt"
	"testing"
)

func TestTheFirstRuleFoundApplies(t *testing.T) {
	rules := []Rule{{0, "A", "B", 1}, {Any, "A", "B", 2}, {1, "", "B", 3}, {Any, "", "B", 4}, {2, "B", "B", 5}}
	many := rules
	for k := range 3000 {
		many = append(many, Rule{Any, "", fmt.Sprint(k), 9})
	}
	for _, table := range []*Table{New(rules, 3), New(many, 3)} {
		for _, c := range []Rule{
			{0, "A", "B", 1}, {1, "A", "B", 2}, {1, "other", "B", 3}, {0, "", "B", 4},
			{0, "B", "B", 0}, {2, "B", "B", 5}, {0, "B", "A", 0}, {0, "B", "other", 0},
		} {
			if got := table.Time(c.Machine, table.Family(c.From), table.Family(c.To)); got != c.Time {
				t.Errorf("%+v: got %d (worked out in advance: %t)", c, got, table.dense != nil)
			}
		}
	}
}
