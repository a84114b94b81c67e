package cellswarm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/migration"
)

func ExampleSolve_ownTopology() {
	// Every island sends to the next two.
	migration.RegisterTopology("next-two", migration.TopologyFunc(func(from int, r migration.Round) []int {
		return []int{(from + 1) % r.Islands, (from + 2) % r.Islands}
	}))

	instance, err := cellswarm.Load("examples/factory.yaml")
	if err != nil {
		log.Fatal(err)
	}
	settings := config.Default()
	settings.Topology, settings.Islands, settings.Iterations, settings.MigrationInterval = "next-two", 4, 3, 1
	result, err := cellswarm.Solve(context.Background(), instance, settings)
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range result.Run.Links {
		fmt.Printf("%d>%d ", link.From, link.To)
	}
	// Output: 1>2 1>3 2>3 2>4 3>1 3>4 4>1 4>2
}
