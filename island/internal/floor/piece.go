package floor

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
)

// Exit is where a route, or the order of a machine, leaves a piece. The zero value is that of one that does not.
type Exit struct {
	// Deadline is the time up to which the work beyond is not held up.
	Deadline int64
	// Price is what the work beyond gains from each unit of time by which it can start sooner.
	Price float64
}

// Outline says what a piece holds, and what its surroundings come to.
type Outline struct {
	Legs     []Leg  // in the order of their operations
	Loans    []Loan // in the order of their machines
	Placings []problem.Placing
}

// Leg is a stretch of a route.
type Leg struct {
	First, Last int32
	// Ready is when the work outside lets it start on the machine that it has, or 0.
	Ready int64
	Exit
}

// Loan is a stretch of a machine's time. The machine comes set up for one family, and must be left set up for the next.
type Loan struct {
	Machine      int32
	Free         int64
	Family, Next int32
	Exit
}

// Piece is a share of a shop, as a small shop of its own: each leg is a part, and each loan a machine.
type Piece struct {
	*Shop
	// Placings are those of the outline, with the piece's own choices.
	Placings []problem.Placing
}

// Piece lays out a piece. It fails if an operation is placed on a machine that is not lent, or out of its order.
func (s *Shop) Piece(outline *Outline) (*Piece, bool) {
	small := *s
	small.Parts, small.Operations = make([]Part, 0, len(outline.Legs)), make([]Operation, 0, len(outline.Placings))
	small.Rests, small.Machines, small.Done, small.HasAssemblies, small.IsPiece = nil, nil, [3]int64{}, false, true
	numbers := slices.Repeat([]int32{-1}, len(s.Machines))
	for k, loan := range outline.Loans {
		machine := s.Machines[loan.Machine]
		machine.Free, machine.Family, machine.Next, machine.Exit = loan.Free, loan.Family, loan.Next, loan.Exit
		small.Machines, numbers[loan.Machine] = append(small.Machines, machine), int32(k)
	}
	for j, machine := range s.Machines {
		if machine.Unlimited && numbers[j] < 0 {
			small.Machines, numbers[j] = append(small.Machines, machine), int32(len(small.Machines))
		}
	}
	piece := &Piece{&small, slices.Clone(outline.Placings)}
	options := make([]Option, 0, int(float64(len(outline.Placings))*s.MeanOptions))
	for _, leg := range outline.Legs {
		part := s.partOf(leg, int32(len(small.Operations)))
		for o := leg.First; o <= leg.Last; o++ {
			placing, first := &piece.Placings[len(small.Operations)], len(options)
			options = s.appendOptions(options, leg, o, placing.Choice, numbers)
			operation := s.Operations[o]
			operation.Part, operation.Options = int32(len(small.Parts)), options[first:len(options):len(options)]
			placing.Choice = int32(slices.IndexFunc(operation.Options, func(option Option) bool { return option.Choice == placing.Choice }))
			if placing.Choice < 0 {
				return nil, false
			}
			small.Operations, part.Work = append(small.Operations, operation), part.Work+operation.Quickest().Time
		}
		small.Parts = append(small.Parts, part)
	}
	s.linkAssemblies(&small, outline.Legs)
	return piece, piece.routesAreInOrder()
}

// partOf returns the part that stands for a leg, whose operations get the numbers from first on.
func (s *Shop) partOf(leg Leg, first int32) Part {
	whole := &s.Parts[s.Operations[leg.First].Part]
	part := Part{First: first, Last: first + leg.Last - leg.First, Family: whole.Family, Exit: leg.Exit, index: whole.index, moveTime: whole.moveTime}
	if leg.Last == whole.Last {
		part.Due, part.Earliness, part.Tardiness, part.Wait = whole.Due, whole.Earliness, whole.Tardiness, whole.Wait
	} else {
		part.Due, part.GoesOn = leg.Deadline, true
	}
	return part
}

// appendOptions adds those that a piece leaves an operation. The last of a leg stays in its cell if work outside waits
// for it, so that the travel there stays the same.
func (s *Shop) appendOptions(options []Option, leg Leg, o, choice int32, numbers []int32) []Option {
	operation := &s.Operations[o]
	present := operation.Options[choice].Machine
	for _, option := range operation.Options {
		lent := numbers[option.Machine] >= 0 && (option.Resource < 0 || numbers[option.Resource] >= 0)
		if !lent || o == leg.Last && leg.Deadline > 0 && s.HasTravel && s.Machines[option.Machine].Cell != s.Machines[present].Cell {
			continue
		}
		if o == leg.First && leg.Ready > 0 {
			option.Ready = max(option.Ready, leg.Ready+s.Travel(operation.Part, present, option.Machine))
		}
		if option.Machine = numbers[option.Machine]; option.Resource >= 0 {
			option.Resource = numbers[option.Resource]
		}
		options = append(options, option)
	}
	return options
}

// linkAssemblies lets the legs that begin an assembly wait for those that end its components.
func (s *Shop) linkAssemblies(small *Shop, legs []Leg) {
	for k, leg := range legs {
		whole := &s.Parts[s.Operations[leg.First].Part]
		if leg.First != whole.First {
			continue
		}
		for _, component := range whole.Components {
			at, inside := slices.BinarySearchFunc(legs, s.Parts[component].Last, func(leg Leg, last int32) int { return int(leg.Last - last) })
			if inside {
				small.Parts[k].Components = append(small.Parts[k].Components, int32(at))
				small.Parts[at].Assemblies = append(small.Parts[at].Assemblies, int32(k))
				small.HasAssemblies = true
			}
		}
	}
}

// Work is that of laying the piece out.
func (p *Piece) Work() int { return (120 + int(15*p.MeanOptions)) * len(p.Operations) }

// routesAreInOrder reports whether the starts rise along each route, and from each component to its assemblies.
func (p *Piece) routesAreInOrder() bool {
	for _, part := range p.Parts {
		for o := part.First; o < part.Last; o++ {
			if p.Placings[o].Start >= p.Placings[o+1].Start {
				return false
			}
		}
		for _, assembly := range part.Assemblies {
			if p.Placings[part.Last].Start >= p.Placings[p.Parts[assembly].First].Start {
				return false
			}
		}
	}
	return true
}
