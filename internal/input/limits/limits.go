// Package limits states how large an instance may be.
package limits

import "github.com/cellswarm/cellswarm/internal/input/fault"

// Parts and Machines together stay below 65,536, so that a paper-model plan needs 16 bits an entry.
const (
	Parts      = 50_000
	Machines   = 2_000
	Resources  = 2_000
	Operations = 5_000_000 // each pair of a machine and a resource counts; in the paper model, parts times machines
	Rules      = 2_000_000 // setups, and transfers
	Windows    = 200_000   // of downtime, and of overtime
	Unrolled   = 2_000_000 // returns of repeating downtime up to the horizon, over all calendars that differ

	Value   = 1_000_000_000_000     // of one time or cost, in the user's units
	Horizon = 1_000_000_000_000_000 // of the longest plan, in the user's units
)

// Check refuses a count above its limit.
func Check(what string, count, limit int) error {
	if count > limit {
		return fault.Input("%d %s exceed the limit of %d: split the instance", count, what, limit)
	}
	return nil
}
