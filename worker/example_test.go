package worker_test

import (
	"context"
	"fmt"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/worker"
)

// A worker serves until its context ends. The variable brokerURL holds the address of a NATS server.
func ExampleRun() {
	ctx, stop := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer stop()
	err := worker.Run(ctx, worker.Options{Broker: config.Broker{URL: brokerURL}, Slots: 2})
	fmt.Println(err)
	// Output: <nil>
}
