package config

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	mostIslands   = 4096
	mostTeammates = 256
	mostMigrants  = 10_000
)

// Validate checks the range of every setting, and reports all faults at once.
// What depends on the algorithm or the migration policies, their names included, is checked when a run starts.
func (s Settings) Validate() error {
	var faults fault.List
	within := func(key string, value, least, most int) {
		switch {
		case value < least:
			faults.Add("%s is %d: use %d or more", key, value, least)
		case value > most:
			faults.Add("%s is %d: use at most %d", key, value, most)
		}
	}
	if s.Time < 0 {
		faults.Add("time is %s: use a positive duration, such as 30s", s.Time)
	}
	if s.Patience < 0 {
		faults.Add("patience is %s: use a positive duration, such as 30s", s.Patience)
	}
	within("iterations", s.Iterations, 0, math.MaxInt32)
	within("islands", s.Islands, 0, mostIslands)
	within("front-size", s.FrontSize, 1, math.MaxInt32)
	within("population", s.Population, 0, math.MaxInt32)
	within("migrants", s.Migrants, 0, mostMigrants)
	within("migration-interval", s.MigrationInterval, 1, math.MaxInt32)
	within("team-size", s.TeamSize, 0, mostTeammates)
	if modes := []string{"sync", "async"}; s.MigrationMode != "" && s.MigrationMode != modes[0] && s.MigrationMode != modes[1] {
		faults.Add("migration-mode %q is unknown: %s", s.MigrationMode, fault.Suggest(s.MigrationMode, modes))
	}
	return faults.Err()
}
