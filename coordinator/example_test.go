package coordinator_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/worker"
)

// The variable brokerURL holds the address of a NATS server, such as that of `cellswarm broker`.
func ExampleRun() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	broker := config.Broker{URL: brokerURL}
	go func() { // usually on other machines
		if err := worker.Run(ctx, worker.Options{Broker: broker}); err != nil {
			log.Print(err)
		}
	}()

	instance, err := cellswarm.Load("../examples/paint-shop.json")
	if err != nil {
		log.Print(err)
		return
	}
	result, err := coordinator.Run(ctx, instance, config.Default(), coordinator.Options{Broker: broker, Remove: true})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println("makespan", result.Front[0].Makespan)
	// Output: makespan 27
}
