package floor

import (
	"encoding/binary"
	"math"

	"github.com/cellswarm/cellswarm/internal/problem"
)

// Outlines and placings travel between islands, and the broker stores them, so their layouts are part of the format.
// Both are varints. Times count in ticks, from the start of the nearest operation before.

// Prices travel with four steps to a doubling, from the least up.
const (
	priceShift = 21
	leastPrice = (127 - 20) << 2
	priceCodes = 1 << 9
)

type writer struct {
	data []byte
	tick int64
}

func (w *writer) count(n int)           { w.data = binary.AppendUvarint(w.data, uint64(n)) }
func (w *writer) time(time, near int64) { w.data = binary.AppendVarint(w.data, (time-near)/w.tick) }

// bound writes a time that is 0 if there is none.
func (w *writer) bound(time, near int64) {
	steps := (time - near) / w.tick
	switch {
	case time == 0:
		steps = 0
	case steps >= 0:
		steps++
	}
	w.data = binary.AppendVarint(w.data, steps)
}

func (w *writer) exit(e Exit, near int64) {
	if w.bound(e.Deadline, near); e.Deadline > 0 {
		w.count(min(max(0, int(math.Float32bits(float32(e.Price))>>priceShift)-leastPrice), priceCodes-1))
	}
}

// reader returns harmless values once it has met one that is out of bounds.
type reader struct {
	data          []byte
	tick, horizon int64
	failed        bool
}

func (r *reader) count(limit int) int {
	n, size := binary.Uvarint(r.data)
	if size <= 0 || n >= uint64(max(0, limit)) {
		r.failed = true
		return 0
	}
	r.data = r.data[size:]
	return int(n)
}

func (r *reader) steps() int64 {
	steps, size := binary.Varint(r.data)
	if most := r.horizon/r.tick + 1; size <= 0 || steps > most || steps < -most {
		r.failed = true
		return 0
	}
	r.data = r.data[size:]
	return steps
}

func (r *reader) within(time int64) int64 {
	if time < 0 || time > r.horizon {
		r.failed = true
		return 0
	}
	return time
}

func (r *reader) time(near int64) int64 { return r.within(near + r.steps()*r.tick) }

func (r *reader) bound(near int64) int64 {
	steps := r.steps()
	switch {
	case steps == 0:
		return 0
	case steps > 0:
		steps--
	}
	return r.within(near + steps*r.tick)
}

func (r *reader) exit(near int64) (e Exit) {
	if e.Deadline = r.bound(near); e.Deadline > 0 {
		if code := r.count(priceCodes); code > 0 {
			e.Price = float64(math.Float32frombits(uint32(code+leastPrice) << priceShift))
		}
	}
	return e
}

func (s *Shop) writePlacing(w *writer, o int32, placing problem.Placing, near int64) int64 {
	w.time(placing.Start, near)
	if len(s.Operations[o].Options) > 1 {
		w.count(int(placing.Choice))
	}
	return placing.Start
}

func (s *Shop) readPlacing(r *reader, o int32, near int64) (placing problem.Placing) {
	placing.Start = r.time(near)
	if options := len(s.Operations[o].Options); options > 1 {
		placing.Choice = int32(r.count(options))
	}
	return placing
}

// EncodeOutline returns an outline as it travels. Its times must be whole ticks.
func (s *Shop) EncodeOutline(outline *Outline) []byte {
	w, placings := &writer{data: make([]byte, 0, 5*len(outline.Placings)), tick: s.Tick}, outline.Placings
	w.count(len(outline.Legs))
	next, near := int32(0), int64(0)
	for _, leg := range outline.Legs {
		w.count(int(leg.First - next))
		w.count(int(leg.Last - leg.First))
		start := placings[0].Start
		for o := leg.First; o <= leg.Last; o++ {
			near, placings = s.writePlacing(w, o, placings[0], near), placings[1:]
		}
		w.bound(leg.Ready, start)
		w.exit(leg.Exit, near)
		next = leg.Last + 1
	}
	w.count(len(outline.Loans))
	next = 0
	for _, loan := range outline.Loans {
		w.count(int(loan.Machine - next))
		w.count(int(loan.Family + 1))
		w.count(int(loan.Next + 1))
		w.time(loan.Free, near)
		w.exit(loan.Exit, loan.Free)
		next, near = loan.Machine+1, loan.Free
	}
	return w.data
}

// DecodeOutline fails unless the data is an outline of some operations of this shop.
func (s *Shop) DecodeOutline(data []byte) (*Outline, bool) {
	r, outline := &reader{data: data, tick: s.Tick, horizon: s.Horizon}, &Outline{}
	next, near := 0, int64(0)
	for legs := r.count(len(data)); legs > 0 && !r.failed; legs-- {
		leg := Leg{First: int32(next + r.count(len(s.Operations)-next))}
		if r.failed {
			break
		}
		leg.Last = leg.First + int32(r.count(int(s.Parts[s.Operations[leg.First].Part].Last+1-leg.First)))
		first := len(outline.Placings)
		for o := leg.First; o <= leg.Last; o++ {
			placing := s.readPlacing(r, o, near)
			outline.Placings, near = append(outline.Placings, placing), placing.Start
		}
		leg.Ready = r.bound(outline.Placings[first].Start)
		leg.Exit = r.exit(near)
		outline.Legs, next = append(outline.Legs, leg), int(leg.Last)+1
	}
	next = 0
	for loans := r.count(len(data)); loans > 0 && !r.failed; loans-- {
		loan := Loan{Machine: int32(next + r.count(len(s.Machines)-next))}
		loan.Family, loan.Next = int32(r.count(int(s.Families)+1))-1, int32(r.count(int(s.Families)+1))-1
		loan.Free = r.time(near)
		loan.Exit = r.exit(loan.Free)
		outline.Loans, next, near = append(outline.Loans, loan), int(loan.Machine)+1, loan.Free
	}
	return outline, !r.failed && len(r.data) == 0 && len(outline.Legs) > 0
}

// Members lists an outline's operations, in the order of its placings.
func (outline *Outline) Members() []int32 {
	members := make([]int32, 0, len(outline.Placings))
	for _, leg := range outline.Legs {
		for o := leg.First; o <= leg.Last; o++ {
			members = append(members, o)
		}
	}
	return members
}

// EncodePlacings returns those of the listed operations as they travel.
func (s *Shop) EncodePlacings(members []int32, placings []problem.Placing) []byte {
	w, near := &writer{data: make([]byte, 0, 3*len(members)), tick: s.Tick}, int64(0)
	for k, o := range members {
		near = s.writePlacing(w, o, placings[k], near)
	}
	return w.data
}

// DecodePlacings fails unless the data places just the listed operations, on options that they have.
func (s *Shop) DecodePlacings(members []int32, data []byte) ([]problem.Placing, bool) {
	r, placings, near := &reader{data: data, tick: s.Tick, horizon: s.Horizon}, make([]problem.Placing, len(members)), int64(0)
	for k, o := range members {
		placings[k] = s.readPlacing(r, o, near)
		near = placings[k].Start
	}
	return placings, !r.failed && len(r.data) == 0
}
