package shopswarm

import (
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// A run that knows its end makes its last cycle as long as it has time for.
func TestACycleOfAnyLengthEndsColdAndWithTheTrueAim(t *testing.T) {
	aim := timetable.Aim{Weights: pareto.Weights{0, 1, 1}}
	for turns := 1; turns <= 12; turns++ {
		for _, relaxes := range []bool{false, true} {
			c, last, lightest := cycle{Turns: turns, Heat: 0.5, Relaxes: relaxes}, task{Cold: 50}, 1.0
			for c.Done < c.Turns {
				next := task{Aim: c.oscillate(aim)}
				if c.cool(&next, 100); next.Hot != last.Cold || next.Cold >= next.Hot {
					t.Fatalf("turn %d of %d cools from %g to %g, after one that ended at %g", c.Done, turns, next.Hot, next.Cold, last.Cold)
				}
				last, lightest = next, min(lightest, next.Aim.Weights[pareto.Earliness])
			}
			if last.Cold != 0 || last.Aim != aim {
				t.Errorf("%d turns end at %g, with the weights %v", turns, last.Cold, last.Aim.Weights)
			}
			if turns >= len(oscillation) && (lightest == 0) != relaxes {
				t.Errorf("in %d turns that relax (%t), earliness weighs %g at least", turns, relaxes, lightest)
			}
		}
	}
}
