package problem

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// Genes are a plan in the compact form that islands exchange and the broker stores, so this layout must last.
//
// Paper model: little-endian uint16 tokens. Token parts+c opens cell c, and the cell's parts follow in order.
// Empty cells are left out.
//
// Shop model: a uvarint per open step, part by part: its start in thousandths, less the start of the open step before
// it. For a step with several Options, a second uvarint says which. Fixed steps are left out.

var errGenes = errors.New("the plan's encoding does not fit the instance")

// AppendToken adds one token to the genes of a paper-model plan.
func AppendToken(genes []byte, token int) []byte {
	return binary.LittleEndian.AppendUint16(genes, uint16(token))
}

// Token returns the k-th token of a paper-model plan, which has len(genes)/2 of them.
func Token(genes []byte, k int) int { return int(binary.LittleEndian.Uint16(genes[2*k:])) }

// Placing says when an operation starts, and on which of its options.
type Placing struct {
	Start  int64
	Choice int32
}

// EncodePlacings returns the genes of a shop-model plan. It takes a placing for each open step, part by part.
func (p *Problem) EncodePlacings(open []Placing) []byte {
	genes, k := make([]byte, 0, 3*len(open)+len(p.Routes)), 0
	for i := range p.Routes {
		var previous int64
		for _, options := range p.openOptions(i) {
			genes = binary.AppendUvarint(genes, uint64(open[k].Start-previous))
			if len(options) > 1 {
				genes = binary.AppendUvarint(genes, uint64(open[k].Choice))
			}
			previous = open[k].Start
			k++
		}
	}
	return genes
}

// DecodePlacings undoes EncodePlacings, and appends to open.
func (p *Problem) DecodePlacings(open []Placing, genes []byte) ([]Placing, error) {
	const latest = uint64(limits.Horizon * shop.Unit)
	for i := range p.Routes {
		var start uint64
		for _, options := range p.openOptions(i) {
			gap, size := binary.Uvarint(genes)
			if size <= 0 || gap > latest-start {
				return nil, errGenes
			}
			start, genes = start+gap, genes[size:]
			var choice uint64
			if len(options) > 1 {
				choice, size = binary.Uvarint(genes)
				if size <= 0 || choice >= uint64(len(options)) {
					return nil, errGenes
				}
				genes = genes[size:]
			}
			open = append(open, Placing{int64(start), int32(choice)})
		}
	}
	if len(genes) > 0 {
		return nil, errGenes
	}
	return open, nil
}

func (p *Problem) openOptions(i int) [][]Option {
	return p.Options[p.FirstOperation[i]+len(p.Instance.Parts[i].Fixed) : p.FirstOperation[i+1]]
}

// Solution checks a plan, and returns it in the search's form with its true objectives.
func (p *Problem) Solution(plan shop.Plan) (pareto.Solution, error) {
	if p.IsPaper() {
		point, err := p.score(plan)
		if err != nil {
			return pareto.Solution{}, err
		}
		return pareto.Solution{Point: point, Genes: p.encodeCells(plan.Cells)}, nil
	}
	slots, _, err := p.slotsOf(plan)
	if err != nil {
		return pareto.Solution{}, err
	}
	return p.SolutionOf(slots)
}

// Verify accepts a solution from anywhere only if it is a feasible plan with the objectives that it states.
func (p *Problem) Verify(s pareto.Solution) error {
	point, err := p.truePoint(s)
	if err == nil && point != s.Point {
		return fmt.Errorf("the plan states %v but has %v", p.Values(s.Point), p.Values(point))
	}
	return err
}

func (p *Problem) truePoint(s pareto.Solution) (pareto.Point, error) {
	if !p.IsPaper() {
		return p.shopPoint(s.Genes)
	}
	if point, ok := p.paperPoint(s.Genes); ok && point == s.Point {
		return point, nil
	}
	plan, err := p.Plan(s)
	if err != nil {
		return pareto.Point{}, err
	}
	return p.score(plan)
}

// Plan spells a solution out, taking its objectives as stated.
func (p *Problem) Plan(s pareto.Solution) (shop.Plan, error) {
	plan := shop.Plan{
		Makespan:  shop.Number(s.Point[pareto.Makespan]),
		Earliness: shop.CostOf(shop.Number(s.Point[pareto.Earliness]), p.RateUnit),
		Tardiness: shop.CostOf(shop.Number(s.Point[pareto.Tardiness]), p.RateUnit),
	}
	var err error
	if p.IsPaper() {
		plan.Cells, err = p.decodeCells(s.Genes)
	} else {
		err = p.decodeOperations(s.Genes, &plan)
	}
	return plan, err
}

// Values returns a point in the user's units.
func (p *Problem) Values(point pareto.Point) [3]float64 {
	rate := float64(p.RateUnit)
	return [3]float64{float64(point[0]) / 1e3, float64(point[1]) * rate / 1e6, float64(point[2]) * rate / 1e6}
}

func (p *Problem) score(plan shop.Plan) (pareto.Point, error) {
	out, err := p.Evaluate(plan)
	if err != nil {
		return pareto.Point{}, err
	}
	if err := p.checkLength(out.Makespan); err != nil {
		return pareto.Point{}, err
	}
	point := pareto.Point{int64(out.Makespan)}
	for i, part := range out.Parts {
		due, earliness, tardiness := p.Rates(i)
		point[pareto.Earliness] += earliness * max(0, due-int64(part.Completion))
		point[pareto.Tardiness] += tardiness * max(0, int64(part.Completion)-due)
	}
	return point, nil
}

func (p *Problem) checkLength(makespan shop.Number) error {
	if makespan > p.Horizon {
		return fmt.Errorf("the plan ends at %s, though none needs to last past %s", makespan, p.Horizon)
	}
	return nil
}

func (p *Problem) encodeCells(orders []shop.CellOrder) []byte {
	var genes []byte
	for _, order := range orders {
		if len(order.Parts) > 0 {
			genes = AppendToken(genes, len(p.Routes)+p.cellAt[order.Cell])
		}
		for _, id := range order.Parts {
			genes = AppendToken(genes, p.partAt[id])
		}
	}
	return genes
}

func (p *Problem) decodeCells(genes []byte) ([]shop.CellOrder, error) {
	parts, tokens := len(p.Routes), len(genes)/2
	if len(genes)%2 != 0 || tokens <= parts || tokens > parts+len(p.Cells) || Token(genes, 0) < parts {
		return nil, errGenes
	}
	var orders []shop.CellOrder
	for k := range tokens {
		switch token := Token(genes, k); {
		case token < parts:
			last := &orders[len(orders)-1]
			last.Parts = append(last.Parts, p.Instance.Parts[token].ID)
		case token < parts+len(p.Cells):
			orders = append(orders, shop.CellOrder{Cell: p.Cells[token-parts]})
		default:
			return nil, errGenes
		}
	}
	return orders, nil
}
