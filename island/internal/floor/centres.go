package floor

// findCentres numbers the work centres: machines that can stand in for each other, directly or through others, share one.
func (s *Shop) findCentres() {
	sets := NewSets(len(s.Machines))
	for _, operation := range s.Operations {
		for _, option := range operation.Options[1:] {
			sets.Join(operation.Options[0].Machine, option.Machine)
		}
	}
	for j := range s.Machines {
		s.Machines[j].Centre = sets.Find(int32(j))
	}
}

// Sets are disjoint sets of the numbers below a count. Each is named by its least member.
type Sets []int32

// NewSets puts each number in a set of its own.
func NewSets(count int) Sets {
	sets := make(Sets, count)
	for k := range sets {
		sets[k] = int32(k)
	}
	return sets
}

// Find returns the name of a number's set.
func (s Sets) Find(k int32) int32 {
	for s[k] != k {
		s[k] = s[s[k]]
		k = s[k]
	}
	return k
}

// Join unites the sets of two numbers, and returns the name of the union.
func (s Sets) Join(a, b int32) int32 {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
	return min(a, b)
}
