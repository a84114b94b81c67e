package kernel

// Program lists parts, each with the mask of the lanes that take it. The zero value is empty.
type Program struct {
	parts, masks []uint32
}

// overrun is how far the assembly reads past a program's end, to fill its last tile.
const overrun = 6

// Reset empties the program and keeps its space.
func (p *Program) Reset() { p.parts, p.masks = p.parts[:0], p.masks[:0] }

// Len returns the number of steps.
func (p *Program) Len() int { return len(p.parts) }

// Add appends one step.
func (p *Program) Add(part, mask uint32) {
	p.parts, p.masks = append(p.parts, part), append(p.masks, mask)
}

// AddEach appends parts, each with the mask at its index.
func (p *Program) AddEach(parts, masks []uint32) {
	p.parts, p.masks = append(p.parts, parts...), append(p.masks, masks[:len(parts)]...)
}

// AddAll appends parts that every lane takes.
func (p *Program) AddAll(parts []uint32) {
	for len(parts) > 0 {
		count := min(len(parts), len(everyLane))
		p.AddEach(parts[:count], everyLane[:])
		parts = parts[count:]
	}
}

// pad puts steps that no lane takes just past the end.
func (p *Program) pad() {
	var idle [overrun]uint32
	steps := p.Len()
	p.AddEach(idle[:], idle[:])
	p.parts, p.masks = p.parts[:steps], p.masks[:steps]
}

var everyLane = func() (masks [256]uint32) {
	for i := range masks {
		masks[i] = AllLanes
	}
	return masks
}()
