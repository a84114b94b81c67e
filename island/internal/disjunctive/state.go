package disjunctive

// State is a search in progress. Islands store it, so its keys are part of the format.
type State struct {
	Current Sequence `msgpack:"current"`
	Best    Sequence `msgpack:"best"`
	Step    int32    `msgpack:"step"`
	// Tabu holds pairs of an entry of the tabu list and the step at which it lapses.
	Tabu [][2]int32 `msgpack:"tabu"`
}

// State returns what Resume needs.
func (w *Window) State() State {
	s := State{Current: w.sequence(Sequence{}), Best: w.Best(), Step: w.step}
	for entry, until := range w.until {
		if until > w.step {
			s.Tabu = append(s.Tabu, [2]int32{int32(entry), until})
		}
	}
	return s
}

// Resume goes on with a search of the window that has just been opened. It ignores a state that is not of this window.
func (w *Window) Resume(s State) {
	if !w.holds(s.Best) || !w.holds(s.Current) || s.Step < 0 {
		return
	}
	w.arrange(s.Best)
	w.noteBest()
	w.least = w.tardiness()
	w.arrange(s.Current)
	w.step = s.Step
	for _, pair := range s.Tabu {
		w.until[pair[0]&(tabuEntries-1)] = pair[1]
	}
}

// holds reports whether a sequence lists just the window's operations, each route in its order.
func (w *Window) holds(s Sequence) bool {
	if len(s.Operations) != w.count || !s.Fits(w.graph.shop) {
		return false
	}
	listed := make([]bool, slots)
	listed[edge] = true
	for _, o := range s.Operations {
		if !listed[w.heads.arcs[o].route] {
			return false
		}
		listed[o] = true
	}
	return true
}
