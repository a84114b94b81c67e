// Package cellswarm schedules a cellular manufacturing shop, and returns the Pareto front of makespan, earliness cost
// and tardiness cost.
//
// [Load] an instance or build a [shop.Instance], and [Solve] it. To spread a run over several machines, use the
// packages coordinator and worker; to plug in a migration policy, the package migration.
package cellswarm

import (
	"context"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/local"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Load reads and validates an instance in any format that the command line takes: JSON, YAML, CSV, XLSX
// or a benchmark file.
func Load(path string) (*shop.Instance, error) {
	in, _, err := format.ReadInstance(path, format.Options{})
	return in, err
}

// Solve searches on all cores of this machine, opens no port and leaves nothing behind. Begin the settings with
// [config.Default]. When ctx ends, Solve returns the best front so far, or an error if there is no plan yet.
// It is safe for concurrent use.
func Solve(ctx context.Context, in *shop.Instance, settings config.Settings) (*result.Result, error) {
	return local.Solve(ctx, in, settings, coordinator.Options{}, 0)
}
