package timetable

// shift moves an operation to just beyond another on its machine: after a later one, or before an earlier one.
// In the list, whatever depends on it goes along. It refuses, changing nothing, if the other is among those.
func (s *Space) shift(o, other int32) bool {
	op := &s.ops[o]
	from, to, direction := op.position, s.ops[other].position, int32(1)
	if to < from {
		direction = -1
	}
	dragged := s.dragged
	s.moved, s.behind = append(s.moved[:0], o), s.behind[:0]
	dragged[o] = true
	for position := from + direction; position != to+direction; position += direction {
		q := s.list[position]
		onRoute, onMachine := s.neighbours(q, -direction)
		if onRoute != none && dragged[onRoute] || onMachine != none && onMachine != o && dragged[onMachine] {
			dragged[q], s.moved = true, append(s.moved, q)
		} else {
			s.behind = append(s.behind, q)
		}
	}
	circular := dragged[other]
	for _, q := range s.moved {
		dragged[q] = false
	}
	if circular {
		s.env.Spend(4*(len(s.moved)+len(s.behind)), 0)
		return false
	}

	s.rewrite(min(from, to), max(from, to)+1)
	for k, q := range append(s.behind, s.moved...) {
		position := from + int32(k)*direction
		s.list[position], s.ops[q].position = q, position
	}
	s.join(op.before, op.after)
	if direction > 0 {
		s.join(o, s.ops[other].after)
		s.join(other, o)
	} else {
		s.join(s.ops[other].before, o)
		s.join(o, other)
	}
	return true
}

// neighbours returns the next operation on the route and on the machine, or with direction -1 the previous.
func (s *Space) neighbours(o, direction int32) (onRoute, onMachine int32) {
	op := &s.ops[o]
	onRoute, onMachine = o+direction, op.after
	if direction < 0 {
		onMachine = op.before
	}
	if direction < 0 && op.first || direction > 0 && op.last {
		onRoute = none
	}
	return onRoute, onMachine
}

// place moves a whole part: step k goes just before what now stands at position anchors[k].
// The anchors must not fall.
func (s *Space) place(i int32, anchors []int32) {
	pt := &s.parts[i]
	from := min(anchors[0], s.ops[pt.first].position)
	to := max(anchors[len(anchors)-1], s.ops[pt.last].position+1)
	out, step := from, 0
	put := func(o int32) {
		s.list[out], s.ops[o].position = o, out
		out++
	}
	for k, o := range s.rewrite(from, to) {
		for ; step < len(anchors) && anchors[step] <= from+int32(k); step++ {
			put(pt.first + int32(step))
		}
		if o < pt.first || o > pt.last {
			put(o)
		}
	}
	for ; step < len(anchors); step++ {
		put(pt.first + int32(step))
	}

	// A step may have a later step of its own part for a neighbour, so all leave their machines before any returns.
	s.moved = s.moved[:0]
	for o := pt.first; o <= pt.last; o++ {
		s.moved = append(s.moved, s.stranger(o))
	}
	for o := pt.first; o <= pt.last; o++ {
		s.join(s.ops[o].before, s.ops[o].after)
	}
	for k, near := range s.moved {
		s.enlist(pt.first+int32(k), near)
	}
}

// stranger returns an operation of another part on the same machine, or else an earlier step of its own, or none.
func (s *Space) stranger(o int32) int32 {
	part := s.ops[o].part
	for _, direction := range [2]int32{-1, 1} {
		for _, q := s.neighbours(o, direction); q != none; _, q = s.neighbours(q, direction) {
			if s.ops[q].part != part {
				return q
			}
		}
	}
	return s.ops[o].before
}

// enlist links an operation into its machine's order as the list has it, walking there from near.
func (s *Space) enlist(o, near int32) {
	position, before, after := s.ops[o].position, near, int32(none)
	if near != none {
		after = s.ops[near].after
	}
	for before != none && s.ops[before].position > position {
		before, after = s.ops[before].before, before
	}
	for after != none && s.ops[after].position < position {
		before, after = after, s.ops[after].after
	}
	s.join(before, o)
	s.join(o, after)
}
