package coordinator

import "log/slog"

// steadyBeats is how long the workers must stay as they are before the run grows for them, or says how it uses them.
const steadyBeats = 2

// coreUse is how a run uses the cores of its workers.
type coreUse struct {
	slots int
	// idle counts the slots for which no run has an island, and others the runs with which this one shares a worker.
	idle, others int
}

// cores is the part of a supervisor that sees to it that no core is idle in silence.
type cores struct {
	// mostIslands is the number to which the run may grow, or 0.
	mostIslands int
	seen, said  coreUse
	steady      int // beats
}

func (s *supervisor) coreUse() (use coreUse) {
	for _, m := range s.roster.able() {
		use.slots, use.idle = use.slots+m.Slots, use.idle+max(0, m.Slots-m.Islands)
		if len(m.activities) > 0 {
			use.others = max(use.others, m.Runs-1)
		}
	}
	use.idle = max(0, min(use.idle, use.slots-len(s.islands)))
	return use
}

// checkCores comes at every beat.
func (s *supervisor) checkCores() {
	c, use := &s.cores, s.coreUse()
	if use != c.seen {
		c.seen, c.steady = use, 0
	}
	if c.steady++; c.steady < steadyBeats {
		return
	}
	if wanted := min(use.slots, c.mostIslands); wanted > len(s.islands) {
		s.due.growTo = wanted
		return
	}
	if use.idle > 0 && use.idle != c.said.idle {
		s.note(slog.LevelWarn, "cores are idle, since an island uses one at most; a new run with more --islands would use them",
			"idle", use.idle, "cores", use.slots, "islands", len(s.islands))
	}
	switch {
	case use.others == c.said.others:
	case use.others > 0:
		s.note(slog.LevelInfo, "the run shares its workers' cores evenly with other runs, and its --time goes on meanwhile", "others", use.others)
	default:
		s.note(slog.LevelInfo, "the run no longer shares its workers")
	}
	c.said = use
}

// grow adds islands, once the broker knows of them.
func (s *supervisor) grow(islands int) {
	more := islands - len(s.islands)
	s.islands, s.roster.holders = append(s.islands, make([]islandState, more)...), append(s.roster.holders, make([]string, more)...)
	s.roster.balance()
	s.note(slog.LevelInfo, "the run grows to use its workers' cores", "islands", islands)
	s.due.order = true
}
