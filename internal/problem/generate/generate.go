// Package generate makes instances that depend only on their arguments, on every processor.
package generate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// CheckSize refuses sizes that Paper and Factory cannot make.
func CheckSize(parts, machines, cells int) error {
	if parts < 1 || machines < 1 || cells < 1 {
		return fault.Input("%d parts, %d machines and %d cells: give at least 1 of each", parts, machines, cells)
	}
	if cells > machines {
		return fault.Input("%d cells need at least as many machines, not %d: lower --cells or raise --machines", cells, machines)
	}
	return cmp.Or(limits.Check("parts", parts, limits.Parts), limits.Check("machines", machines, limits.Machines))
}

// dice draws whole numbers straight from PCG, whose stream is fixed for good.
type dice struct{ source *rand.PCG }

func newDice(seed uint64) dice { return dice{rand.NewPCG(seed, 0x63656c6c)} }

// between returns a number from low to high, both included.
func (d dice) between(low, high int) int { return low + int(d.source.Uint64()%uint64(high-low+1)) }

func (d dice) percent(chance int) bool { return d.between(1, 100) <= chance }

func (d dice) units(low, high int) shop.Number { return shop.Number(d.between(low, high)) * shop.Unit }

// layOut returns an instance without parts, whose machines are shared evenly among the cells, in order.
func layOut(kind string, model shop.Model, parts, machines, cells int, seed uint64) *shop.Instance {
	in := &shop.Instance{Name: nameOf(kind, parts, machines, cells, seed), Model: model}
	for j := range machines {
		in.Machines = append(in.Machines, shop.Machine{ID: label("M", j), Cell: label("C", j*cells/machines)})
	}
	return in
}

func nameOf(kind string, parts, machines, cells int, seed uint64) string {
	return fmt.Sprintf("%s-%dx%dx%d-seed%d", kind, parts, machines, cells, seed)
}

func label(prefix string, index int) string { return prefix + strconv.Itoa(index+1) }
