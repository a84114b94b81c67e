package tune

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/problem"
	_ "github.com/cellswarm/cellswarm/island" // provides archipelago.InEffect
)

// entrant is a candidate as the search sees it.
type entrant struct {
	Candidate
	runs []config.Settings  // in effect, by instance
	idle []archipelago.Idle // on every instance
}

func entrantOf(c Candidate, problems []*problem.Problem) entrant {
	e := entrant{Candidate: c}
	for k, p := range problems {
		run, idle := archipelago.InEffect(p, filled(c.Settings))
		if e.runs = append(e.runs, run); k == 0 {
			e.idle = archipelago.ChangedIn(c.Settings, idle)
		}
		e.idle = slices.DeleteFunc(e.idle, func(i archipelago.Idle) bool { return !archipelago.Lists(idle, i) })
	}
	return e
}

// leaveOutRepeats drops each candidate whose trials would be those of an earlier one on every instance, and says why.
// The yardsticks stay.
func (o *Options) leaveOutRepeats() (warnings []string, err error) {
	if len(o.Instances) == 0 {
		return nil, nil
	}
	problems := make([]*problem.Problem, len(o.Instances))
	for k, in := range o.Instances {
		if problems[k], err = problem.New(in); err != nil {
			return nil, err
		}
	}
	var kept []entrant
	var causes []string
	left := map[string][]string{} // by cause
	for k, c := range o.Candidates {
		e := entrantOf(c, problems)
		at := slices.IndexFunc(kept, func(other entrant) bool { return reflect.DeepEqual(other.runs, e.runs) })
		if at < 0 || k <= noMigration {
			kept = append(kept, e)
			continue
		}
		cause := fmt.Sprintf("which would run as %q does", kept[at].Name)
		if len(e.idle) > 0 { // the reason is best that of a setting which only this one has changed
			own := slices.IndexFunc(e.idle, func(i archipelago.Idle) bool { return !archipelago.Lists(kept[at].idle, i) })
			cause += ": " + e.idle[max(0, own)].Reason
		}
		if left[cause] == nil {
			causes = append(causes, cause)
		}
		left[cause] = append(left[cause], strconv.Quote(c.Name))
	}
	warnings, o.Candidates = archipelago.Explain(kept[defaultCandidate].idle), nil
	for _, cause := range causes {
		warnings = append(warnings, fmt.Sprintf("leaving out %s, %s", strings.Join(left[cause], ", "), cause))
	}
	for _, e := range kept {
		o.Candidates = append(o.Candidates, e.Candidate)
	}
	return warnings, nil
}
