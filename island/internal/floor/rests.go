package floor

import "slices"

// Rest is what is left of a route from an operation on. Each of its values is a time.
type Rest struct {
	Work float32 // on the quickest machines
	Tail float32 // the longest way from its end to the end of the last assembly
	// Scarce is that work, and Waits a mean operation for each later step, both weighed by how loaded the machines are.
	Scarce, Waits float32
}

func (s *Shop) findRests() {
	loads := make([]float64, len(s.Machines))
	for _, operation := range s.Operations {
		for _, option := range operation.Options {
			if !s.Machines[option.Machine].Unlimited {
				loads[option.Machine] += float64(option.Time) / float64(len(operation.Options))
			}
		}
	}
	heaviest, mean := slices.Max(loads)+1, 0.0
	weights := make([]float64, len(s.Operations))
	for o, operation := range s.Operations {
		var load float64
		for _, option := range operation.Options {
			load += loads[option.Machine] / heaviest / float64(len(operation.Options))
		}
		squared := load * load
		weights[o] = float64(squared*squared*squared) + 1e-9
		mean += weights[o] / float64(len(weights))
	}
	s.Rests = make([]Rest, len(s.Operations))
	for _, i := range slices.Backward(s.ComponentsFirst) {
		var work, tail, scarce, waits float64
		part := &s.Parts[i]
		for _, assembly := range part.Assemblies {
			first := s.Parts[assembly].First
			tail = max(tail, float64(s.Rests[first].Tail)+float64(s.Operations[first].Quickest().Time))
		}
		for o := part.Last; o >= part.First; o-- {
			time := float64(s.Operations[o].Quickest().Time)
			work, scarce = work+time, scarce+time*weights[o]/mean
			tail += float64(s.Operations[o].Wait)
			s.Rests[o] = Rest{float32(work), float32(tail), float32(scarce), float32(waits)}
			tail += time
			waits += float64(s.MeanTime) * weights[o] / mean
		}
	}
}
