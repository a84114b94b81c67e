// A program in another module, which may use the public API alone.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/shop"
)

func main() {
	route := func(sawing, drilling shop.Number) []shop.Step {
		return []shop.Step{{Machine: "saw", Time: sawing * shop.Unit}, {Machine: "drill", Time: drilling * shop.Unit}}
	}
	instance := &shop.Instance{
		Machines: []shop.Machine{{ID: "saw"}, {ID: "drill"}},
		Parts:    []shop.Part{{ID: "axle", Route: route(5, 2)}, {ID: "hub", Route: route(2, 4)}},
	}
	solved, err := cellswarm.Solve(context.Background(), instance, config.Default())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", solved.Front[0].Makespan)
}
