package shopswarm

const (
	firstCycle = 2   // rounds
	cycleHeat  = 0.2 // the temperature at the start of a cycle, in cost units
	// shortestHeated is the fewest rounds of a cycle in which a crew heats its plan.
	shortestHeated = 20
)

func (s *turns) directionOf(turn int) direction { return s.order[turn%len(s.order)] }

// roundsBefore returns how many turns before a given one belong to the particle whose turn it is now.
func (s *turns) roundsBefore(turn int) int {
	before, all := 0, 0
	for k, d := range s.order {
		if d == s.Direction {
			all++
			if k < turn%len(s.order) {
				before++
			}
		}
	}
	return turn/len(s.order)*all + before
}

// cycle returns how many rounds the particle has cooled for, and how many that will be in all. Then it is heated
// again, for a cycle twice as long. Where the end of the run is in sight, a cycle is fitted to end just before it.
func (s *turns) cycle() (done, length int) {
	done, length = s.roundsBefore(s.Turn), firstCycle
	left := 0
	if s.env.IterationsLeft > 0 {
		left = s.roundsBefore(s.Turn+s.env.IterationsLeft/s.length)*19/20 - 1
	}
	for {
		next := 2*length + 1
		if left > 0 && left < length+next {
			length, next = left, firstCycle
		}
		if done < length {
			return done, length
		}
		done, left, length = done-length, left-length, next
	}
}

func (s *turns) temperatureAt(step int) float64 {
	left := 1 - float64(float64(step)/float64(s.length))
	if s.Direction == roaming {
		return s.Temperature * left * left
	}
	done, length := s.cycle()
	left = (float64(length-done-1) + left) / float64(length)
	return cycleHeat * s.Temperature * left * left
}
