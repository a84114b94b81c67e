// Package config holds the settings of a run, their defaults and their validation.
package config

import "time"

// Settings steer a run. Begin with Default. A field's key is the same in a config file, as a flag and,
// in capitals after CELLSWARM_, in the environment.
type Settings struct {
	// Time bounds the run from the moment when the first island starts. With none of Time, Iterations and
	// Patience, a run lasts 10 s, or less once its front has settled.
	Time time.Duration `mapstructure:"time"`
	// Iterations bounds each island. 0 means no bound.
	Iterations int `mapstructure:"iterations"`
	// Patience ends the run once its front has not improved for this long. 0 means never.
	Patience time.Duration `mapstructure:"patience"`

	// Seed decides every random choice.
	Seed uint64 `mapstructure:"seed"`
	// Islands is the number of populations. 0 lets the run choose.
	Islands int `mapstructure:"islands"`
	// FrontSize is the most plans that the result holds.
	FrontSize int `mapstructure:"front-size"`

	// Algorithm is gapso, gapso-paper or nsga2.
	Algorithm string `mapstructure:"algorithm"`
	// Population is the number of particles on each island. 0 lets the algorithm choose.
	Population int `mapstructure:"population"`
	// Without names steps of gapso to leave out, in order to measure what they add.
	Without []string `mapstructure:"without"`
	// Mix varies the islands: island i follows entry i modulo the length. If it is empty, all are alike.
	Mix []Island `mapstructure:"mix"`

	// Topology names who sends to whom. Edges, pairs of sender and receiver counted from 1, take its place if given.
	Topology string   `mapstructure:"topology"`
	Edges    [][2]int `mapstructure:"edges"`
	// Emigrants names the rule for who leaves, and Replacement that for who is displaced.
	Emigrants   string `mapstructure:"emigrants"`
	Replacement string `mapstructure:"replacement"`
	// Migrants is the number of plans sent over each link at a time.
	Migrants int `mapstructure:"migrants"`
	// MigrationInterval is the number of iterations between migrations, at least 1.
	MigrationInterval int `mapstructure:"migration-interval"`
	// AdaptiveInterval lengthens the interval of an island while its front does not improve.
	AdaptiveInterval bool `mapstructure:"adaptive-interval"`
	// MigrationMode is sync or async. If empty, it is sync where Iterations is set and async otherwise.
	MigrationMode string `mapstructure:"migration-mode"`
	// TeamSize is the most islands that share out the work on common plans and combine their gains. A team is made of
	// gapso islands that are set alike and can reach each other through the topology. 0 and 1 mean no teams.
	TeamSize int `mapstructure:"team-size"`
}

// Island holds what one entry of Settings.Mix changes. A zero field leaves the run's setting in force.
type Island struct {
	Algorithm  string `mapstructure:"algorithm"`
	Population int    `mapstructure:"population"`
	// Weights draws the island towards makespan, earliness and tardiness, in these proportions.
	Weights [3]float64 `mapstructure:"weights"`
}

// Default returns the settings of a run that is given none.
func Default() Settings {
	return Settings{
		Seed:              1,
		FrontSize:         200,
		Algorithm:         "gapso",
		Topology:          "ring",
		Emigrants:         "suited",
		Replacement:       "only-if-better",
		Migrants:          24,
		MigrationInterval: 10,
		TeamSize:          64,
	}
}
