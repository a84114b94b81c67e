package problem

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// Genes are a plan in the compact form that islands exchange and the broker stores, so this layout is format 1.
//
// Paper model: little-endian uint16 tokens. Token parts+c opens cell c, and the cell's parts follow in order.
// Empty cells are left out.
//
// Shop model: a uvarint per step, part by part: its start in thousandths, less the start of the step before it.

var errGenes = errors.New("the plan's encoding does not fit the instance")

// AppendToken adds one token to the genes of a paper-model plan.
func AppendToken(genes []byte, token int) []byte {
	return binary.LittleEndian.AppendUint16(genes, uint16(token))
}

// Token returns the k-th token of a paper-model plan, which has len(genes)/2 of them.
func Token(genes []byte, k int) int { return int(binary.LittleEndian.Uint16(genes[2*k:])) }

// AppendStarts encodes a shop-model plan from the start of every operation, part by part.
func (p *Problem) AppendStarts(genes []byte, starts []int64) []byte {
	for _, route := range p.Routes {
		var previous int64
		for _, start := range starts[:len(route)] {
			genes = binary.AppendUvarint(genes, uint64(start-previous))
			previous = start
		}
		starts = starts[len(route):]
	}
	return genes
}

// ReadStarts undoes AppendStarts into starts, which has room for every operation.
func (p *Problem) ReadStarts(genes []byte, starts []int64) error {
	const latest = uint64(limits.Horizon * shop.Unit)
	for _, route := range p.Routes {
		var start uint64
		for s := range route {
			gap, size := binary.Uvarint(genes)
			if size <= 0 || gap > latest-start {
				return errGenes
			}
			start += gap
			starts[s], genes = int64(start), genes[size:]
		}
		starts = starts[len(route):]
	}
	if len(genes) > 0 {
		return errGenes
	}
	return nil
}

// Solution checks a plan, and returns it in the search's form with its true objectives.
func (p *Problem) Solution(plan shop.Plan) (pareto.Solution, error) {
	point, err := p.score(plan)
	if err != nil {
		return pareto.Solution{}, err
	}
	if p.IsPaper() {
		return pareto.Solution{Point: point, Genes: p.encodeCells(plan.Cells)}, nil
	}
	starts := make([]int64, 0, p.Operations)
	for _, part := range p.Instance.Parts {
		for _, span := range plan.Operations[part.ID] {
			starts = append(starts, int64(span.Start))
		}
	}
	return pareto.Solution{Point: point, Genes: p.AppendStarts(nil, starts)}, nil
}

// Verify accepts a solution from anywhere only if it is a feasible plan with the objectives that it states.
func (p *Problem) Verify(s pareto.Solution) error {
	if p.IsPaper() {
		if point, ok := p.paperPoint(s.Genes); ok && point == s.Point {
			return nil
		}
	}
	plan, err := p.Plan(s)
	if err != nil {
		return err
	}
	point, err := p.score(plan)
	if err == nil && point != s.Point {
		return fmt.Errorf("the plan states %v but has %v", p.Values(s.Point), p.Values(point))
	}
	return err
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
		plan.Operations, err = p.decodeOperations(s.Genes)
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
	if out.Makespan > p.Horizon {
		return pareto.Point{}, fmt.Errorf("the plan ends at %s, though none needs to last past %s", out.Makespan, p.Horizon)
	}
	point := pareto.Point{int64(out.Makespan)}
	for i, part := range out.Parts {
		due, earliness, tardiness := p.Rates(i)
		point[pareto.Earliness] += earliness * max(0, due-int64(part.Completion))
		point[pareto.Tardiness] += tardiness * max(0, int64(part.Completion)-due)
	}
	return point, nil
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

func (p *Problem) decodeOperations(genes []byte) (map[string][]shop.Span, error) {
	starts := make([]int64, p.Operations)
	if err := p.ReadStarts(genes, starts); err != nil {
		return nil, err
	}
	operations := make(map[string][]shop.Span, len(p.Routes))
	spans := make([]shop.Span, 0, p.Operations)
	for i, part := range p.Instance.Parts {
		first := len(spans)
		for s, step := range part.Route {
			shifts, start := &p.Calendars[p.Routes[i][s]], starts[len(spans)]
			end := shifts.End(shifts.Uptime(start) + int64(step.Time))
			spans = append(spans, shop.Span{Start: shop.Number(start), End: shop.Number(end)})
		}
		operations[part.ID] = spans[first:len(spans):len(spans)]
	}
	return operations, nil
}
