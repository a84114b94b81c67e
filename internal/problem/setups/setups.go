// Package setups looks up the time that a machine needs between two families of parts.
package setups

// Any stands for every machine. As a family it stands for one that no rule names, and for a machine's first use.
const Any = -1

// Rule gives the time to set Machine up for family To after family From, or after any other if From is empty.
type Rule struct {
	Machine  int
	From, To string
	Time     int64
}

type change struct{ machine, from, to int }

// denseLimit bounds the entries that are worked out in advance.
const denseLimit = 1 << 22

// Table holds the rules of one instance.
type Table struct {
	families map[string]int
	rules    map[change]int64
	width    int       // families, and one more for Any
	dense    [][]int64 // per machine; nil where there are too many families
	exempt   []bool    // by machine
}

// New indexes rules over machines that are numbered from 0. No rule holds for those that are listed as exempt.
func New(rules []Rule, machines int, exempt ...int) *Table {
	t := &Table{families: map[string]int{}, rules: make(map[change]int64, len(rules)), exempt: make([]bool, machines)}
	for _, machine := range exempt {
		t.exempt[machine] = true
	}
	special := map[int]bool{}
	for _, rule := range rules {
		for _, name := range []string{rule.From, rule.To} {
			if name != "" && t.Family(name) == Any {
				t.families[name] = len(t.families)
			}
		}
		t.rules[change{rule.Machine, t.Family(rule.From), t.Family(rule.To)}] = rule.Time
		special[rule.Machine] = true
	}
	t.width = len(t.families) + 1
	if t.width*t.width*(len(special)+1) > denseLimit {
		return t
	}
	common := t.matrix(Any)
	t.dense = make([][]int64, machines)
	for machine := range t.dense {
		t.dense[machine] = common
		if special[machine] {
			t.dense[machine] = t.matrix(machine)
		}
	}
	if len(exempt) > 0 {
		none := make([]int64, len(common))
		for _, machine := range exempt {
			t.dense[machine] = none
		}
	}
	return t
}

// Family returns the number by which Time knows a family.
func (t *Table) Family(name string) int {
	if number, named := t.families[name]; named {
		return number
	}
	return Any
}

// Time returns the setup that machine needs between the two families.
func (t *Table) Time(machine, from, to int) int64 {
	if t.dense == nil {
		return t.lookUp(machine, from, to)
	}
	return t.dense[machine][(from+1)*t.width+to+1]
}

func (t *Table) matrix(machine int) []int64 {
	times := make([]int64, t.width*t.width)
	for i := range times {
		times[i] = t.lookUp(machine, i/t.width-1, i%t.width-1)
	}
	return times
}

// lookUp takes the first rule found: machine and from, from, machine, neither.
func (t *Table) lookUp(machine, from, to int) int64 {
	if machine != Any && t.exempt[machine] {
		return 0
	}
	if from != Any {
		if time, ok := t.rules[change{machine, from, to}]; ok {
			return time
		}
		if time, ok := t.rules[change{Any, from, to}]; ok || from == to {
			return time
		}
	}
	if time, ok := t.rules[change{machine, Any, to}]; ok {
		return time
	}
	return t.rules[change{Any, Any, to}]
}
