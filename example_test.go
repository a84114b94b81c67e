package cellswarm_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/shop"
)

func Example() {
	instance, err := cellswarm.Load("examples/paint-shop.json")
	if err != nil {
		log.Fatal(err)
	}
	settings := config.Default()
	settings.Time = 5 * time.Second
	result, err := cellswarm.Solve(context.Background(), instance, settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", result.Front[0].Makespan)
	// Output: makespan 27
}

// An instance can be built in Go too. Times and costs are exact decimals, counted in thousandths.
func ExampleSolve() {
	route := func(saw, drill shop.Number) []shop.Step {
		return []shop.Step{{Machine: "saw", Time: saw * shop.Unit}, {Machine: "drill", Time: drill * shop.Unit}}
	}
	instance := &shop.Instance{
		Model:    shop.PaperModel,
		Machines: []shop.Machine{{ID: "saw"}, {ID: "drill"}},
		Parts: []shop.Part{
			{ID: "bracket", Route: route(1, 5)},
			{ID: "hinge", Route: route(4, 1), Due: new(5 * shop.Unit), TardinessCost: 10 * shop.Unit},
		},
	}
	result, err := cellswarm.Solve(context.Background(), instance, config.Default())
	if err != nil {
		log.Fatal(err)
	}
	for _, plan := range result.Front {
		fmt.Println(plan.Cells[0].Parts, "makespan", plan.Makespan, "tardiness", plan.Tardiness)
	}
	// Output:
	// [bracket hinge] makespan 7 tardiness 20
	// [hinge bracket] makespan 10 tardiness 0
}
