package migration_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/migration"
)

// A topology of one's own, in which each island sends to the one two places on.
func ExampleRegisterTopology() {
	migration.RegisterTopology("leapfrog", migration.TopologyFunc(func(from int, round migration.Round) []int {
		return []int{(from + 2) % round.Islands}
	}))

	instance, err := cellswarm.Load("../examples/due-dates.json")
	if err != nil {
		log.Fatal(err)
	}
	settings := config.Default()
	settings.Topology, settings.Islands, settings.Iterations, settings.MigrationInterval = "leapfrog", 3, 6, 2
	solved, err := cellswarm.Solve(context.Background(), instance, settings)
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range solved.Run.Links {
		fmt.Println("island", link.From, "sent to island", link.To)
	}
	// Output:
	// island 1 sent to island 3
	// island 2 sent to island 1
	// island 3 sent to island 2
}
